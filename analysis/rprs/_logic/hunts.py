"""Searches a sentence's automata for words, without building the automaton of the whole."""

from collections.abc import Collection
from typing import NamedTuple

from rprs._automata.counters import bautomata
from rprs._automata.counters.antichains import CounterexampleSearch
from rprs._automata.counters.cheapest import cheapest_in_guard, cheapest_on_word, dearer_endings
from rprs._automata.counters.guards import Guard, Tabulated, Whole
from rprs._automata.counters.thresholds import Threshold
from rprs._automata.words import dfa
from rprs._automata.words.diagrams import Column
from rprs._logic import plans
from rprs._logic.cost_functions import automaton_of
from rprs._logic.first_order import (
    evaluate,
    guard_automaton,
    guard_factors,
    is_bautomaton,
    threshold_of,
)
from rprs._logic.plans import Plan
from rprs._logic.structure import Structure

_MOST_COSTED = 48
_MOST_FACTORS = 16


class Found(NamedTuple):
    path: list[Column] | None
    cost: int | None = None
    """The body's cost on some word, or a lower bound for it, where that came cheaply."""
    skipped: int = 0
    """How many columns the path leaves out; only a search that is not for the shortest does."""


def is_small_product(plan: Plan) -> bool:
    """Whether a plan is one B-automaton made of a few others. Each brings its own counters."""
    is_joined = plan.is_existential and not isinstance(plan, plans.Atom)
    return is_joined and 0 < plan.costs_joined <= _MOST_FACTORS


def _direct(
    structure: Structure, plan: Plan, bound: int, with_runs: bool
) -> tuple[Threshold, int | None] | None:
    """A plan as one B-automaton at the bound, and the cost up to which that is exact.

    Relations joined by `and`, `or` and `exists` are one too. With `->*`, that may be large.
    """
    if isinstance(plan, plans.Reaches | plans.Relates) and is_bautomaton(plan):
        return threshold_of(structure, plan, bound)
    if is_small_product(plan) and (with_runs or not plan.measures_runs):
        return Threshold(automaton_of(structure, plan, exact=True), bound), None
    return None


class _Hunt:
    """An antichain search, kept while it is unfinished so that it can be resumed."""

    def __init__(self, guard: Guard, direct: tuple[Threshold, int | None], shortest: bool):
        self._automaton, self._horizon = direct[0].automaton, direct[1]
        self._search: CounterexampleSearch | None = CounterexampleSearch(guard, direct[0], shortest)
        self._found = Found(None)

    def finish(self, with_cost: bool) -> Found:
        if search := self._search:
            paths = search.run()
            costed = paths[:: 1 + len(paths) // _MOST_COSTED] or search.longest_words()
            if with_cost and paths:
                costed += filter(search.guard.accepts, dearer_endings(self._automaton, paths[0]))
            costs = [self._cost(path) for path in costed if with_cost]
            self._found = Found(
                paths[0] if paths else None, max(costs, default=None), search.skipped
            )
            self._search = None
        return self._found

    def _cost(self, path: list[Column]) -> int:
        """Exact up to the horizon, and a lower bound past it."""
        run = cheapest_on_word(self._automaton, path)
        beyond = [] if self._horizon is None else [self._horizon + 1]
        return min(beyond + ([run.cost] if run else []), default=0)


def counterexample(
    structure: Structure,
    tracks: Collection[int],
    body: Plan,
    bound: int,
    shortest: bool,
    with_runs: bool = False,
) -> Found:
    guard, main = plans.split_guard(body, universal=True)

    def begin() -> _Hunt | None:
        direct = _direct(structure, main, bound, with_runs)
        if direct is None and isinstance(main, plans.Block) and not main.universal:
            inner = dfa.padded_well(evaluate(structure, main.body, bound), [main.track])
            projected = bautomata.infimum(bautomata.of_dfa(inner, structure.plain), [main.track])
            direct = Threshold(projected, 0), None
        if direct is None:
            return None
        if factors := guard_factors(structure, guard, tracks):
            return _Hunt(Tabulated(factors, direct[0]), direct, shortest)
        return _Hunt(Whole(guard_automaton(structure, guard, tracks), direct[0]), direct, shortest)

    structure.building = main
    hunt = structure.memo(("hunt", frozenset(tracks), body, bound, shortest, with_runs), begin)
    if hunt is None:
        failing = dfa.complement(evaluate(structure, body, bound))
        return Found(dfa.shortest_accepted(dfa.padded_well(failing, tracks)))
    structure.building = main
    return hunt.finish(with_cost=main.has_cost and not shortest)


def example(
    structure: Structure, tracks: Collection[int], body: Plan, bound: int, with_runs: bool = False
) -> Found:
    guard, main = plans.split_guard(body, universal=False)
    structure.building = main
    direct = _direct(structure, main, bound, with_runs)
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
