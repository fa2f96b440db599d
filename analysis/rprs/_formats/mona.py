"""Programs for MONA that are valid exactly when a `reach` query costs at most a bound.

A configuration is a node of the binary tree: the codes of its symbols, bottom first. Sets are
finite in WS2S, so "b is reachable from a" reads: for some finite P, every set that holds a and is
closed under the rules at the nodes of P holds b.
"""

from collections.abc import Hashable, Sequence

from rprs._automata.dfa import Numbering
from rprs._automata.languages import Language
from rprs._automata.profiles import NumberedOp
from rprs._logic.structure import Structure
from rprs._model import terms
from rprs._model.requests import reach_parts
from rprs._model.tasks import Export, RefusalError
from rprs._saturation.systems import Rewriting

_MOST_SETS = 2000
_Rule = tuple[Sequence[Hashable], Sequence[Hashable], tuple[NumberedOp, ...]]
_EVERYTHING = terms.Repetition(terms.Letter(None), 0, None)


def _joined(sign: str, parts: list[str], indent: str = "    ") -> str:
    return (
        "(" + f"\n{indent}{sign} ".join(parts) + ")" if parts else {"&": "true", "|": "false"}[sign]
    )


class _Encoding:
    def __init__(self, structure: Structure, rewriting: Rewriting, rules: list[_Rule]) -> None:
        self._structure = structure
        self._rewriting = rewriting
        self._code: Numbering[Hashable] = Numbering()
        tops = [*rewriting.first_tops, *rewriting.last_tops] if rewriting.has_top_symbol else []
        used = [symbol for left, right, _ in rules for symbol in (*left, *right)]
        for symbol in (*range(structure.alphabet.size), *tops, *used):
            self._code(symbol)
        self._width = max(1, (len(self._code.keys) - 1).bit_length())

    def node(self, below: str, word: Sequence[Hashable]) -> str:
        codes = (f"{self._code(symbol):0{self._width}b}" for symbol in reversed(word))
        return ".".join([below, *"".join(codes)])

    def legend(self) -> list[str]:
        symbols = enumerate(self._structure.system.symbols)
        return [
            f"#   {self.node('s', [number])} is {name!a} on top of s" for number, name in symbols
        ]

    def predicate(self, name: str, language: Language, tops: list[int]) -> str:
        """A run of the set's automaton, from the node up to the root, as one set for each state."""
        automaton = language.automaton
        states = [state for state in range(len(automaton.rows)) if state != automaton.dead]
        if not states:
            return f"pred {name}(var1 x) = false;"
        start = "x in Q0"
        if self._rewriting.has_top_symbol:
            start = _joined(
                "|", [f"(ex1 s: x = {self.node('s', [top])} & s in Q0)" for top in tops]
            )
        steps = []
        for state in states:
            ways = ["z = root"] * bool(automaton.colours[state])
            for symbol in range(language.alphabet.size):
                if (target := language.step(state, symbol)) != automaton.dead:
                    ways.append(f"(ex1 s: z = {self.node('s', [symbol])} & s in Q{target})")
            steps.append(f"(all1 z: z in Q{state} => {_joined('|', ways, '      ')})")
        sets = ", ".join(f"Q{state}" for state in states)
        return f"pred {name}(var1 x) = ex2 {sets}:\n  {_joined('&', [start, *steps], '  ')};"


def write(structure: Structure, task: Export) -> str:
    parts, bound = reach_parts(task.question), task.within
    assert parts is not None
    assert bound is not None
    origin, goal = (structure.language(regex or _EVERYTHING) for regex in parts[:2])
    via = structure.via(parts[2])
    rewriting = Rewriting(structure.alphabet, structure.rules, via)
    rules: list[_Rule] = [
        (rule.left, rule.right, structure.rules[rule.number].ops)
        for rule in rewriting.annotated(structure.plain)
    ]
    if task.format == "wmso":
        rules = _single_steps(rules, bound)
    encoding = _Encoding(structure, rewriting, rules)
    if task.format == "wmso":
        body = _cost_wmso(encoding, rules, bound)
    else:
        body = _one_set_per_vector(encoding, rules, bound, structure.weights.count)
    lines = [
        f"# Valid exactly when the query {task.name!a} costs at most {bound}.",
        *encoding.legend(),
        "ws2s;",
        encoding.predicate("Start", origin, rewriting.first_tops),
        encoding.predicate("Goal", goal, rewriting.last_tops),
        *body,
    ]
    return "\n".join(lines) + "\n"


