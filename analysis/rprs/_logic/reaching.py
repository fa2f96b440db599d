"""Decides `reach` on an explored system: alone, or as a game against the environment.

Both are decided at fixed bounds. With finitely many starts, a query that is possible is bounded.
With infinitely many, the bounds take turns with the stabilisation monoid of the explicit rules,
which alone can prove `unbounded`.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection
from functools import cached_property

from rprs._automata.meter import Race
from rprs._automata.words.diagrams import Word
from rprs._automata.words.languages import Language
from rprs._logic.forward import Search, search_of
from rprs._logic.planner import Planner
from rprs._logic.plans import Plan
from rprs._logic.structure import Gauge, Structure
from rprs._logic.subjects import Goal, Origin, Subject
from rprs._logic.translation import translate
from rprs._logic.values import Bracket, Values
from rprs._model import terms
from rprs._pushdown.contexts import Hardest
from rprs._pushdown.games import Arena, Game, strategy
from rprs._pushdown.losing import losing_play
from rprs._pushdown.peaks import Peaks
from rprs._pushdown.problems import Arriving, Run
from rprs._pushdown.pumping import Pumped

_FIRST_TURN = 20_000
_WORK_PER_EDGE = 50
_LARGEST_SHARE = 40
_Limits = tuple[tuple[int, int], ...]


class Reaching(ABC):
    def __init__(self, subject: Subject, origin: Origin, goal: Goal, via: Language | None) -> None:
        self.subject = subject
        self.starts = subject.starts(origin)
        self.problem = subject.problem(origin, goal, via)
        self._memo = subject.structure.common

    @abstractmethod
    def is_possible(self, limits: _Limits) -> bool: ...

    def is_bounded(self, gauge: Gauge) -> bool:
        """For a gauge under which the query is possible."""
        return True

    @abstractmethod
    def at_least(self, gauge: Gauge) -> int:
        """The best lower bound so far. It computes nothing, so another thread may ask."""

    @abstractmethod
    def value(self, gauge: Gauge) -> int:
        """For a gauge under which the query is bounded."""

    @abstractmethod
    def run(self, gauge: Gauge) -> Run:
        """From a hardest start, at the cost of the value. There must be a start."""

    def cost(self, gauge: Gauge) -> int | None:
        """None for ∞."""
        return (
            self.value(gauge) if self.is_possible(gauge.limits) and self.is_bounded(gauge) else None
        )


class Cheapness(Reaching):
    """The controller makes every choice."""

    def __init__(
        self,
        subject: Subject,
        origin: Origin,
        goal: Goal,
        via: Language | None,
        written: terms.Reach | None = None,
    ) -> None:
        """An infinite origin needs the question as it is `written`."""
        super().__init__(subject, origin, goal, via)
        self._written = written

    def _search(self, gauge: Gauge) -> Search:
        return search_of(self.subject, self.problem, self.starts, gauge)

    def is_possible(self, limits: _Limits) -> bool:
        if not limits and self.starts.is_single and any(self.problem.goals):
            # The graph has exactly the heads that the start reaches.
            return True
        search = self._search(Gauge((), limits))
        found = None if self.starts.is_empty else search.hardest or search.probe(0)
        return found is None or found.cost is not None

    def failing_start(self, limits: _Limits) -> Word:
        """A shortest one, for limits under which the query is not possible."""
        hardest = self._search(Gauge((), limits)).hardest
        assert hardest is not None
        return self.problem.start_of(hardest.building)

    def explicit(self, gauge: Gauge) -> tuple[Structure, Plan]:
        """The question as a sentence about explicit rules, not yet planned."""
        written = self._written
        assert written is not None
        structure, reach = self._memo(
            ("as rules", self.problem), lambda: self.subject.as_rules(written)
        )
        structure = structure.gauged(gauge)
        return structure, translate(structure, terms.Question(reach))

    def is_bounded(self, gauge: Gauge) -> bool:
        if self.starts.is_finite or not gauge.measured:
            return True

        def by_monoid() -> bool:
            structure, sentence = self.explicit(gauge)
            return Values(structure).is_bounded(Planner(structure).plan(sentence))

        def race() -> Race:
            turn = _FIRST_TURN + _WORK_PER_EDGE * len(self.problem.graph.tags)
            # Limits multiply the monoid's states by their values.
            share = min(2 + sum(limit for _, limit in gauge.limits), _LARGEST_SHARE)
            return Race(self.subject.meter, turn, (share, 1))

        def take_turns() -> bool:
            ways = self._search(gauge).settle, by_monoid
            return self._memo(("race", self.problem, gauge), race).run(*ways)

        return self._memo(("is bounded", self.problem, gauge), take_turns)

    def growing(self, gauge: Gauge) -> Pumped | None:
        """For a gauge under which the query is unbounded, unless only the monoid has shown that."""
        return self._search(gauge).growing

    def at_least(self, gauge: Gauge) -> int:
        search = self.subject.structure.shared.peek(("search", self.problem, gauge))
        return search.low if search else 0

    def _dearest(self, gauge: Gauge) -> Hardest | None:
        search = self._search(gauge)
        search.settle()
        return search.contexts.dearest

    def value(self, gauge: Gauge) -> int:
        dearest = self._dearest(gauge)
        return (dearest and dearest.cost) or 0

    def run(self, gauge: Gauge) -> Run:
        dearest = self._dearest(gauge)
        assert dearest is not None
        return Run(self.problem.start_of(dearest.building), self.problem.rules_of(dearest.run))


class Forcing(Reaching):
    """The rules with some labels are the environment's. There must be finitely many starts."""

    def __init__(
        self, subject: Subject, origin: Origin, goal: Goal, against: Collection[str]
    ) -> None:
        super().__init__(subject, origin, goal, None)
        self._against = frozenset(against)

    @cached_property
    def _arena(self) -> Arena:
        return self._memo(
            ("arena", self.problem, self._against),
            lambda: Arena(self.problem, lambda rule: self.subject.label(rule) in self._against),
        )

    def game(self, gauge: Gauge, bound: int | None) -> Game:
        """Solved, with the measured counters kept within the bound if there is one."""
        limits = dict(gauge.limits)
        if bound is not None:
            limits |= {
                counter: min(bound, limits.get(counter, bound)) for counter in gauge.measured
            }
        # Only the last few games are worth their memory: one that is unfinished, and the two
        # on either side of the value.
        games: dict[_Limits, Game] = self._memo(("games", self._arena), dict)
        key = tuple(sorted(limits.items()))
        games[key] = game = games.pop(key, None) or Game(self._arena, dict(key))
        for old in list(games)[:-3]:
            del games[old]
        game.solve()
        return game

    def is_possible(self, limits: _Limits) -> bool:
        return self.starts.is_empty or self._memo(
            ("is won", self._arena, limits), lambda: self.game(Gauge((), limits), None).solve()
        )

    def at_least(self, gauge: Gauge) -> int:
        bracket = self.subject.structure.shared.peek(
            ("bracket", self.problem, self._against, gauge)
        )
        return bracket.low if bracket else 0

    def value(self, gauge: Gauge) -> int:
        bracket = self._memo(("bracket", self.problem, self._against, gauge), Bracket)
        while bracket.low != bracket.high and not self.starts.is_empty:
            bound = bracket.next_bound()
            if self.game(gauge, bound).solve():
                bracket.high = bound
            else:
                bracket.low = bound + 1
        return bracket.low

    def run(self, gauge: Gauge) -> Run:
        """The dearest play of the strategy, from a start where no strategy does better."""
        value, graph, building = self.value(gauge), self.problem.graph, None
        if value and len(graph.building_edges) > 1:
            edges = losing_play(self.game(gauge, value - 1), only_start=True).edges
            building = {graph.sources[edge]: edge for edge in edges}
        plays = Arriving(strategy(self.game(gauge, value), building))
        for counter in gauge.measured:
            peaks = Peaks(plays.problem, counter)
            if peaks.grammar.weight(peaks.top) == value:
                return plays.whole_run(peaks.grammar.trace(peaks.top))
        assert not value
        return plays.whole_run(None)
