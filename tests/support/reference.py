"""The definitions, computed by plain search and enumeration. Nothing here comes from `rprs`.

Symbols, labels and counters are single letters, so a word is a string and a set is Python's regex.
"""

import itertools
import re
from dataclasses import dataclass
from heapq import heappop, heappush
from math import inf

# Each `via`, as an automaton on the labels `p`, `q` and `-` (none): its edges and final states.
VIAS = {
    None: ({(0, "p"): 0, (0, "q"): 0, (0, "-"): 0}, {0}),
    "any": ({(0, "p"): 1, (0, "q"): 1, (0, "-"): 1}, {1}),
    "p*": ({(0, "p"): 0}, {0}),
    "p* q*": ({(0, "p"): 0, (0, "q"): 1, (1, "q"): 1}, {0, 1}),
    "(p q)* p": ({(0, "p"): 1, (1, "q"): 0}, {1}),
    "~(any* q q any*)": ({(s, c): 0 for s in (0, 1) for c in "p-"} | {(0, "q"): 1}, {0, 1}),
}


def words(symbols, longest):
    sizes = range(longest + 1)
    return ["".join(word) for size in sizes for word in itertools.product(symbols, repeat=size)]


def constant(word):
    return f"<{' '.join(word)}>"


def regex_text(pattern):
    return " ".join(pattern).replace(".", "any").replace("( )", "eps")


def ops_text(ops):
    texts = [f"inc {c} {amount}" if kind == "inc" else f"{kind} {c}" for kind, c, amount in ops]
    return f" [{', '.join(texts)}]" if ops else ""


def perform(ops, values):
    """The values afterwards, the highest on the way, and those that were checked."""
    values, peak, checked = dict(values), 0, []
    for kind, counter, amount in ops:
        if kind == "check":
            checked.append(values[counter])
        else:
            values[counter] = values[counter] + amount if kind == "inc" else 0
            peak = max(peak, values[counter])
    return tuple(values.items()), peak, checked


@dataclass
class System:
    symbols: str
    counters: str
    rules: list
    """Tuples of a label, a left side, a right side and ops. Rule i stands on line i + 3."""

    def __str__(self):
        lines = [f"symbols {' '.join(self.symbols)}", f"counters {' '.join(self.counters)}"]
        for label, left, right, ops in self.rules:
            head = "rule" if label == "-" else f"rule {label}:"
            lines.append(f"{head} {' '.join(left)} -> {' '.join(right) or 'eps'}{ops_text(ops)}")
        return "\n".join(lines)

    def explore(self, start, via=None, deepest=inf, dearest=inf):
        """Every configuration at which a run may end, cheapest first, with that run's cost."""
        edges, final = VIAS[via]
        queue = [(0, start, 0, tuple((c, 0) for c in self.counters))]
        seen = {}
        while queue:
            cost, word, state, values = heappop(queue)
            earlier = seen.setdefault((word, state), [])
            if any(all(a <= b for a, b in zip(old, values, strict=True)) for old in earlier):
                continue
            earlier.append(values)
            if state in final:
                yield word, cost
            for label, left, right, ops in self.rules:
                if word.startswith(left) and (state, label) in edges:
                    after, peak, _ = perform(ops, values)
                    following = right + word[len(left) :]
                    if len(following) <= deepest and peak <= dearest:
                        heappush(queue, (max(cost, peak), following, edges[state, label], after))

    def cost(self, start, goal, via=None, **limits):
        """The cheapest run into a regex."""
        runs = self.explore(start, via, **limits)
        return next((cost for word, cost in runs if re.fullmatch(goal, word)), inf)

    def worst(self, start, cap):
        """The highest value in any run, or infinity once it passes the cap."""
        pending = [(start, tuple((c, 0) for c in self.counters))]
        seen, highest = set(pending), 0
        while pending and highest <= cap:
            word, values = pending.pop()
            for _, left, right, ops in self.rules:
                if word.startswith(left):
                    after, peak, _ = perform(ops, values)
                    highest = max(highest, peak)
                    if (state := (right + word[len(left) :], after)) not in seen:
                        seen.add(state)
                        pending.append(state)
        return highest if highest <= cap else inf

    def replay(self, run, via=None):
        """Check a reported run step by step, and return its end and its cost."""
        edges, final = VIAS[via]
        word, state, cost = "".join(run.start), 0, 0
        values = tuple((c, 0) for c in self.counters)
        for step in run.steps:
            label, left, right, ops = self.rules[step.rule_line - 3]
            assert word.startswith(left)
            word, state = right + word[len(left) :], edges[state, label]
            values, peak, _ = perform(ops, values)
            cost = max(cost, peak)
            assert ("".join(step.configuration), step.counters) == (word, dict(values))
        assert state in final
        assert not run.truncated
        assert max(run.peaks.values()) == cost
        return word, cost


