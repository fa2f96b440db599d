"""What `worst`, `deepest` and `reach` are asked of: rules or a program, as a pushdown system."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from rprs._automata.words.diagrams import Word
from rprs._automata.words.languages import Language
from rprs._logic.structure import Structure
from rprs._model import terms
from rprs._model.recording import Meaning
from rprs._pushdown import starts
from rprs._pushdown.graph import Graph, Pushdown
from rprs._pushdown.problems import Problem, Run, monitored
from rprs._pushdown.rules import RuleHeads, RuleIndex
from rprs._pushdown.starts import Starts
from rprs._saturation import traces
from rprs._saturation.monitors import Limits, Monitor
from rprs._saturation.systems import NumberedRule

Origin = terms.Regex | Language | Word
"""A set of starts, or a single one."""
Goal = terms.Regex | Language | None


class Subject(ABC):
    def __init__(self, structure: Structure, rules: Sequence[NumberedRule]) -> None:
        self.structure = structure
        self.meter = structure.meter
        self.counters = structure.system.counters
        self.rules = rules

    @abstractmethod
    def starts(self, origin: Origin) -> Starts: ...

    @abstractmethod
    def problem(
        self, origin: Origin, goal: Goal = None, via: Language | None = None, limits: Limits = ()
    ) -> Problem:
        """The runs from the origin that spell a beginning of `via` and stay within the limits."""

    @abstractmethod
    def meaning(self, symbol: int) -> Meaning: ...

    @abstractmethod
    def site(self, rule: int) -> int: ...

    @abstractmethod
    def label(self, rule: int) -> str | None: ...

    @abstractmethod
    def as_rules(self, reach: terms.Reach) -> tuple[Structure, terms.Reach]:
        """The same question on explicit rules, whose symbols have the same numbers."""

    def settled(self, run: Run) -> Run:
        """With the hidden moves that finish its last step."""
        return run

    def end_of(self, run: Run) -> Word:
        return traces.end_of(run.trace, run.start, self.shift, self.meter)

    def shift(self, rule: int) -> tuple[int, Word]:
        """How many symbols a rule pops, and what it pushes."""
        return len(self.rules[rule].left), self.rules[rule].right

    def _watched(
        self,
        key: Any,
        pushdown: Pushdown,
        is_goal: Callable[[Any, Any], bool],
        word_of: Callable[[Any, Any], Word],
        via: Language | None,
        limits: Limits,
    ) -> Problem:
        """The graph is kept under the key, with as much of it as has been explored."""

        def begin() -> tuple[Graph, Monitor, Sequence[tuple[Any, int]]]:
            self.meter.saturations_started += 1
            monitor = Monitor(via, limits)
            if not (via or limits):
                return Graph(pushdown, self.meter), monitor, ()
            watched, pairs = monitored(pushdown, monitor, self.rules)
            return Graph(watched, self.meter), monitor, pairs

        graph, monitor, pairs = self.structure.common(("graph", key, via, limits), begin)
        graph.explore()
        if not (via or limits):
            return Problem(graph, self.rules, is_goal, word_of)
        return Problem(
            graph,
            self.rules,
            lambda state, top: monitor.accepts(pairs[state][1]) and is_goal(pairs[state][0], top),
            lambda state, top: word_of(None if state is None else pairs[state][0], top),
        )


def rule_index(structure: Structure) -> RuleIndex:
    return structure.common("rule index", lambda: RuleIndex(structure.rules))


class RuleSubject(Subject):
    def __init__(self, structure: Structure) -> None:
        super().__init__(structure, structure.rules)

    def starts(self, origin: Origin) -> Starts:
        if isinstance(origin, tuple):
            return starts.of_word(origin, 0)
        language = origin if isinstance(origin, Language) else self.structure.language(origin)
        return self.structure.common(("starts", language), partial(starts.of_language, language))

    def problem(
        self, origin: Origin, goal: Goal = None, via: Language | None = None, limits: Limits = ()
    ) -> Problem:
        structure = self.structure
        language = goal if goal is None or isinstance(goal, Language) else structure.language(goal)

        def build() -> Problem:
            heads = self.heads(origin, language)
            is_goal = heads.is_goal if language else lambda *_: True
            # The graph numbers its cells as these heads do, so the two are remembered together.
            return self._watched(
                heads, heads.pushdown, is_goal, lambda s, c: heads.word(s or 0, c), via, limits
            )

        return structure.common(("problem", origin, language, via, limits), build)

    def heads(self, origin: Origin, goal: Language | None) -> RuleHeads:
        index, own = rule_index(self.structure), self.starts(origin)
        return self.structure.common(("heads", origin, goal), lambda: RuleHeads(index, own, goal))

    def meaning(self, symbol: int) -> Meaning:
        return self.structure.system.symbols[symbol]

    def site(self, rule: int) -> int:
        return rule

    def label(self, rule: int) -> str | None:
        return self.structure.system.rules[rule].label

    def as_rules(self, reach: terms.Reach) -> tuple[Structure, terms.Reach]:
        return self.structure, reach
