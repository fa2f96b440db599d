"""A B-automaton that is bounded on the same sets as a stabilisation monoid's function.

It guesses a factorisation of its word. A node has letters and blocks as children, and counts them
on the counter of its level. A block has any number of nodes, none harder than an idempotent e, and
takes the value e♯. The root must not be large. Any accepted word with low counters has a low value;
by Simon's theorem, some height gives the converse, and the product of the two monoids tells which.
"""

from collections.abc import Collection, Iterator
from functools import cache
from itertools import count
from typing import Any

from rprs._automata.counters import bautomata
from rprs._automata.counters.bautomata import BAutomaton
from rprs._automata.counters.profiles import Profiles
from rprs._automata.monoids.matrices import Matrices
from rprs._automata.monoids.quantifiers import Quantifier
from rprs._automata.monoids.stabilisation import Excess, Monoid
from rprs._automata.words.dfa import Dfa, Numbering
from rprs._automata.words.diagrams import NOTHING, Diagram, Workshop, leaves

_Frame = tuple[int, int | None]
"""An open block: its idempotent, and the value of its current node, if that has begun."""
_State = tuple[int, int, tuple[_Frame, ...]]
"""The state of the shape, the prefix read so far, and the open blocks."""


def equivalent_automaton(
    monoid: Monoid, shape: Dfa, tracks: Collection[int], plain: Profiles
) -> BAutomaton:
    """`shape` accepts the words that matter, and has no cycles but loops at one state."""
    guard = bautomata.of_dfa(shape, plain)
    for height in count(1):
        automaton = bautomata.quotient(_guessing(monoid, shape, plain.with_count(height + 1)))
        excess = Quantifier(Excess(Matrices(automaton), monoid), True, guard, tracks)
        if excess.is_bounded():
            break
    return automaton


def _generated(monoid: Monoid, letters: set[int]) -> list[int]:
    number: Numbering[int] = Numbering()
    for letter in sorted(letters):
        number(letter)
    for index, element in enumerate(number.keys):
        monoid.spend(2 * index)
        number(monoid.sharp(element))
        for other in number.keys[: index + 1]:
            number(monoid.product(element, other))
            number(monoid.product(other, element))
    return number.keys


def _guessing(monoid: Monoid, shape: Dfa, weights: Profiles) -> BAutomaton:
    alphabet, height = monoid.alphabet, weights.count - 1
    workshop = Workshop(alphabet)
    combine = workshop.combiner(lambda to, element: () if to == shape.dead else (to, element))
    letters = [combine(row, monoid.letters) for row in shape.rows]
    counting = [weights.of_ops([("inc", level, 1)]) for level in range(height + 1)]
    resetting = [weights.of_ops([("reset", level, 1)]) for level in range(height + 1)]

    @cache
    def elements(place: int) -> list[int]:
        return _generated(
            monoid, {leaf[1] for leaf in leaves(letters[place]) if leaf[:1] == (place,)}
        )

    @cache
    def idempotents(place: int) -> list[int]:
        return [e for e in elements(place) if monoid.product(e, e) == e]

    @cache
    def can_finish(place: int, value: int, idempotent: int) -> bool:
        monoid.spend(len(elements(place)))
        ends = (monoid.product(value, rest) for rest in elements(place))
        return monoid.is_harder(idempotent, value) or any(
            monoid.is_harder(idempotent, e) for e in ends
        )

    def extended(state: _State, element: int) -> list[tuple[_State, int]]:
        """Give the innermost node one more child."""
        place, prefix, frames = state
        if not frames:
            return [((place, monoid.advance(prefix, element), ()), counting[0])]
        idempotent, value = frames[-1]
        value = element if value is None else monoid.product(value, element)
        if not can_finish(place, value, idempotent):
            return []
        return [((place, prefix, (*frames[:-1], (idempotent, value))), counting[len(frames)])]

    def silent(state: _State) -> Iterator[tuple[_State, int]]:
        place, prefix, frames = state
        if len(frames) < height:
            for idempotent in idempotents(place):
                if extended(state, monoid.stabilise(idempotent)):
                    yield (place, prefix, (*frames, (idempotent, None))), weights.unit
        if frames and frames[-1][1] is not None and monoid.is_harder(*frames[-1]):
            idempotent, reset = frames[-1][0], resetting[len(frames)]
            yield (place, prefix, (*frames[:-1], (idempotent, None))), reset
            for closed, weight in extended(
                (place, prefix, frames[:-1]), monoid.stabilise(idempotent)
            ):
                yield closed, weights.product(reset, weight)

    def row_of(state: _State) -> Diagram:
        def read(leaf: Any) -> frozenset[tuple[_State, int]]:
            if not leaf or (state[2] and leaf[0] != state[0]):
                return NOTHING
            return bautomata.close(
                extended((leaf[0], *state[1:]), leaf[1]), silent, weights, alphabet
            )

        return workshop.mapper(read)(letters[state[0]])

    def is_final(state: _State) -> bool:
        return bool(shape.colours[state[0]]) and not state[2] and not monoid.is_large(state[1])

    start: _State = (0, monoid.start, ())
    initial = bautomata.close([(start, weights.unit)], silent, weights, alphabet)
    return bautomata.explore(alphabet, weights, initial, row_of, is_final)[0]
