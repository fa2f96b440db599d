"""Deterministic automata over columns, and first-order logic on them.

Words are aligned on the right. An automaton for a relation ignores all-padding columns in front,
and may do anything on a track that has padding after a symbol: quantifiers rule those out.
"""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, Generic, TypeVar

from rprs._automata.words.diagrams import (
    NOTHING,
    PAD,
    Alphabet,
    Column,
    Diagram,
    Workshop,
    columns,
    follow,
    leaves,
)
from rprs._automata.words.refinement import refine

K = TypeVar("K", bound=Hashable)


class Numbering(Generic[K]):
    """Numbers values as they turn up. Iterating over `keys` sees those added meanwhile."""

    def __init__(self) -> None:
        self.keys: list[K] = []
        self._numbers: dict[K, int] = {}

    def __call__(self, key: K) -> int:
        number = self._numbers.get(key)
        if number is None:
            number = self._numbers[key] = len(self.keys)
            self.keys.append(key)
        return number


class Dfa:
    """Starts in state 0. A state accepts if its colour is truthy."""

    def __init__(self, alphabet: Alphabet, rows: list[Diagram], colours: Sequence[Any]) -> None:
        self.alphabet = alphabet
        self.rows = rows
        self.colours = colours

    @cached_property
    def dead(self) -> int | None:
        """The rejecting sink. In a minimal automaton, every other state can still accept."""
        return self._sink(False)

    @cached_property
    def full(self) -> int | None:
        return self._sink(True)

    def _sink(self, accepts: bool) -> int | None:
        sinks = (state for state, row in enumerate(self.rows) if row == state)
        return next((state for state in sinks if bool(self.colours[state]) == accepts), None)


def constant(alphabet: Alphabet, holds: bool) -> Dfa:
    return Dfa(alphabet, [0], [holds])


def equality(alphabet: Alphabet, first: int, second: int) -> Dfa:
    return Dfa(alphabet, [Workshop(alphabet).equal_on(first, second, 0, 1), 1], [True, False])


def well_padded(alphabet: Alphabet, track: int) -> Dfa:
    branch = Workshop(alphabet).branch
    rows = [branch(track, {PAD: 0}, 1), branch(track, {PAD: 2}, 1), 2]
    return minimise(Dfa(alphabet, rows, [True, True, False]))


def padded_well(dfa: Dfa, tracks: Iterable[int]) -> Dfa:
    """Reject what is not a word on one of these tracks."""
    for track in tracks:
        dfa = minimise(product(dfa, well_padded(dfa.alphabet, track), conjunctive=True))
    return dfa


def complement(dfa: Dfa) -> Dfa:
    return Dfa(dfa.alphabet, dfa.rows, [not colour for colour in dfa.colours])


def minimise(dfa: Dfa) -> Dfa:
    successors = [leaves(row) for row in dfa.rows]
    blocks = refine(dfa.alphabet, dfa.rows, dfa.colours, successors, lambda leaf, to: to[leaf])
    representatives = {block: state for state, block in enumerate(blocks)}
    number: Numbering[int] = Numbering()
    number(blocks[0])
    relabel = Workshop(dfa.alphabet).mapper(lambda leaf: number(blocks[leaf]))
    rows = [relabel(dfa.rows[representatives[block]]) for block in number.keys]
    return Dfa(dfa.alphabet, rows, [dfa.colours[representatives[block]] for block in number.keys])


def product(first: Dfa, second: Dfa, conjunctive: bool) -> Dfa:
    """The intersection or the union, not yet minimal."""
    decided = (first.dead, second.dead) if conjunctive else (first.full, second.full)
    number: Numbering[tuple[int, int] | None] = Numbering()

    def join(left: int, right: int) -> int:
        return number(None if left == decided[0] or right == decided[1] else (left, right))

    join(0, 0)
    combine = Workshop(first.alphabet).combiner(join, decided)
    rows, colours = [], []
    for state, pair in enumerate(number.keys):
        if pair is None:
            rows.append(state)
            colours.append(not conjunctive)
        else:
            rows.append(combine(first.rows[pair[0]], second.rows[pair[1]]))
            left, right = first.colours[pair[0]], second.colours[pair[1]]
            colours.append(left and right if conjunctive else left or right)
    return Dfa(first.alphabet, rows, colours)


