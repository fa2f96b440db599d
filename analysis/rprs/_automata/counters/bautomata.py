"""B-automata over columns: the value of a word is the least peak of an accepting run.

With no counters, one is a plain nondeterministic automaton. Like a `Dfa`, each ignores all-padding
columns in front.
"""

from collections import deque
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import Any, TypeVar

from rprs._automata import graphs
from rprs._automata.counters.annotations import minimal
from rprs._automata.counters.profiles import Actions, Profiles
from rprs._automata.words.dfa import Dfa, Numbering
from rprs._automata.words.diagrams import (
    NOTHING,
    Alphabet,
    Diagram,
    Workshop,
    follow,
    leaves,
    on_track,
)
from rprs._automata.words.refinement import refine

K = TypeVar("K", bound=Hashable)
Moves = frozenset[tuple[int, int]]
"""Pairs of a target state and a weight: the leaves of a row."""


@dataclass(frozen=True, eq=False)
class BAutomaton:
    alphabet: Alphabet
    weights: Profiles
    initial: Moves
    final: frozenset[int]
    rows: Sequence[Diagram]

    @cached_property
    def successors(self) -> list[set[int]]:
        return [{target for target, _ in NOTHING.union(*leaves(row))} for row in self.rows]

    def on_track(self, track: int) -> "BAutomaton":
        """Move an automaton that reads a single track."""
        rows = [on_track(row, track) for row in self.rows]
        return BAutomaton(self.alphabet, self.weights, self.initial, self.final, rows)


def cheapest_moves(moves: Iterable[tuple[K, int]], weights: Profiles) -> frozenset[tuple[K, int]]:
    """Drop each move for which another has the same target and a smaller weight."""
    distinct = frozenset(moves)
    by_target: dict[K, list[int]] = {}
    for target, weight in distinct:
        by_target.setdefault(target, []).append(weight)
    if len(by_target) == len(distinct):
        return distinct
    return frozenset(
        (target, weight)
        for target, options in by_target.items()
        for weight in minimal(sorted(options), weights.is_at_most)
    )


def explore(
    alphabet: Alphabet,
    weights: Profiles,
    initial: Iterable[tuple[K, int]],
    row_of: Callable[[K], Diagram],
    is_final: Callable[[K], bool],
) -> tuple[BAutomaton, list[K]]:
    """The reachable part of an automaton whose states are any values, and those values."""
    number: Numbering[K] = Numbering()

    def numbered(moves: Iterable[tuple[K, int]]) -> Moves:
        listed = [(number(key), weight) for key, weight in moves]
        alphabet.meter.spend(len(listed))
        return cheapest_moves(listed, weights)

    start = numbered(initial)
    relabel = Workshop(alphabet).mapper(numbered)
    rows = [relabel(row_of(key)) for key in number.keys]
    final = frozenset(state for state, key in enumerate(number.keys) if is_final(key))
    return BAutomaton(alphabet, weights, start, final, rows), number.keys


def with_padding(automaton: BAutomaton, tracks: Collection[int]) -> BAutomaton:
    """Let an automaton that starts at its first real column wait through all-padding ones."""
    waiting = len(automaton.rows)
    start = automaton.initial | {(waiting, automaton.weights.unit)}
    rows = [*automaton.rows, Workshop(automaton.alphabet).all_padding(tracks, start, NOTHING)]
    return BAutomaton(automaton.alphabet, automaton.weights, start, automaton.final, rows)


def of_dfa(dfa: Dfa, weights: Profiles) -> BAutomaton:
    def moves(state: int) -> Moves:
        return NOTHING if state == dfa.dead else frozenset([(state, weights.unit)])

    relabel = Workshop(dfa.alphabet).mapper(moves)
    final = frozenset(state for state, colour in enumerate(dfa.colours) if colour)
    return BAutomaton(dfa.alphabet, weights, moves(0), final, [relabel(row) for row in dfa.rows])


