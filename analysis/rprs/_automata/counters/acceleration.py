"""Repeats a loop very often at once, so that a search need not count up to a large bound."""

from collections.abc import Sequence

from rprs._automata.counters.bautomata import Moves, cheapest_moves
from rprs._automata.counters.thresholds import Entries, Threshold
from rprs._automata.words.dfa import Numbering
from rprs._automata.words.diagrams import Column, follow

# Counters that trade off double the antichains with each squaring, and then nothing is gained.
_MOST_MOVES = 400


def repeated(threshold: Threshold, entries: Entries, loop: Sequence[Column]) -> tuple[Entries, int]:
    """The entries after the loop has been read until they stop changing, and how often that is."""
    automaton = threshold.automaton
    weights, shift = automaton.weights, threshold.shift

    def then(moves: Moves, following: Sequence[Moves] | dict[int, Moves]) -> Moves:
        joined = [
            (target, weights.product(first, second))
            for state, first in moves
            for target, second in following[state]
            if weights.peak(second) <= threshold.bound
        ]
        automaton.alphabet.meter.spend(2 * len(joined) + 1)
        return cheapest_moves([m for m in joined if weights.peak(m[1]) <= threshold.bound], weights)

    letters = [[follow(row, dict(column)) for row in automaton.rows] for column in loop]
    states: Numbering[int] = Numbering()
    for entry in entries:
        states(entry >> shift)
    power: dict[int, Moves] = {}
    for state in states.keys:
        moves = frozenset([(state, weights.unit)])
        for letter in letters:
            moves = then(moves, letter)
        power[state] = moves
        for target, _ in moves:
            states(target)

    times = 0
    for doubling in range(threshold.bound.bit_length() + 1):
        steps = [threshold.after(e & weights.vector_mask, power[e >> shift]) for e in entries]
        reached = threshold.prune(frozenset[int]().union(*steps))
        if reached == entries:
            break
        entries, times = reached, times + (1 << doubling)
        if sum(map(len, power.values())) > _MOST_MOVES:
            break
        power = {state: then(moves, power) for state, moves in power.items()}
    return entries, times
