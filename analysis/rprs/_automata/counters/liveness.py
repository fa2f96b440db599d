"""Where a counter's value cannot matter: it must be zero there, or it never grows again."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from rprs._automata import graphs
from rprs._automata.counters import bautomata
from rprs._automata.counters.bautomata import BAutomaton, Moves
from rprs._automata.counters.profiles import CounterProfile, NumberedOp
from rprs._automata.words.diagrams import NOTHING, Workshop, leaves

START = -1
"""In place of a source state, for the initial moves."""


class Liveness:
    def __init__(self, automaton: BAutomaton) -> None:
        self._automaton = automaton
        self._weights = weights = automaton.weights
        moves = [NOTHING.union(*leaves(row)) for row in automaton.rows]
        predecessors = graphs.reverse(automaton.successors)
        self._may_hold: list[set[int]] = []
        self._may_grow: list[set[int]] = []
        for counter in range(weights.count):
            profiles = [
                (state, target, weights.unpack(weight)[counter])
                for state, own in (*enumerate(moves), (START, automaton.initial))
                for target, weight in own
            ]
            filled = [target for _, target, profile in profiles if profile.after]
            adding = [state for state, _, profile in profiles if profile.before and state != START]
            self._may_hold.append(graphs.reachable(automaton.successors, filled))
            self._may_grow.append(graphs.reachable(predecessors, adding))

    def held_at(self, states: Iterable[int]) -> set[int]:
        """The counters that may be above zero in one of these states."""
        return {counter for counter, at in enumerate(self._may_hold) if not at.isdisjoint(states)}

    def _rewritten(self, change: Callable[[int, int, int], int]) -> BAutomaton:
        def moves_from(state: int, moves: Moves) -> Moves:
            changed = [(target, change(state, target, weight)) for target, weight in moves]
            return bautomata.cheapest_moves(changed, self._weights)

        mapper = Workshop(self._automaton.alphabet).mapper
        rows = [mapper(partial(moves_from, s))(row) for s, row in enumerate(self._automaton.rows)]
        return replace(
            self._automaton, rows=rows, initial=moves_from(START, self._automaton.initial)
        )

    def normalised(self) -> BAutomaton:
        """The same function, with a reset wherever one is free, so that more weights compare."""

        def change(state: int, target: int, weight: int) -> int:
            counters = []
            for counter, (resets, before, after) in enumerate(self._weights.unpack(weight)):
                holds, grows = state in self._may_hold[counter], target in self._may_grow[counter]
                resets = resets or not (holds and grows)
                counters.append(CounterProfile(resets, before * holds, after * grows))
            return self._weights.pack(self._weights.peak(weight), counters)

        return self._rewritten(change)


def without_needless_resets(
    edges: list[tuple[int, int, list[NumberedOp]]], size: int, counters: int
) -> None:
    """Drop, in place, the resets before a counter's first increment and after its last."""
    successors: list[list[int]] = [[] for _ in range(size)]
    for source, target, _ in edges:
        successors[source].append(target)
    predecessors = graphs.reverse(successors)
    for counter in range(counters):
        raising = [edge for edge in edges if any(op[:2] == ("inc", counter) for op in edge[2])]
        filled = [
            to for _, to, ops in raising if [op for op in ops if op[1] == counter][-1][0] == "inc"
        ]
        may_hold = graphs.reachable(successors, filled)
        may_grow = graphs.reachable(predecessors, [source for source, _, _ in raising])
        for source, target, ops in edges:
            places = [index for index, op in enumerate(ops) if op[:2] == ("inc", counter)]
            first = -1 if source in may_hold else min(places, default=len(ops))
            last = len(ops) if target in may_grow else max(places, default=-1)
            ops[:] = [
                op for i, op in enumerate(ops) if op[:2] != ("reset", counter) or first < i < last
            ]
