"""Specs of shapes that are hard for the engine, at any size.

Each query has an `expect`. Its value follows from a formula or a plain search here, and never from
the engine.
"""

import random
from heapq import heappop, heappush
from itertools import product

_Cell = tuple[int, int]


def def_chain(length: int) -> list[str]:
    """Each def uses the one before twice."""
    return [
        "symbols a b\ncounters c\nrule a -> eps [inc c]\ndef d0(x) = x ->* <>",
        *(f"def d{i + 1}(x) = d{i}(x) and (d{i}(x) or x in b)" for i in range(length)),
        f"query chain: forall x in a{{0,9}}. d{length}(x) expect == 9",
    ]


def dual_constant(amount: int) -> list[str]:
    return [
        "symbols a b\ncounters c\nrelation Weight(x) dual {\n  initial s; final t",
        f"  s -> s on a [inc c]\n  s -> s on b [inc c {amount}]\n  s -> t on eps [check c]\n}}",
        f"query heavy: Weight(<a b>) expect == {amount + 1}",
    ]


def run_and_relation(amount: int) -> list[str]:
    return [
        "symbols a b\ncounters c\nrule a -> eps [inc c]",
        "relation Weight(x) {\n  initial s; final s",
        f"  s -> s on a [inc c]\n  s -> s on b [inc c {amount}]\n}}",
        f"query both: exists x in a* b. x ->* <b> and Weight(x) expect == {amount}",
    ]


def long_right_side(length: int) -> list[str]:
    return [
        f"symbols a b\ncounters c\nrule b ->{' a' * length}\nrule a -> eps [inc c]",
        f"query highest: worst from b expect == {length}",
    ]


def long_chain(length: int) -> list[str]:
    return [
        "counters c\nsymbols " + " ".join(f"s{i}" for i in range(length + 1)),
        *(f"rule step{i}: s{i} -> s{i + 1} [inc c]" for i in range(length)),
        f"query across: <s0> ->* <s{length}> expect == {length}",
        f"query highest: worst from s0 expect == {length}",
    ]


def many_queries(count: int) -> list[str]:
    return [
        "symbols a\ncounters c\nrule a -> eps [inc c]",
        *(f"query q{i}: reach eps from a{{{i % 20}}} expect == {i % 20}" for i in range(count)),
    ]


def encoder(flush: int, flushes: bool = True) -> list[str]:
    """A recursive encoder, with its buffer's fill level in the control state."""
    grammar = {
        "value": ["w258", "w24", "w1 w67 value members", "w1 value elements"],
        "members": ["w1 w67 value members", "w1"],
        "elements": ["w1 value elements", "w1"],
    }
    lines = ["counters buffer\nsymbols value members elements w1 w24 w67 w258"]
    for fill in range(flush):
        lines.append(f"symbols n{fill}")
        for left, options in grammar.items():
            lines += [f"rule n{fill} {left} -> n{fill} {right}" for right in options]
        for size in (1, 24, 67, 258):
            is_full = fill + size >= flush
            ops = f"inc buffer {size}" + ", reset buffer" * (is_full and flushes)
            lines.append(f"rule n{fill} w{size} -> n{0 if is_full else fill + size} [{ops}]")
    answer = f"== {flush - 1 + 258}" if flushes else "unbounded"
    return [*lines, f"query size: worst from n0 value expect {answer}"]


def _neighbours(cell: _Cell, side: int) -> list[_Cell]:
    x, y = cell
    around = [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)]
    return [each for each in around if min(each) >= 0 and max(each) < side]


def grid_pairs(side: int) -> list[str]:
    """From any cell to any other, on a grid with a charger in every fifth row and column."""
    cells = list(product(range(side), repeat=2))
    chargers = {(x, y) for x, y in cells if x % 5 == y % 5 == 2}

    def price(cell: _Cell) -> int:
        return 10 + 7 * (cell[0] % 3) + 5 * (cell[1] % 2)

    def reaches_all(start: _Cell, battery: int) -> bool:
        best, queue = {}, [(0, start)]
        while queue:
            used, cell = heappop(queue)
            if used < best.get(cell, battery + 1):
                best[cell] = used
                after = price(cell) + used * (cell not in chargers)
                for other in _neighbours(cell, side):
                    heappush(queue, (after, other))
        return len(best) == len(cells)

    needed = 0
    for start in cells:
        while not reaches_all(start, needed):
            needed += 1
    names = {cell: "c{}_{}".format(*cell) for cell in cells}
    return [
        "counters battery\nsymbols " + " ".join(names.values()),
        *(
            f"rule {names[cell]} -> {names[other]} [inc battery {price(cell)}]"
            for cell in cells
            for other in _neighbours(cell, side)
        ),
        *(f"rule {names[cell]} -> {names[cell]} [reset battery]" for cell in sorted(chargers)),
        f"query pairs: forall x, y in any. x ->* y expect == {needed}",
    ]


def crumbs(side: int) -> list[str]:
    """Each of side² control states can pop into any other."""
    cells = list(product(range(side), repeat=2))
    names = {cell: "a{}_{}".format(*cell) for cell in cells}
    lines = ["counters battery\nsymbols crumb " + " ".join(names.values())]
    for cell, name in names.items():
        lines += [f"rule {name} -> {names[each]} [inc battery]" for each in _neighbours(cell, side)]
        lines.append(f"rule {name} crumb -> {name} [inc battery]")
    return [
        *lines,
        "set Cell = any & ~crumb",
        "query all: reach a0_0 from Cell crumb* expect unbounded",
        f"query few: reach a0_0 from Cell crumb{{0,{2 * side}}} expect == {4 * side - 2}",
    ]