@dataclass
class Relation:
    name: str
    arity: int
    kind: str
    left: bool
    counters: str
    final: list
    edges: list
    """Tuples of a source, a target, cells (`.` is any; none is eps) and ops. State 0 is initial."""

    # No finite value of a generated relation comes near this.
    CAP = 60

    def __str__(self):
        parameters = ", ".join(f"x{index}" for index in range(self.arity))
        words = "left " * self.left + self.kind.replace("plain", "")
        lines = [f"relation {self.name}({parameters}) {words} {{", "initial 0"]
        lines.append(f"final {' '.join(map(str, self.final))}")
        for source, target, cells, ops in self.edges:
            letter = f"({', '.join(cells)})".replace(".", "any") if cells else "eps"
            lines.append(f"{source} -> {target} on {letter}{ops_text(ops)}")
        return "\n".join([*lines, "}"])

    def value(self, *arguments):
        size = max(map(len, arguments))
        padded = [
            word.ljust(size, "_") if self.left else word.rjust(size, "_") for word in arguments
        ]
        is_dual = self.kind == "dual"
        pending = [(0, 0, tuple((c, 0) for c in self.counters), self.CAP if is_dual else 0)]
        seen, results = set(pending), []
        while pending:
            position, state, values, score = pending.pop()
            if position == size and state in self.final:
                results.append(score)
            for source, target, cells, ops in self.edges:
                column = [word[position : position + 1] for word in padded]
                matches = (
                    cell == have or (cell == "." and have not in ("", "_"))
                    for cell, have in zip(cells, column, strict=False)
                )
                if source != state or not all(matches):
                    continue
                after, peak, checked = perform(ops, values)
                after = tuple((c, min(value, self.CAP)) for c, value in after)
                scored = [score, peak] if self.kind == "plain" else [score, *checked]
                score_now = min(scored) if is_dual else min(max(scored), self.CAP)
                if (new := (position + bool(cells), target, after, score_now)) not in seen:
                    seen.add(new)
                    pending.append(new)
        best = max(results, default=0) if is_dual else min(results, default=inf)
        return inf if best >= self.CAP else best


def formula_text(formula):
    match formula:
        case ("forall" | "exists" as word, variable, domain, body):
            within = f" in {regex_text(domain)}" if domain else ""
            return f"({word} {variable}{within}. {formula_text(body)})"
        case ("and" | "or" | "implies" as word, left, right):
            return f"({formula_text(left)} {word} {formula_text(right)})"
        case ("not" | "possible" as word, body):
            return f"({word} {formula_text(body)})"
        case ("within", body, bound):
            return f"(({formula_text(body)}) within {bound})"
        case ("in", term, pattern):
            return f"{_term_text(term)} in {regex_text(pattern)}"
        case ("=" | "!=" as sign, left, right):
            return f"{_term_text(left)} {sign} {_term_text(right)}"
        case ("->*", source, target, via):
            arrow = "->" if via == "any" else "->*"
            tail = f" via {via}" if via not in (None, "any") else ""
            return f"{_term_text(source)} {arrow} {_term_text(target)}{tail}"
        case (Relation() as relation, *arguments):
            return f"{relation.name}({', '.join(map(_term_text, arguments))})"
    raise AssertionError(formula)


def _term_text(term):
    return term if term.isupper() else constant(term)


class Enumeration:
    """FO+RR on a finite universe, for a system that reaches finitely much from any word."""

    def __init__(self, system, universe):
        self.system = system
        self.universe = universe
        self.known = {}

    def atom(self, key, compute):
        if key not in self.known:
            self.known[key] = compute()
        return self.known[key]

    def value(self, formula, scope):
        def word(term):
            return scope.get(term, term)

        def truth(holds):
            return 0 if holds else inf

        match formula:
            case ("forall" | "exists" as kind, variable, domain, body):
                options = [each for each in self.universe if re.fullmatch(domain or ".*", each)]
                values = [self.value(body, scope | {variable: each}) for each in options]
                return max(values, default=0) if kind == "forall" else min(values, default=inf)
            case ("and" | "or" as kind, left, right):
                return (max if kind == "and" else min)(
                    self.value(left, scope), self.value(right, scope)
                )
            case ("implies", left, right):
                return self.value(("or", ("not", left), right), scope)
            case ("not", body):
                return truth(self.value(body, scope) == inf)
            case ("possible", body):
                return truth(self.value(body, scope) < inf)
            case ("within", body, bound):
                return truth(self.value(body, scope) <= bound)
            case ("in", term, pattern):
                return truth(re.fullmatch(pattern, word(term)))
            case ("=" | "!=" as sign, left, right):
                return truth((word(left) == word(right)) == (sign == "="))
            case ("->*", source, target, via):
                runs = self.system.explore(word(source), via)
                costs = self.atom((word(source), via), lambda: dict(reversed(list(runs))))
                return costs.get(word(target), inf)
            case (relation, *terms):
                arguments = [word(term) for term in terms]
                return self.atom((relation.name, *arguments), lambda: relation.value(*arguments))
