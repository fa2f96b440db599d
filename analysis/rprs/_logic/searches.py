"""Words for a sentence's outermost quantifiers, found without building its whole automaton."""

from collections.abc import Collection
from functools import partial
from typing import NamedTuple

from rprs._automata.counters import bautomata
from rprs._automata.counters.antichains import CounterexampleSearch
from rprs._automata.counters.bautomata import BAutomaton
from rprs._automata.counters.cheapest import cheapest_in_guard, cheapest_on_word
from rprs._automata.counters.thresholds import Threshold
from rprs._automata.words import dfa, languages
from rprs._automata.words.diagrams import Column, Word
from rprs._automata.words.languages import Language
from rprs._logic import plans
from rprs._logic.cost_functions import automaton_of
from rprs._logic.first_order import bound_of, evaluate, guard_automaton, is_bautomaton, threshold_of
from rprs._logic.forward import Forward
from rprs._logic.plans import Plan
from rprs._logic.structure import Structure
from rprs._pushdown.pumping import Pumped

_MOST_COSTED = 48
_MOST_GUARD_EDGES = 16


class Found(NamedTuple):
    path: list[Column] | None
    cost: int | None = None
    """The body's cost on some word, or a lower bound for it, where that came cheaply."""
    skipped: int = 0
    """How many columns the path leaves out; only a search that is not for the shortest does."""


def _direct(structure: Structure, plan: Plan, bound: int) -> tuple[Threshold, int | None] | None:
    """A plan as one B-automaton at the bound, and the cost up to which that is exact.

    Relations joined by `and`, `or` and `exists` are one too. With `->*`, that would be large.
    """
    if isinstance(plan, plans.Reaches | plans.Relates) and is_bautomaton(plan):
        return threshold_of(structure, plan, bound)
    if plan.has_cost and plan.is_existential and not plan.measures_runs:
        return Threshold(automaton_of(structure, plan, exact=True), bound), None
    return None


