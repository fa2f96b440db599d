"""Words for a sentence's outermost quantifiers, found without building its whole automaton."""

from collections.abc import Collection
from typing import NamedTuple

from rprs._automata import bautomata, dfa
from rprs._automata.antichains import CounterexampleSearch
from rprs._automata.cheapest import cheapest_in_guard, cheapest_on_word
from rprs._automata.diagrams import Column
from rprs._automata.thresholds import Threshold
from rprs._logic import plans
from rprs._logic.first_order import (
    bound_of,
    evaluate,
    guard_automaton,
    is_bautomaton,
    padded_well,
    threshold_of,
)
from rprs._logic.plans import Plan
from rprs._logic.structure import Structure

_MOST_COSTED = 48


class Found(NamedTuple):
    path: list[Column] | None
    cost: int | None = None
    """The body's cost on some word, or a lower bound for it, where that came cheaply."""
    skipped: int = 0
    """How many columns the path leaves out; only a search that is not for the shortest does."""


def _atom(plan: Plan) -> plans.Reaches | plans.Relates | None:
    return plan if isinstance(plan, plans.Reaches | plans.Relates) and is_bautomaton(plan) else None


class _Hunt:
    """An antichain search, kept while it is unfinished so that it can be resumed."""

    def __init__(self, search: CounterexampleSearch, threshold: Threshold, horizon: int | None):
        self.search: CounterexampleSearch | None = search
        self.automaton = threshold.automaton
        self.horizon = horizon
        self.paths: list[list[Column]] = []
        self.skipped = 0


def counterexample(
    structure: Structure, tracks: Collection[int], body: Plan, bound: int, shortest: bool
) -> Found:
    """Words on which the body exceeds the bound. `cost` is a lower bound for its supremum."""
    guard, main = plans.split_guard(body, universal=True)
    atom = _atom(main)
    if atom is None and not (isinstance(main, plans.Block) and not main.universal):
        failing = dfa.complement(evaluate(structure, body, bound))
        return Found(dfa.shortest_accepted(padded_well(failing, tracks)))

    def begin() -> _Hunt:
        allowed = guard_automaton(structure, guard, tracks)
        if isinstance(main, plans.Block):
            inner = padded_well(evaluate(structure, main.body, bound), [main.track])
            projected = bautomata.infimum(bautomata.of_dfa(inner, structure.plain), [main.track])
            threshold, horizon = Threshold(projected, 0), None
        else:
            assert atom is not None
            threshold, horizon = threshold_of(structure, atom, bound)
        return _Hunt(CounterexampleSearch(allowed, threshold, shortest), threshold, horizon)

    structure.building = main
    hunt = structure.memo(("hunt", frozenset(tracks), body, bound, shortest), begin)
    if hunt.search:
        structure.building = main
        hunt.paths, hunt.skipped, hunt.search = hunt.search.run(), hunt.search.skipped, None
    if not hunt.paths:
        return Found(None)
    if shortest or atom is None or not atom.has_cost:
        return Found(hunt.paths[0], None, hunt.skipped)
    costs = [bound + 1]
    for path in hunt.paths[:: 1 + len(hunt.paths) // _MOST_COSTED]:
        run = cheapest_on_word(hunt.automaton, path)
        beyond = [] if hunt.horizon is None else [hunt.horizon + 1]
        costs.append(min(beyond + ([run.cost] if run else []), default=0))
    return Found(hunt.paths[0], max(costs), hunt.skipped)


def example(structure: Structure, tracks: Collection[int], body: Plan, bound: int) -> Found:
    """Words on which the body stays within the bound.

    With words, `cost` is the body's infimum. Without, it is a lower bound for that.
    """
    guard, main = plans.split_guard(body, universal=False)
    atom = _atom(main)
    if atom is None:
        return Found(dfa.shortest_accepted(padded_well(evaluate(structure, body, bound), tracks)))
    structure.building = main
    own = bound_of(atom, bound)
    automaton, horizon = structure.automaton(atom, own, structure.plain if own is None else None)
    allowed = guard_automaton(structure, guard, tracks)
    run = structure.memo(
        ("cheapest", atom, allowed, horizon), lambda: cheapest_in_guard(automaton, allowed)
    )
    if run and (own is None or run.cost <= own):
        return Found(run.path, run.cost if atom.has_cost else None)
    known = [run.cost] if run else []
    least = min(known if horizon is None else [*known, horizon + 1], default=None)
    return Found(None, least if atom.has_cost else None)
