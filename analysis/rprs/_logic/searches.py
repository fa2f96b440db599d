"""Words for a sentence's outermost quantifiers, from whichever way to them ends first.

Automata answer every sentence. Three shapes have a second way, which takes turns with them: one
`->*` from a set into a set, variables over finite sets, and one-sided runs among relations.
"""

from collections.abc import Callable, Collection
from functools import partial
from math import inf
from typing import NamedTuple

from rprs._automata.meter import Race
from rprs._automata.words.diagrams import Word, columns_of
from rprs._automata.words.languages import Language
from rprs._logic import hunts, plans
from rprs._logic.enumeration import Enumeration
from rprs._logic.first_order import bound_of, guard_language
from rprs._logic.forward import Forward
from rprs._logic.hunts import Found
from rprs._logic.plans import Plan
from rprs._logic.structure import Structure
from rprs._pushdown.pumping import Pumped

_MOST_GUARD_EDGES = 16
_FIRST_TURN = 50_000
_WORK_PER_RULE = 100
_MANY_RULES = 100
_HIGH_BOUND = 32
_LEADING_SHARE = 24


class _FromStarts(NamedTuple):
    """A body that is one `->*` from a set into a set."""

    forward: Forward
    starts: Language
    track: int
    atom: plans.Reaches

    def found(self, word: Word | None, cost: int | None) -> Found:
        path = None if word is None else columns_of({self.track: word})
        return Found(path, cost if self.atom.has_cost else None)


def _from_starts(
    structure: Structure, tracks: Collection[int], body: Plan, universal: bool
) -> _FromStarts | None:
    guard, main = plans.split_guard(body, universal)
    if not isinstance(main, plans.Reaches) or main.backward or main.free != set(tracks):
        return None
    # Any other guard may be hard to determinise.
    if not all(map(_is_plain, plans.parts_of(guard, True))):
        return None
    forward = Forward(structure, main.language, main.via)
    return _FromStarts(forward, guard_language(structure, guard), min(tracks), main)


def _is_plain(guard: Plan) -> bool:
    if isinstance(guard, plans.Relates):
        return guard.level is None and len(guard.relation.edges) <= _MOST_GUARD_EDGES
    return isinstance(guard.body if isinstance(guard, plans.Not) else guard, plans.InSet)


def _enumerated(
    structure: Structure, universal: bool, tracks: Collection[int], body: Plan, bound: int
) -> Found | None:
    records = structure.memo(
        ("enumeration", universal, tuple(tracks), body),
        lambda: Enumeration(structure, universal, tracks, body),
    ).records()
    if records is None:
        return None
    if universal:
        chosen = next((record for record in records if record.value > bound), None)
    else:
        chosen = records[-1] if records and records[-1].value <= bound else None
    has_value = body.has_cost and records and records[-1].value < inf
    return Found(chosen and columns_of(chosen.words), int(records[-1].value) if has_value else None)


def _with_second_way(
    structure: Structure,
    universal: bool,
    tracks: Collection[int],
    body: Plan,
    bound: int,
    by_automata: Callable[..., Found],
) -> Found:
    main, size = plans.split_guard(body, universal)[1], len(structure.system.rules)
    second: Callable[[], Found | None]
    if body.has_steps and tracks:
        second = partial(_enumerated, structure, universal, tracks, body, bound)
        shares = (1, _LEADING_SHARE) if size >= _MANY_RULES else (3, 2)
    elif bound >= _HIGH_BOUND and main.measures_runs and hunts.is_small_product(main):
        # Determinising counts up to the bound, and one product of all the atoms does not.
        second, shares = partial(by_automata, with_runs=True), (3, 2)
    else:
        return by_automata()
    turn = _FIRST_TURN + _WORK_PER_RULE * size
    key = "race", universal, frozenset(tracks), body
    return structure.memo(key, lambda: Race(structure.meter, turn, shares)).run(by_automata, second)


def growing(structure: Structure, tracks: Collection[int], body: Plan) -> Pumped | None:
    """A family on which earlier calls of `counterexample` have proven the body unbounded."""
    own = _from_starts(structure, tracks, body, True)
    return own.forward.growing(own.starts) if own and own.atom.has_cost else None


def counterexample(
    structure: Structure, tracks: Collection[int], body: Plan, bound: int, shortest: bool
) -> Found:
    """Words on which the body exceeds the bound. `cost` is a lower bound for its supremum."""
    by_automata = partial(hunts.counterexample, structure, tracks, body, bound, shortest)
    if not (own := _from_starts(structure, tracks, body, True)):
        return _with_second_way(structure, True, tracks, body, bound, by_automata)

    def forward() -> Found:
        structure.building = own.atom
        limit = bound_of(own.atom, bound) or 0
        return own.found(*own.forward.exceeding(own.starts, own.atom.level, limit, shortest))

    return own.forward.race(own.starts, forward, by_automata)


def example(structure: Structure, tracks: Collection[int], body: Plan, bound: int) -> Found:
    """Words on which the body stays within the bound.

    With words, `cost` is the body's infimum. Without, it is a lower bound for that.
    """
    by_automata = partial(hunts.example, structure, tracks, body, bound)
    if not (own := _from_starts(structure, tracks, body, False)):
        return _with_second_way(structure, False, tracks, body, bound, by_automata)

    def forward() -> Found | None:
        structure.building = own.atom
        found = own.forward.cheapest(own.starts, own.atom.level, bound_of(own.atom, bound) or 0)
        return found and own.found(*found)

    return own.forward.race(own.forward.explored_with(own.starts), forward, by_automata, True)