class _Hunt:
    """An antichain search, kept while it is unfinished so that it can be resumed."""

    def __init__(self, guard: BAutomaton, direct: tuple[Threshold, int | None], shortest: bool):
        self._threshold, self._horizon = direct
        self._search: CounterexampleSearch | None = CounterexampleSearch(guard, direct[0], shortest)
        self._found = Found(None)

    def finish(self, with_cost: bool) -> Found:
        if self._search:
            paths = self._search.run()
            costed = paths[:: 1 + len(paths) // _MOST_COSTED] or self._search.longest_words()
            costs = [self._cost(path) for path in costed if with_cost]
            self._found = Found(
                paths[0] if paths else None, max(costs, default=None), self._search.skipped
            )
            self._search = None
        return self._found

    def _cost(self, path: list[Column]) -> int:
        """Exact up to the horizon, and a lower bound past it."""
        run = cheapest_on_word(self._threshold.automaton, path)
        beyond = [] if self._horizon is None else [self._horizon + 1]
        return min(beyond + ([run.cost] if run else []), default=0)


class _FromStarts(NamedTuple):
    """A body that is one `->*` from a set into a set."""

    forward: Forward
    starts: Language
    track: int
    atom: plans.Reaches

    def found(self, word: Word | None, cost: int | None) -> Found:
        path: list[Column] = [((self.track, symbol),) for symbol in word or ()]
        return Found(None if word is None else path, cost if self.atom.has_cost else None)


def _from_starts(
    structure: Structure, tracks: Collection[int], body: Plan, universal: bool
) -> _FromStarts | None:
    guard, main = plans.split_guard(body, universal)
    if not isinstance(main, plans.Reaches) or main.backward or main.free != set(tracks):
        return None
    # Any other guard may be hard to determinise.
    if not all(map(_is_plain, plans.parts_of(guard, True))):
        return None
    starts = structure.memo(
        ("language", guard), lambda: languages.of_relation(evaluate(structure, guard))
    )
    return _FromStarts(Forward(structure, main.language, main.via), starts, min(tracks), main)


def _is_plain(guard: Plan) -> bool:
    if isinstance(guard, plans.Relates):
        return guard.level is None and len(guard.relation.edges) <= _MOST_GUARD_EDGES
    return isinstance(guard.body if isinstance(guard, plans.Not) else guard, plans.InSet)


def growing(structure: Structure, tracks: Collection[int], body: Plan) -> Pumped | None:
    """A family on which earlier calls of `counterexample` have proven the body unbounded."""
    own = _from_starts(structure, tracks, body, True)
    return own.forward.growing(own.starts) if own and own.atom.has_cost else None


def counterexample(
    structure: Structure, tracks: Collection[int], body: Plan, bound: int, shortest: bool
) -> Found:
    """Words on which the body exceeds the bound. `cost` is a lower bound for its supremum."""
    by_automata = partial(_counterexample, structure, tracks, body, bound, shortest)
    if not (own := _from_starts(structure, tracks, body, True)):
        return by_automata()

    def forward() -> Found:
        structure.building = own.atom
        limit = bound_of(own.atom, bound) or 0
        return own.found(*own.forward.exceeding(own.starts, own.atom.level, limit, shortest))

    return own.forward.race(own.starts, forward, by_automata)


def _counterexample(
    structure: Structure, tracks: Collection[int], body: Plan, bound: int, shortest: bool
) -> Found:
    guard, main = plans.split_guard(body, universal=True)

    def begin() -> _Hunt | None:
        direct = _direct(structure, main, bound)
        if direct is None and isinstance(main, plans.Block) and not main.universal:
            inner = dfa.padded_well(evaluate(structure, main.body, bound), [main.track])
            projected = bautomata.infimum(bautomata.of_dfa(inner, structure.plain), [main.track])
            direct = Threshold(projected, 0), None
        if direct is None:
            return None
        allowed = guard_automaton(structure, guard, tracks)
        return _Hunt(allowed, direct, shortest)

    structure.building = main
    hunt = structure.memo(("hunt", frozenset(tracks), body, bound, shortest), begin)
    if hunt is None:
        failing = dfa.complement(evaluate(structure, body, bound))
        return Found(dfa.shortest_accepted(dfa.padded_well(failing, tracks)))
    structure.building = main
    return hunt.finish(with_cost=main.has_cost and not shortest)


def example(structure: Structure, tracks: Collection[int], body: Plan, bound: int) -> Found:
    """Words on which the body stays within the bound.

    With words, `cost` is the body's infimum. Without, it is a lower bound for that.
    """
    by_automata = partial(_example, structure, tracks, body, bound)
    if not (own := _from_starts(structure, tracks, body, False)):
        return by_automata()

    def forward() -> Found | None:
        structure.building = own.atom
        found = own.forward.cheapest(own.starts, own.atom.level, bound_of(own.atom, bound) or 0)
        return found and own.found(*found)

    first = next(own.starts.words(), ())
    starts = own.forward.starts_for(first) if own.starts.is_finite else own.starts
    return own.forward.race(starts, forward, by_automata)


def _example(structure: Structure, tracks: Collection[int], body: Plan, bound: int) -> Found:
    guard, main = plans.split_guard(body, universal=False)
    structure.building = main
    direct = _direct(structure, main, bound)
    if direct is None:
        return Found(
            dfa.shortest_accepted(dfa.padded_well(evaluate(structure, body, bound), tracks))
        )
    threshold, horizon = direct
    allowed = guard_automaton(structure, guard, tracks)
    run = structure.memo(
        ("cheapest", main, allowed, horizon),
        lambda: cheapest_in_guard(threshold.automaton, allowed),
    )
    if run and run.cost <= threshold.bound:
        return Found(run.path, run.cost if main.has_cost else None)
    known = [run.cost] if run else []
    least = min(known if horizon is None else [*known, horizon + 1], default=None)
    return Found(None, least if main.has_cost else None)
