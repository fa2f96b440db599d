"""Answers a quantifier over the starts of one `->*` from the heads that those starts reach.

The saturation of `one_sided` covers all rules, serves every start, and reads a stack from the top,
over an edge for each pair of control states. This way covers only what the starts reach, and reads
from the bottom. Neither always wins, so they take turns, and the system's shape says which leads.
"""

from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import TypeVar

from rprs._automata.counters.limited import LimitedProfiles
from rprs._automata.meter import Race
from rprs._automata.words.diagrams import Word
from rprs._automata.words.languages import Language
from rprs._logic import plans, sums
from rprs._logic.structure import Gauge, Structure
from rprs._logic.subjects import RuleSubject, Subject
from rprs._pushdown.contexts import MANY_EXITS, Contexts, Hardest
from rprs._pushdown.problems import Problem, Run
from rprs._pushdown.pumping import Pumped, pumped
from rprs._pushdown.starts import Starts

T = TypeVar("T")
_FIRST_TURN = 100_000
_WORK_PER_RULE = 40
_LEADING_SHARE = 12
_LARGE_SYSTEM = 1000
_FEW_STARTS = 6
_PROBLEMS_KEPT = 8
_SEARCHES_PER_GOAL = 2


class Search:
    """Bounds at which the starts of a problem are tried, and what they have shown."""

    def __init__(self, subject: Subject, problem: Problem, starts: Starts, gauge: Gauge) -> None:
        subject.meter.saturations_started += 1
        self._width = subject.structure.weights.width
        self.contexts = Contexts(problem, LimitedProfiles(*gauge, self._width))
        self._starts = starts
        self._gauge = gauge
        self._bound = 0
        # Reading the starts again for each bound is dear only if they are many, or wide.
        is_dear = self.contexts.has_passes or len(problem.graph.building_edges) > _FEW_STARTS
        self._spare_work = _WORK_PER_RULE * len(problem.graph.tags) * is_dear
        self.low = 0
        self.hardest: Hardest | None = None
        """The last probe's."""
        self.growing: Pumped | None = None
        """A proof that no bound will do."""

    def wider(self, bound: int, is_finite: bool) -> int:
        """No bound at all, where that costs little more: finitely many contexts end anyway."""
        cheapest, endless = self.contexts.cheapest, max(bound, 1 << self._width)
        if is_finite and self._spare_work:
            meter = self.contexts.problem.graph.meter
            meter.attempt(self._spare_work, lambda: cheapest.advance(endless))
            self._spare_work = 0
        cheapest.advance(bound)
        return endless if is_finite and cheapest.next_cost is None else bound

    def probe(self, bound: int) -> Hardest | None:
        found = self.hardest = self.contexts.hardest(bound)
        if found and found.cost is None:
            if self._gauge.measured and not (self._starts.is_finite or self.growing):
                measured, limits = self._gauge
                self.growing = pumped(self.contexts.problem, found.building, measured, dict(limits))
            self.low = max(self.low, bound + 1)
        return found

    def following(self, bound: int) -> int:
        return max(self.contexts.cheapest.next_cost or 0, bound + 1 + bound // 2)

    def settle(self) -> bool:
        """Whether some bound does for all starts, which must each have a run.

        This may never end if none does.
        """
        while not (self.growing or self._starts.is_empty or self.contexts.dearest):
            self.contexts.problem.graph.meter.spend(50)
            self.probe(self.wider(self._bound, self._starts.is_finite))
            self._bound = self.following(self._bound)
        return not self.growing


def search_of(subject: Subject, problem: Problem, starts: Starts, gauge: Gauge) -> Search:
    key = "search", problem, gauge
    return subject.structure.common(key, lambda: Search(subject, problem, starts, gauge))


def is_wide(structure: Structure) -> bool:
    """Whether the rules have many control states."""

    def count() -> bool:
        return len({rule.left[:-1] for rule in structure.rules}) > 2 * MANY_EXITS

    return structure.common("is wide", count)


def _only_word(language: Language) -> Word | None:
    words = list(islice(language.words(), 2)) if language.is_finite else []
    return words[0] if len(words) == 1 else None


class Forward:
    """For the runs into one goal."""

    def __init__(self, structure: Structure, goal: Language, via: Language | None) -> None:
        self._structure = structure
        self._subject = RuleSubject(structure)
        self._goal, self._via = goal, via
        self._explored: list[Language] = structure.common(("explored", goal, via), list)
        self._runs: dict[Word, tuple[Run, int]] = structure.memo(("runs", goal, via), dict)

    def _problem(self, starts: Language) -> Problem:
        problem = self._subject.problem(starts, self._goal, self._via)
        if starts not in self._explored:
            self._explored[:] = [*self._explored[1 - _PROBLEMS_KEPT :], starts]
        return problem

    def _search(self, starts: Language, level: plans.Level) -> Search:
        gauge = self._structure.gauge
        gauge = gauge._replace(measured=()) if level is None else gauge
        return search_of(self._subject, self._problem(starts), self._subject.starts(starts), gauge)

    def _adds_up(self, starts: Language) -> bool:
        """Whether one search for the nearest goal serves these starts. Only a goal's first few
        get one, since a saturation would serve them all.
        """
        chosen: list[Language] = self._structure.memo(("summed", self._goal, self._via), list)
        is_free = len(chosen) < _SEARCHES_PER_GOAL and starts not in self._explored
        if is_free and starts not in chosen and sums.gains(self._structure) is not None:
            chosen.append(starts)
        return starts in chosen

    def _nearest(
        self, starts: Language, level: plans.Level, bound: int
    ) -> tuple[Word | None, int | None]:
        found = sums.nearest(self._structure, starts, self._goal, self._via)
        if not found:
            return None, None
        run, cost = found
        self._runs[run.start] = found
        return run.start if level is None or cost <= bound else None, cost

    def _is_graph_enough(self, level: plans.Level) -> bool:
        """For one start, whose graph has exactly the heads that it reaches."""
        return level is None and not self._structure.gauge.limits

    def _holding(self, start: Word) -> Language | None:
        return next((each for each in self._explored if start in each), None)

    def _shares(self, starts: Language, wants_any: bool) -> tuple[int, int]:
        structure, size = self._structure, len(self._structure.rules)
        if is_wide(structure):
            return _LEADING_SHARE, 1
        if size < _LARGE_SYSTEM:
            return 2, 3
        is_saturated = structure.peek(("one-sided", self._goal, self._via, False))
        stops_early = wants_any or _only_word(starts) is not None
        if stops_early and not is_saturated and self._adds_up(starts):
            return _LEADING_SHARE, 1
        explore = partial(self._problem, starts)
        little = None
        if starts.is_finite and not is_saturated:
            little = structure.meter.attempt(size, explore)
        return (_LEADING_SHARE, 1) if little else (1, _LEADING_SHARE)

    def race(
        self,
        starts: Language,
        ours: Callable[[], T | None],
        other: Callable[[], T],
        wants_any: bool = False,
    ) -> T:
        structure = self._structure

        def begin() -> Race:
            turn = _FIRST_TURN + _WORK_PER_RULE * len(structure.rules)
            return Race(structure.meter, turn, self._shares(starts, wants_any))

        return structure.memo(("race", self._goal, self._via, starts), begin).run(ours, other)

    def starts_for(self, start: Word) -> Language:
        """A set with the start: one that is explored already, if there is one."""
        return self._holding(start) or self._structure.singleton(start)

    def explored_with(self, starts: Language) -> Language:
        """For a single start, the same as `starts_for`."""
        only = _only_word(starts)
        return starts if only is None else self.starts_for(only)

    def exceeding(
        self, starts: Language, level: plans.Level, bound: int, shortest: bool
    ) -> tuple[Word | None, int | None]:
        """A start that costs more than the bound, and the supremum if that is known."""
        if (only := _only_word(starts)) is not None and self._adds_up(starts):
            within, cost = self._nearest(starts, level, bound)
            return only if within is None else None, cost
        if only is not None and self._is_graph_enough(level):
            return None if any(self._problem(starts).goals) else only, None
        search = self._search(starts, level)
        found = search.contexts.dearest
        if not (found and shortest and found.cost == bound + 1):
            found = search.probe(bound if shortest else search.wider(bound, starts.is_finite))
        if found is None or (found.cost is not None and found.cost <= bound):
            return None, found and found.cost
        return search.contexts.problem.start_of(found.building), found.cost

    def _along(self, start: Word, level: plans.Level, bound: int) -> tuple[Search, Hardest]:
        search = self._search(self.starts_for(start), level)
        known: dict[Word, Hardest] = self._structure.common(("along", search), dict)
        if start not in known:
            edges = search.contexts.problem.building_of(start)
            found = search.contexts.along(edges, search.wider(bound, True))
            if found.cost is None:
                return search, found
            known[start] = found
        return search, known[start]

    def cheapest(
        self, starts: Language, level: plans.Level, bound: int
    ) -> tuple[Word | None, int | None] | None:
        """The cheapest of a few starts, with its cost. None if there are more."""
        words = list(islice(starts.words(), _FEW_STARTS + 1))
        is_explored = len(words) <= _FEW_STARTS and all(map(self._holding, words))
        if not is_explored and self._adds_up(starts):
            return self._nearest(starts, level, bound)
        if len(words) == 1 and not is_explored and self._is_graph_enough(level):
            return words[0] if any(self._problem(starts).goals) else None, None
        if len(words) > _FEW_STARTS:
            return None
        if not is_explored:
            self._problem(starts)
        costs = [(self._along(word, level, bound)[1].cost, word) for word in words]
        known = [(cost, word) for cost, word in costs if cost is not None]
        cost, word = min(known, key=lambda entry: entry[0], default=(None, None))
        if cost is not None and cost <= bound:
            return word, cost
        return None, cost if len(known) == len(words) else None

    def known_run(self, start: Word) -> tuple[Run, int] | None:
        """A cheapest run that a search for the nearest goal has left."""
        return self._runs.get(start)

    def run(self, start: Word) -> tuple[Run, int]:
        """A cheapest run, with its cost. There must be one."""
        search = self._search(self.starts_for(start), "cost")
        problem, found, bound = search.contexts.problem, search.contexts.dearest, 0
        if not found or problem.start_of(found.building) != start:
            while (found := self._along(start, "cost", bound)[1]).cost is None:
                bound = search.following(bound)
        return Run(start, problem.rules_of(found.run)), found.cost or 0

    def growing(self, starts: Language) -> Pumped | None:
        """A family of starts that earlier bounds have proven unbounded. It computes nothing."""
        peek = self._structure.shared.peek
        problem = peek(("problem", starts, self._goal, self._via, ()))
        search: Search | None = peek(("search", problem, self._structure.gauge))
        return search.growing if search else None
