"""Shrinks a B-automaton by the greatest simulation that never raises a weight.

A state simulates another if it can answer each of its moves with one that is no dearer, into a
state that again simulates. Every word then costs it no more, whatever the counters hold.
"""

from collections.abc import Mapping
from dataclasses import replace

from rprs._automata.counters import bautomata
from rprs._automata.counters.annotations import minimal
from rprs._automata.counters.bautomata import BAutomaton, Moves
from rprs._automata.words.diagrams import Workshop, leaves

# The relation is quadratic in the states, so a larger automaton is left as it is.
_MOST_STATES = 150


def reduce(automaton: BAutomaton) -> BAutomaton:
    return bautomata.trim(prune(automaton, dict.fromkeys(automaton.final, 0)))


def prune(automaton: BAutomaton, kinds: Mapping[int, int]) -> BAutomaton:
    """Drop each move that a sibling is as good as. Only final states of one kind compare."""
    size, weights, rows = len(automaton.rows), automaton.weights, automaton.rows
    if size > _MOST_STATES:
        return automaton
    better = [
        {r for r in range(size) if state not in kinds or kinds[state] == kinds.get(r)}
        for state in range(size)
    ]

    def beats(ours: tuple[int, int], theirs: tuple[int, int]) -> bool:
        return ours[0] in better[theirs[0]] and weights.is_at_most(ours[1], theirs[1])

    def answers(challenges: Moves, replies: Moves) -> bool:
        automaton.alphabet.meter.spend(1 + len(challenges) * len(replies) // 4)
        return all(any(beats(reply, challenge) for reply in replies) for challenge in challenges)

    has_changed = True
    while has_changed:
        has_changed = False
        compare = Workshop(automaton.alphabet).combiner(answers)
        for state, rivals in enumerate(better):
            losers = {r for r in rivals if False in leaves(compare(rows[state], rows[r]))}
            rivals -= losers
            has_changed |= bool(losers)

    first = [min(r for r in rivals if state in better[r]) for state, rivals in enumerate(better)]

    def pruned(moves: Moves) -> Moves:
        return frozenset(minimal(sorted((first[target], w) for target, w in moves), beats))

    fewer = list(map(Workshop(automaton.alphabet).mapper(pruned), rows))
    return replace(automaton, initial=pruned(automaton.initial), rows=fewer)