def _one_set_per_vector(
    encoding: _Encoding, rules: list[_Rule], bound: int, counters: int
) -> list[str]:
    number: Numbering[tuple[int, ...]] = Numbering()
    number((0,) * counters)
    closure = []
    for source, values in enumerate(number.keys):
        if source >= _MOST_SETS:
            raise RefusalError(
                f"the counters take more than {_MOST_SETS} vectors of values; lower the bound"
            )
        for left, right, ops in rules:
            after = list(values)
            for kind, counter, amount in ops:
                after[counter] = after[counter] + amount if kind == "inc" else 0
                if after[counter] > bound:
                    break
            else:
                before, later = encoding.node("s", left), encoding.node("s", right)
                step = f"{before} in S{source} => {later} in S{number(tuple(after))}"
                closure.append(f"(all1 s: s in P & {step})")
    sets = [f"S{index}" for index in range(len(number.keys))]
    return [
        *(
            f"# {name} holds what is reached with the values {values}"
            for name, values in zip(sets, number.keys, strict=True)
        ),
        f"pred Reaches(var1 a) = ex2 P: all2 {', '.join(sets)}:",
        f"  {_joined('&', ['a in S0', *closure], '  ')}",
        f"  => ex1 b: Goal(b) & ({' | '.join(f'b in {name}' for name in sets)});",
        "all1 a: Start(a) => Reaches(a);",
    ]


def _single_steps(rules: list[_Rule], bound: int) -> list[_Rule]:
    """Split rules, by fresh top symbols, until each increments by one, resets, or does nothing."""
    counted = {counter for _, _, ops in rules for kind, counter, by in ops if kind == "inc" and by}
    if len(counted) > 1:
        raise RefusalError(
            f"`wmso` is for one counter, and the rules increment {len(counted)}; use `mona`"
        )
    if bound > _MOST_SETS:
        raise RefusalError(f"`wmso` spells out its bound, which may be at most {_MOST_SETS}")
    single: list[_Rule] = []
    for index, (left, right, ops) in enumerate(rules):
        if any(kind == "inc" and amount > bound for kind, _, amount in ops):
            continue
        units: list[tuple[NumberedOp, ...]] = [
            ((kind, c, 1),) for kind, c, amount in ops if c in counted for _ in range(amount)
        ]
        sides = [left, *([(index, place)] for place in range(1, len(units))), right]
        single += zip(sides[:-1], sides[1:], units or [()], strict=True)
    return single


def _cost_wmso(encoding: _Encoding, rules: list[_Rule], bound: int) -> list[str]:
    closure, resets = [], []
    for left, right, ops in rules:
        before, later = encoding.node("s", left), encoding.node("s", right)
        if ops and ops[0][0] == "reset":
            resets.append(f"(ex1 s: a = {before} & b = {later})")
        else:
            paid = f" & {before} in X" if ops else ""
            closure.append(f"(all1 s: s in P & {before} in S{paid} => {later} in S)")
    lines = ["pred AtMost0(var2 X) = empty(X);"]
    for k in range(1, bound + 1):
        lines.append(f"pred AtMost{k}(var2 X) = ex1 x: ex2 Y: Y = X \\ {{x}} & AtMost{k - 1}(Y);")
    return [
        *lines,
        "# b is reached from a without a reset, incrementing only at the nodes of X.",
        f"pred Segment(var1 a, var1 b) = ex2 X: AtMost{bound}(X) & ex2 P: all2 S:",
        f"  {_joined('&', ['a in S', *closure], '  ')}",
        "  => b in S;",
        f"pred Reset(var1 a, var1 b) =\n  {_joined('|', resets, '  ')};",
        "pred Leg(var1 a, var1 b) = ex1 c: Segment(a, c) & Reset(c, b);",
        "pred Finishes(var1 a) = ex1 b: Goal(b) & Segment(a, b);",
        "pred Reaches(var1 a) = ex2 R: all2 T:",
        "  (a in T & all1 c, d: c in T & d in R & Leg(c, d) => d in T)",
        "  => ex1 c: c in T & Finishes(c);",
        "all1 a: Start(a) => Reaches(a);",
    ]