def reweigh(automaton: BAutomaton, weights: Profiles, change: Callable[[int], int]) -> BAutomaton:
    changed, cheapest = cache(change), cache(partial(cheapest_moves, weights=weights))

    def convert(moves: Moves) -> Moves:
        automaton.alphabet.meter.spend(len(moves) // 2)
        return cheapest(frozenset([(target, changed(weight)) for target, weight in moves]))

    relabel = Workshop(automaton.alphabet).mapper(convert)
    rows = [relabel(row) for row in automaton.rows]
    return BAutomaton(
        automaton.alphabet, weights, convert(automaton.initial), automaton.final, rows
    )


def adopt(automaton: BAutomaton, weights: Profiles, offset: int = 0) -> BAutomaton:
    """The same automaton with weights of another monoid, on the counters from `offset` on."""
    source = automaton.weights
    if source is weights:
        return automaton
    if not weights.count:
        forget = Workshop(automaton.alphabet).mapper(
            lambda moves: frozenset([(to, 0) for to, _ in moves])
        )
        rows = [forget(row) for row in automaton.rows]
        return BAutomaton(
            automaton.alphabet, weights, forget(automaton.initial), automaton.final, rows
        )
    return reweigh(automaton, weights, lambda weight: weights.adopt(weight, source, offset))


def _wider(first: BAutomaton, second: BAutomaton) -> Profiles:
    return first.weights if first.weights.count >= second.weights.count else second.weights


def pairing(weights: Profiles, alphabet: Alphabet) -> Callable[[Moves, Moves], frozenset[Any]]:
    """Takes one move of each of two automata at once."""

    def pair(ours: Moves, theirs: Moves) -> frozenset[Any]:
        alphabet.meter.spend(len(ours) * len(theirs))
        product = weights.product
        return frozenset([((p, q), product(v, w)) for p, v in ours for q, w in theirs])

    return pair


def maximum(first: BAutomaton, second: BAutomaton) -> BAutomaton:
    """`and`: the product, on disjoint counters."""
    weights = _wider(first, second).with_count(first.weights.count + second.weights.count)
    left, right = adopt(first, weights), adopt(second, weights, first.weights.count)
    pair = pairing(weights, first.alphabet)
    combine = Workshop(first.alphabet).combiner(pair, (NOTHING, NOTHING))
    return explore(
        first.alphabet,
        weights,
        pair(left.initial, right.initial),
        lambda states: combine(left.rows[states[0]], right.rows[states[1]]),
        lambda states: states[0] in left.final and states[1] in right.final,
    )[0]


def minimum(first: BAutomaton, second: BAutomaton) -> BAutomaton:
    """`or`: the disjoint union."""
    weights = _wider(first, second)
    left, right, shift = adopt(first, weights), adopt(second, weights), len(first.rows)

    def shifted(moves: Moves) -> Moves:
        return frozenset([(target + shift, weight) for target, weight in moves])

    rows = [*left.rows, *map(Workshop(first.alphabet).mapper(shifted), right.rows)]
    final = left.final | {state + shift for state in right.final}
    return BAutomaton(first.alphabet, weights, left.initial | shifted(right.initial), final, rows)


def close(
    start: Iterable[tuple[K, int]],
    moves_of: Callable[[K], Iterable[tuple[K, int]]],
    weights: Profiles,
    alphabet: Alphabet,
) -> frozenset[tuple[K, int]]:
    """Extend moves by any number of further ones, and keep the cheapest."""
    kept: dict[K, list[int]] = {}
    pending = deque(start)
    while pending:
        state, weight = pending.popleft()
        options = kept.setdefault(state, [])
        alphabet.meter.spend(1 + len(options) // 4)
        if not any(weights.is_at_most(old, weight) for old in options):
            options.append(weight)
            pending += [(target, weights.product(weight, w)) for target, w in moves_of(state)]
    return cheapest_moves([(state, w) for state in kept for w in kept[state]], weights)


def infimum(automaton: BAutomaton, tracks: Collection[int]) -> BAutomaton:
    """`exists`. The automaton must reject ill-padded words on these tracks.

    What a hidden word costs before the first visible column goes into the initial weights. The
    paper drops it, which keeps boundedness but not values.
    """
    weights, alphabet = automaton.weights, automaton.alphabet
    hide = Workshop(alphabet).uniter(lambda moves: cheapest_moves(moves, weights), tracks)
    rows = [hide(frozenset([row])) for row in automaton.rows]
    start = close(automaton.initial, lambda state: follow(rows[state], {}), weights, alphabet)
    return BAutomaton(alphabet, weights, start, automaton.final, rows)


def useful_states(automaton: BAutomaton) -> set[int]:
    forward = graphs.reachable(automaton.successors, [state for state, _ in automaton.initial])
    return forward & graphs.reachable(graphs.reverse(automaton.successors), automaton.final)


def _renamed(automaton: BAutomaton, names: dict[int, int]) -> BAutomaton:
    """Merge the states that get one name, and drop those that get none."""
    representatives = {name: state for state, name in names.items()}

    def rename(moves: Moves) -> list[tuple[int, int]]:
        return sorted((names[target], weight) for target, weight in moves if target in names)

    relabel = Workshop(automaton.alphabet).mapper(lambda moves: tuple(rename(moves)))
    return explore(
        automaton.alphabet,
        automaton.weights,
        rename(automaton.initial),
        lambda name: relabel(automaton.rows[representatives[name]]),
        lambda name: representatives[name] in automaton.final,
    )[0]


def trim(automaton: BAutomaton) -> BAutomaton:
    useful = useful_states(automaton)
    if len(useful) == len(automaton.rows):
        return automaton
    return _renamed(automaton, {state: state for state in useful})


def quotient(automaton: BAutomaton) -> BAutomaton:
    """Trim, and merge bisimilar states."""
    automaton = trim(automaton)

    def relabel(moves: Moves, blocks: list[int]) -> Moves:
        automaton.alphabet.meter.spend(len(moves) // 2)
        return frozenset([(blocks[target], weight) for target, weight in moves])

    colours = [state in automaton.final for state in range(len(automaton.rows))]
    blocks = refine(automaton.alphabet, automaton.rows, colours, automaton.successors, relabel)
    if len(set(blocks)) == len(blocks):
        return automaton
    first_of: dict[int, int] = {}
    return _renamed(automaton, {s: first_of.setdefault(b, s) for s, b in enumerate(blocks)})


def without_idle_counters(automaton: BAutomaton) -> BAutomaton:
    """Drop the counters that nothing increments."""
    weights = automaton.weights
    moves = automaton.initial.union(*[leaf for row in automaton.rows for leaf in leaves(row)])
    used = {weight for _, weight in moves}
    busy = sorted({c for w in used for kind, c, _ in weights.to_ops(w) if kind == "inc"})
    if len(busy) == weights.count:
        return automaton
    fewer = weights.with_count(len(busy))

    def select(weight: int) -> int:
        counters = weights.unpack(weight)
        return fewer.pack(weights.peak(weight), [counters[index] for index in busy])

    return reweigh(automaton, fewer, select)


def keeping(automaton: BAutomaton, counters: Iterable[int]) -> BAutomaton:
    """An automaton on actions, in which every move resets all counters but these."""
    weights = automaton.weights
    if not isinstance(weights, Actions):
        return automaton
    mask = sum(1 << weights.width * counter for counter in counters)

    def masked(moves: Moves) -> Moves:
        return cheapest_moves(
            [(to, weights.resetting_all_but(w, mask)) for to, w in moves], weights
        )

    rows = list(map(Workshop(automaton.alphabet).mapper(masked), automaton.rows))
    return BAutomaton(automaton.alphabet, weights, masked(automaton.initial), automaton.final, rows)