def determinise(
    alphabet: Alphabet,
    start: frozenset[K],
    row_of: Callable[[K], Diagram],
    colour_of: Callable[[frozenset[K]], Hashable],
    prune: Callable[[frozenset[K]], frozenset[K]] = frozenset,
) -> Dfa:
    """The subset construction, minimised. The leaves of a row are sets of states."""
    number: Numbering[frozenset[K]] = Numbering()
    number(prune(start))
    unite = Workshop(alphabet).uniter(lambda states: number(prune(states)))
    known: dict[K, Diagram] = {}
    rows = []
    for states in number.keys:
        for state in states:
            if state not in known:
                known[state] = row_of(state)
        rows.append(unite(frozenset([known[state] for state in states])))
    return minimise(Dfa(alphabet, rows, [colour_of(states) for states in number.keys]))


def determinise_within(
    domain: Dfa,
    start: frozenset[K],
    row_of: Callable[[K], Diagram],
    colour_of: Callable[[frozenset[K]], Hashable],
    prune: Callable[[frozenset[K]], frozenset[K]],
) -> Dfa:
    """Like `determinise`, but a word that cannot stay in the domain leads to the empty set."""

    def placed(place: int, states: frozenset[K]) -> frozenset[tuple[int, K]]:
        return NOTHING if place == domain.dead else frozenset([(place, each) for each in states])

    def own(pairs: frozenset[tuple[int, K]]) -> frozenset[K]:
        return frozenset([state for _, state in pairs])

    combine = Workshop(domain.alphabet).combiner(placed, (domain.dead, NOTHING))
    return determinise(
        domain.alphabet,
        placed(0, start),
        lambda pair: combine(domain.rows[pair[0]], row_of(pair[1])),
        lambda pairs: colour_of(own(pairs)),
        lambda pairs: pairs and placed(next(iter(pairs))[0], prune(own(pairs))),
    )


def project(dfa: Dfa, tracks: Collection[int]) -> Dfa:
    """`exists`. The automaton must reject ill-padded words on these tracks."""
    workshop = Workshop(dfa.alphabet)
    as_sets = workshop.mapper(lambda state: NOTHING if state == dfa.dead else frozenset([state]))
    hide = workshop.uniter(hidden=tracks)
    rows = [hide(frozenset([as_sets(row)])) for row in dfa.rows]
    # The hidden words may be the longest, so they can start before the first visible column.
    start: Numbering[int] = Numbering()
    start(0)
    for state in start.keys:
        for target in follow(rows[state], {}):
            start(target)
    accepting = frozenset(state for state, colour in enumerate(dfa.colours) if colour)
    return determinise(
        dfa.alphabet,
        frozenset(start.keys),
        rows.__getitem__,
        lambda states: not accepting.isdisjoint(states),
    )


Trail = tuple["Trail", Column] | None
"""A path as a linked list, last column first."""


def unroll(trail: Trail) -> list[Column]:
    path = []
    while trail is not None:
        trail, column = trail
        path.append(column)
    return path[::-1]


def shortest_accepted(dfa: Dfa) -> list[Column] | None:
    """An accepted path with the fewest columns, and among those with the fewest symbols."""
    layer: dict[int, tuple[int, Trail]] = {0: (0, None)}
    seen = {0}
    while layer:
        ranked = sorted(layer.items(), key=lambda entry: entry[1][0])
        layer = {}
        for state, (size, trail) in ranked:
            if dfa.colours[state]:
                return unroll(trail)
            for target, column in columns(dfa.rows[state]).items():
                dfa.alphabet.meter.spend(2)
                longer = size + len(column)
                if target not in seen and (target not in layer or longer < layer[target][0]):
                    layer[target] = (longer, (trail, column))
        seen.update(layer)
    return None