def lookahead(distance: int) -> list[str]:
    """How far ahead a stream must read to write y[i] = x[i] xor x[i + distance]."""
    windows = ["".join(window) for window in product("ab", repeat=distance)]
    lines = ["symbols a b\ncounters n\nrelation F(x, y) left {"]
    lines.append(f"  initial {' '.join(windows)}; final {windows[0]}")
    for window, ahead in product(windows, "ab"):
        written = "ab"[window[0] != ahead]
        lines.append(f"  {window} -> {window[1:]}{ahead} on ({window[0]}, {written})")
    lines.append("}\nrelation Lag(x, u, y, v) left {\n  initial same; final same lag done")
    for x, u, y, v in product("ab", repeat=4):
        column = f"on ({x}, {u}, {y}, {v})"
        if x != u:
            lines += [f"  {state} -> done {column}" for state in ("same", "lag")]
        else:
            lines.append(f"  lag -> lag {column} [inc n]")
            lines.append(
                f"  same -> same {column}" if y == v else f"  same -> lag {column} [inc n]"
            )
    return [
        *lines,
        "  done -> done on (any, any, any, any)\n}",
        "query delay: forall x, u, y, v. F(x, y) and F(u, v) and possible Lag(x, u, y, v)",
        f"  implies Lag(x, u, y, v) expect == {distance}",
    ]


def forwarding_loop(hops: int) -> list[str]:
    """A label-switched path has no loop."""
    return [
        "counters hops\nsymbols a b ip " + " ".join(f"L{i}" for i in range(hops + 1)),
        *(f"rule {'ab'[i % 2]} L{i} -> {'ba'[i % 2]} L{i + 1} [inc hops]" for i in range(hops)),
        "query loop: exists x in (a | b) any ip. x ->* x via any+ expect impossible",
    ]


def labels_depth(routers: int) -> list[str]:
    """On a ring, each of three link failures may push the label of a detour."""
    names = [f"R{i} L{i} B{i}" for i in range(routers)]
    lines = ["counters n\nsymbols ip k0 k1 k2 k3 " + " ".join(names)]
    for failures, here, label in product(range(4), range(routers), range(routers)):
        at, onward = f"k{failures} R{here}", f"R{(here + 1) % routers}"
        if here == label:
            lines += [f"rule {at} {kind}{label} -> {at}" for kind in "LB"]
        else:
            lines.append(f"rule {at} L{label} -> k{failures} {onward} L{label}")
        if failures < 3 and here != label:
            detour = f"k{failures + 1} R{(here - 1) % routers} L{(here + 1) % routers}"
            lines.append(f"rule {at} L{label} -> {detour} L{label}")
    return [
        *lines,
        "set Router = " + " | ".join(f"R{i}" for i in range(routers)),
        "set Label = " + " | ".join(f"L{i}" for i in range(routers)),
        "relation Length(x) { initial q; final q; q -> q on any [inc n] }",
        "query depth: forall s in k0 Router Label ip. forall x.",
        "  possible s ->* x implies Length(x) expect == 7",
    ]


def stack_bytes(functions: int) -> list[str]:
    """The tallest stack of a call graph without recursion, as a relation."""
    rng = random.Random(1)
    frames = [8 * rng.randint(1, 32) for _ in range(functions)]
    lines, edges, tallest = ["counters bytes"], [], [0] * functions
    for f in reversed(range(functions)):
        later = range(f + 1, min(functions, f + functions // 5))
        callees = rng.sample(later, min(2, len(later)))
        tallest[f] = frames[f] + max((tallest[callee] for callee in callees), default=0)
        lines += [f"symbols f{f} r{f}", f"rule f{f} -> eps", f"rule r{f} -> eps"]
        lines += [f"rule f{f} -> f{callee} r{f}" for callee in callees]
        edges += [f"  q -> q on {kind}{f} [inc bytes {frames[f]}]" for kind in "fr"]
    return [
        *lines,
        "relation Bytes(x) {\n  initial q; final q",
        *edges,
        f"}}\nquery tallest: forall x. possible <f0> ->* x implies Bytes(x) expect == {tallest[0]}",
    ]


def two_units(readings: int) -> list[str]:
    """Two counters trade off: a reading is sent raw, or compressed."""
    splits = [(raw, readings - raw) for raw in range(readings + 1)]
    least = min(max(720 * raw + 160 * zipped, 625 * raw + 1875 * zipped) for raw, zipped in splits)
    return [
        "symbols reading night\ncounters battery buffer",
        "rule reading -> eps [inc battery 720, inc buffer 625]",
        "rule reading -> eps [inc battery 160, inc buffer 1875]",
        "rule night -> eps [reset battery, reset buffer]",
        f"query days: reach eps from (reading{{0,{readings}}} night)* expect == {least}",
    ]


def small_part(rules: int) -> list[str]:
    """The start reaches two rules. In the others, two counters trade off at every level."""
    levels = rules // 2
    return [
        "counters u v\nsymbols start middle " + " ".join(f"f{i}" for i in range(levels + 1)),
        "rule start -> middle [inc u 50000]\nrule middle -> eps [inc v]\nrule f0 -> eps",
        *(
            f"rule f{i + 1} -> f{i} [inc {counter} {1 + i % 97}]"
            for i in range(levels)
            for counter in "uv"
        ),
        "query near: reach eps from start expect == 50000",
    ]
