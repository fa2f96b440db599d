"""A program with its sets of configurations, as a subject of questions."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache
from typing import Any

from rprs._automata.words.dfa import Numbering
from rprs._automata.words.diagrams import Word
from rprs._automata.words.languages import Language
from rprs._logic.structure import Structure
from rprs._logic.subjects import Goal, Origin, Subject
from rprs._model import terms
from rprs._model.content import bottom_up
from rprs._model.expressions import Expression, Value, evaluator
from rprs._model.programs import AT, DONE, Program
from rprs._model.recording import HIDDEN, Meaning
from rprs._programs import expansion
from rprs._programs.explicit import ExplicitRules
from rprs._pushdown import starts
from rprs._pushdown.graph import BUILDING, Built, Move, Pushdown
from rprs._pushdown.problems import Problem, Run
from rprs._pushdown.starts import Starts
from rprs._saturation.monitors import Limits

HeadTest = Callable[[int, int], bool]


def _read_variables(expression: Expression) -> Iterator[str]:
    if expression.form == "variable":
        yield expression.detail
    for operand in expression.operands:
        yield from _read_variables(operand)


def _word_of(state: int | None, symbol: int) -> Word:
    return (symbol,) if state is None else (state, symbol)


class ProgramSubject(Subject):
    """Call `expansion.explore` first. A condition that cannot be evaluated raises its error."""

    def __init__(self, structure: Structure, program: Program) -> None:
        self.program = program
        self.expansion = expansion.Expansion(program, structure.system.counters, structure.meter)
        structure.meter.saturations_started += 1
        super().__init__(structure, self.expansion.rules)
        self.test = cache(self._test)

    def _test(self, configurations: terms.Regex) -> HeadTest:
        """A set holds a reachable configuration or not by its head alone."""
        keys, code = self.expansion.symbol.keys, self.expansion.code
        match configurations:
            case terms.Union(parts=parts) | terms.Intersection(parts=parts):
                tests = [self.test(part) for part in parts]
                combine = any if isinstance(configurations, terms.Union) else all
                return cache(lambda state, top: combine([test(state, top) for test in tests]))
            case terms.Entry(name=name):
                start, first = (self.expansion.starts[name], (), True), self.program.globals
                return lambda state, top: (
                    keys[top] == start
                    and all(
                        own.initial in (None, value)
                        for own, value in zip(first, keys[state][0], strict=True)
                    )
                )
        assert isinstance(configurations, terms.Condition)
        slots = {
            own.variable.name: (False, index) for index, own in enumerate(self.program.globals)
        }
        flags = sorted(set(_read_variables(configurations.test)) - slots.keys())
        holds = evaluator(configurations.test, slots | {f: (True, i) for i, f in enumerate(flags)})

        @cache
        def flags_at(place: int | None) -> Sequence[Value] | None:
            """None where no configuration is."""
            label = None if place is None else self.program.labels[code[place].site]
            true = DONE if place is None else f"{AT}{label}" if label else None
            return [flag == true for flag in flags] if place is None or code[place].starts else None

        def test(state: int, top: int) -> bool:
            own = flags_at(None if top == expansion.DONE else keys[top][0])
            return own is not None and holds(keys[state][0], own)

        return test

    def starts(self, origin: Origin) -> Starts:
        if isinstance(origin, tuple):
            return starts.of_word(origin, 2)
        assert isinstance(origin, terms.Regex)
        return self.structure.common(
            ("starts", self, origin), lambda: self.reached(origin, self.program.entries)
        )

    def reached(self, origin: terms.Regex, entries: Collection[str]) -> Starts:
        """Those of a set's configurations that some entries lead to. Each node but 0 is a
        callee's.
        """
        graph, test = self.expansion.graph, self.test(origin)
        places = {self.expansion.starts[name] for name in entries}
        roots = [graph.targets[edge] for edge in graph.edges[0]]
        roots = [h for h in roots if self.expansion.symbol.keys[graph.heads[h][1]][0] in places]
        if not any(isinstance(node, terms.Condition) for node in bottom_up(origin)):
            return Starts([[]], [[graph.heads[head] for head in roots if test(*graph.heads[head])]])
        node: Numbering[int] = Numbering()
        node(0)
        pushes: list[list[tuple[Word, int]]] = []
        ends: list[list[Word]] = []
        for entry in node.keys:
            level = graph.level(entry) if entry else graph.level(*roots)
            calls = [edge for head in level for edge in graph.edges[head] if graph.is_call(edge)]
            found = [((graph.belows[edge],), node(graph.targets[edge])) for edge in calls]
            pushes.append(list(dict.fromkeys(found)))
            ends.append([graph.heads[head] for head in level if test(*graph.heads[head])])
        return Starts(pushes, ends)

    def _started(self, origin: Origin) -> Pushdown:
        own, graph = self.starts(origin), self.expansion.graph

        def moves(state: Any, symbol: int) -> Iterator[Move]:
            if state is not BUILDING:
                yield from graph.moves(state, symbol)
                return
            yield from [(Built(word), word[0], word[1:]) for word in own.ends[symbol]]
            yield from [(Built(word), BUILDING, (node, *word)) for word, node in own.pushes[symbol]]

        return Pushdown(0, moves)

    def problem(
        self, origin: Origin, goal: Goal = None, via: Language | None = None, limits: Limits = ()
    ) -> Problem:
        assert not isinstance(goal, Language)
        is_goal = self.test(goal) if goal else lambda *_: True

        def build() -> Problem:
            own, graph = self.starts(origin), self.expansion.graph
            roots = [graph.tags[edge].word for edge in graph.edges[0]]
            if not limits and not own.pushes[0] and own.ends[0] == roots:
                return Problem(graph, self.rules, is_goal, _word_of)
            return self._watched(
                (self, origin), self._started(origin), is_goal, _word_of, None, limits
            )

        return self.structure.common(("problem", self, origin, goal, limits), build)

    def settled(self, run: Run) -> Run:
        graph, word, trace = self.expansion.graph, self.end_of(run), run.trace
        while (edges := graph.edges[graph.numbers[word[0], word[1]]]) and self.site(
            rule := graph.tags[edges[0]]
        ) == HIDDEN:
            word, trace = self.rules[rule].right + word[2:], (trace, rule)
        return Run(run.start, trace)

    def meaning(self, symbol: int) -> Meaning:
        return self.expansion.meaning(symbol)

    def site(self, rule: int) -> int:
        return self.rules[rule].label

    def label(self, rule: int) -> str | None:
        site = self.site(rule)
        return None if site == HIDDEN else self.program.labels[site]

    def heads_in(self, configurations: terms.Regex) -> list[tuple[int, int]]:
        test = self.test(configurations)
        return [head for head in self.expansion.graph.heads[1:] if test(*head)]

    def as_rules(self, reach: terms.Reach) -> tuple[Structure, terms.Reach]:
        def build() -> tuple[ExplicitRules, Structure]:
            explicit = ExplicitRules(self.expansion, self.counters)
            return explicit, Structure(explicit.system, self.meter, self.structure.weights.width)

        explicit, structure = self.structure.common(("explicit", self), build)
        return structure, self.on_rules(explicit, reach)

    def on_rules(self, explicit: ExplicitRules, reach: terms.Reach) -> terms.Reach:
        origin = terms.Accepted(explicit.starts("Start", self.starts(reach.origin)))
        return terms.Reach(
            origin, terms.Accepted(explicit.under("Goal", self.heads_in(reach.goal)))
        )
