"""Cheapest runs of a B-automaton, by Dijkstra's algorithm on antichains of counter values."""

from collections.abc import Iterable, Sequence
from heapq import heappop, heappush, nlargest
from itertools import count
from operator import itemgetter
from typing import Any, NamedTuple

from rprs._automata.counters.bautomata import BAutomaton
from rprs._automata.words.diagrams import (
    NOTHING,
    PAD,
    Branch,
    Column,
    Workshop,
    columns,
    follow,
)

_MANY_SYMBOLS = 100
_ENDINGS = 3
_WEIGHT = itemgetter(1)


class Move(NamedTuple):
    column: Column | None
    """None for the move into the first state."""
    target: int
    weight: int


class CheapestRun(NamedTuple):
    cost: int
    moves: list[Move]

    @property
    def path(self) -> list[Column]:
        return [move.column for move in self.moves if move.column is not None]


_Steps = Iterable[tuple[int, Column, frozenset[tuple[int, int]]]]


def cheapest_on_word(automaton: BAutomaton, path: Sequence[Column]) -> CheapestRun | None:
    def steps(position: int, state: int) -> _Steps:
        if position == len(path):
            return ()
        return [(position + 1, path[position], follow(automaton.rows[state], dict(path[position])))]

    return _search(automaton, [0], {len(path)}, steps)


def dearer_endings(automaton: BAutomaton, path: Sequence[Column]) -> list[list[Column]]:
    """The path with other last symbols: of many, a few whose cheapest move is dearest.

    A search takes any one symbol that passes its bound, and would need a bound for each dearer one.
    """
    if not path or len(path[-1]) != 1 or automaton.alphabet.size < _MANY_SYMBOLS:
        return []
    states, ((track, _),) = {state for state, _ in automaton.initial}, path[-1]
    for column in map(dict, path[:-1]):
        states = {to for state in states for to, _ in follow(automaton.rows[state], column)}
    least: dict[int, int] = {}
    for row in [automaton.rows[state] for state in sorted(states)]:
        cases = row.cases if type(row) is Branch and row.track == track else {}
        automaton.alphabet.meter.spend(len(cases))
        for symbol, moves in cases.items():
            if moves and type(moves) is not Branch and symbol != PAD:
                weight = min(map(_WEIGHT, moves))
                least[symbol] = min(weight, least.get(symbol, weight))
    return [[*path[:-1], ((track, s),)] for s in nlargest(_ENDINGS, least, key=least.__getitem__)]


def cheapest_in_guard(automaton: BAutomaton, guard: BAutomaton) -> CheapestRun | None:
    """A cheapest run on any word that the guard accepts."""
    combine = Workshop(automaton.alphabet).combiner(
        lambda ours, theirs: (ours, theirs) if ours and theirs else (), (NOTHING, NOTHING)
    )

    def steps(place: int, state: int) -> _Steps:
        found = columns(combine(guard.rows[place], automaton.rows[state]))
        found.pop((), None)
        return [
            (target, column, moves)
            for (guard_moves, moves), column in found.items()
            for target, _ in sorted(guard_moves)
        ]

    return _search(automaton, sorted(place for place, _ in guard.initial), guard.final, steps)


def _search(automaton: BAutomaton, starts: list[int], ends: Any, steps: Any) -> CheapestRun | None:
    weights, spend = automaton.weights, automaton.alphabet.meter.spend
    arrival = count()
    queue: list[tuple[Any, ...]] = []
    settled: dict[tuple[int, int], list[int]] = {}

    def is_settled(place: int, state: int, profile: int) -> bool:
        known = settled.get((place, state), ())
        spend(len(known) // 3)
        return any([weights.is_at_most(old, profile) for old in known])

    def offer(place: int, profile: int, size: int, trail: Any, move: Move) -> None:
        profile = weights.from_zero(weights.product(profile, move.weight))
        if not is_settled(place, move.target, profile):
            rank = (weights.peak(profile), size, profile, next(arrival))
            heappush(queue, (*rank, place, (trail, move)))

    for place in starts:
        for state, weight in sorted(automaton.initial):
            offer(place, weights.unit, 0, None, Move(None, state, weight))
    while queue:
        cost, size, profile, _, place, trail = heappop(queue)
        state = trail[1].target
        if is_settled(place, state, profile):
            continue
        if place in ends and state in automaton.final:
            moves = []
            while trail:
                trail, move = trail
                moves.append(move)
            return CheapestRun(cost, moves[::-1])
        settled.setdefault((place, state), []).append(profile)
        for following, column, options in steps(place, state):
            spend(4 * len(options) + 2)
            for target, weight in options:
                offer(following, profile, size + len(column), trail, Move(column, target, weight))
    return None
