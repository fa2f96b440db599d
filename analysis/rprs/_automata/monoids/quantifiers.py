"""Colcombet's constructions for the supremum and the infimum over hidden tracks.

An element is a set of triples: two states of a guard automaton, and an element of the body's monoid
for a hidden word that leads from one to the other. `forall` keeps the hardest of them, and `exists`
the easiest. A prefix is such a set of pairs of a state and a prefix.
"""

from collections import deque
from collections.abc import Callable, Collection, Hashable, Iterable
from functools import cached_property
from typing import Any

from rprs._automata.counters.annotations import minimal
from rprs._automata.counters.bautomata import BAutomaton
from rprs._automata.monoids.closure import Arrow, Closure, Family
from rprs._automata.monoids.stabilisation import Monoid
from rprs._automata.words.diagrams import NOTHING, Diagram, Workshop, columns

Triples = frozenset[tuple[int, int, int]]
_Pairs = frozenset[tuple[int, int]]
_Order = Callable[[int, int], bool]
# With few letters, beaten ones are kept: they cost little, and often make a simpler family.
_FEW_LETTERS = 12


def arrows_of(triples: Iterable[tuple[int, int, int]]) -> dict[int, list[Arrow]]:
    arrows: dict[int, list[Arrow]] = {}
    for source, target, element in sorted(triples):
        arrows.setdefault(source, []).append(Arrow(target, element))
    return arrows


class Sets(Monoid):
    """The operations on sets. A subclass says what the letters and the start are."""

    def __init__(self, body: Monoid, universal: bool, final: Collection[int]) -> None:
        super().__init__(body.alphabet)
        self.body = body
        self._universal = universal
        self._final = final
        self._beats: _Order = body.is_harder
        self._prefix_beats: _Order = body.is_harder_prefix
        if not universal:
            self._beats = lambda a, b: body.is_harder(b, a)
            self._prefix_beats = lambda p, q: body.is_harder_prefix(q, p)
        self._indices: dict[frozenset[Any], dict[Hashable, list[int]]] = {}
        self._outgoing: dict[Triples, dict[int, list[tuple[int, int]]]] = {}
        self._closures: dict[Triples, Closure] = {}

    def best(
        self, members: Iterable[tuple[int, ...]], beats: _Order | None = None
    ) -> frozenset[Any]:
        """The members that no other one with the same states beats."""
        distinct = frozenset(members)
        groups = self._grouped(distinct)
        self.spend(len(distinct) + sum([len(group) ** 2 for group in groups.values()]) // 8)
        if len(groups) == len(distinct):
            return distinct
        return frozenset(
            (*states, value)
            for states, group in groups.items()
            for value in minimal(group, beats or self._beats)
        )

    @staticmethod
    def _grouped(members: frozenset[Any]) -> dict[Any, list[int]]:
        groups: dict[Any, list[int]] = {}
        for member in members:
            groups.setdefault(member[:-1], []).append(member[-1])
        return groups

    def _from_each_state(self, element: Triples) -> dict[int, list[tuple[int, int]]]:
        outgoing = self._outgoing.get(element)
        if outgoing is None:
            outgoing = self._outgoing[element] = {}
            for source, target, value in element:
                outgoing.setdefault(source, []).append((target, value))
        return outgoing

    def _product(self, first: Triples, second: Triples) -> Triples:
        outgoing, product = self._from_each_state(second), self.body.product
        return self.best(
            [(p, r, product(a, b)) for p, q, a in first for r, b in outgoing.get(q, ())]
        )

    def _stabilise(self, idempotent: Triples) -> Triples:
        if self._universal:
            if idempotent not in self._closures:
                closure = Closure(self.body, arrows_of(idempotent), everywhere=True)
                self._closures[idempotent] = closure
            generated = frozenset(self._closures[idempotent].members(prefixes=False))
            del self._closures[idempotent]
            return generated
        loops = frozenset([(p, q, self.body.sharp(a)) for p, q, a in idempotent if p == q])
        return self._product(self._product(idempotent, loops), idempotent)

    def _covers(self, harder: frozenset[Any], easier: frozenset[Any], beats: _Order) -> bool:
        winners, losers = (harder, easier) if self._universal else (easier, harder)
        index = self._indices.get(winners)
        if index is None:
            index = self._indices[winners] = self._grouped(winners)
        for member in losers - winners:
            value = member[-1]
            for rival in index.get(member[:-1], ()):
                if beats(rival, value):
                    break
            else:
                return False
        return True

    def _is_harder(self, harder: Triples, easier: Triples) -> bool:
        self.spend(1 + len(harder) // 8)
        return self._covers(harder, easier, self._beats)

    def _advance(self, prefix: _Pairs, element: Triples) -> _Pairs:
        outgoing, advance = self._from_each_state(element), self.body.advance
        reached = [(r, advance(p, a)) for q, p in prefix for r, a in outgoing.get(q, ())]
        return self.best(reached, self._prefix_beats)

    def _is_harder_prefix(self, harder: _Pairs, easier: _Pairs) -> bool:
        return self._covers(harder, easier, self._prefix_beats)

    def _is_large(self, prefix: _Pairs) -> bool:
        large = (self.body.is_large(value) for state, value in prefix if state in self._final)
        return any(large) if self._universal else all(large)


class Quantifier(Sets):
    """The supremum or infimum of `body` over the words on `tracks` that `guard` accepts."""

    def __init__(
        self, body: Monoid, universal: bool, guard: BAutomaton, tracks: Collection[int]
    ) -> None:
        super().__init__(body, universal, guard.final)
        self._guard = guard
        self._tracks = tracks

    def _letters(self) -> Diagram:
        workshop = Workshop(self.alphabet)

        def row(state: int) -> Diagram:
            combine = workshop.combiner(
                lambda moves, element: frozenset([(state, target, element) for target, _ in moves]),
                (NOTHING, None),
            )
            return combine(self._guard.rows[state], self.body.letters)

        hide = workshop.uniter(lambda triples: self.element(self.best(triples)), self._tracks)
        return hide(frozenset([row(state) for state in range(len(self._guard.rows))]))

    @cached_property
    def hidden_arrows(self) -> dict[int, list[Arrow]]:
        """The letters for the columns that pad every visible track."""
        workshop = Workshop(self.alphabet)
        letters = workshop.padded_outside(self.body.letters, self._tracks)
        combine = workshop.combiner(
            lambda moves, element: (moves, element) if moves else (), (NOTHING, None)
        )
        arrows = {}
        for state, row in enumerate(self._guard.rows):
            found = columns(combine(workshop.padded_outside(row, self._tracks), letters))
            found.pop((), None)
            arrows[state] = [
                Arrow(target, element, column, max(len(column), 1))
                for (moves, element), column in found.items()
                for target, _ in sorted(moves)
            ]
            if len(arrows[state]) > _FEW_LETTERS:
                arrows[state] = minimal(arrows[state], self._outdoes)
        return arrows

    def _outdoes(self, ours: Arrow, theirs: Arrow) -> bool:
        self.spend(1)
        return ours.target == theirs.target and self._beats(ours.element, theirs.element)

    @cached_property
    def _closure(self) -> Closure:
        return Closure(self.body, self.hidden_arrows, {state for state, _ in self._guard.initial})

    @cached_property
    def _easiest(self) -> tuple[dict[int, list[int]], deque[tuple[int, int]]]:
        return {}, deque((state, self.body.start) for state, _ in sorted(self._guard.initial))

    def _explore_easiest(self, until_small: bool) -> bool:
        """Follow hidden words by product alone. Says whether one that is not large has ended it."""
        kept, pending = self._easiest
        while pending:
            state, prefix = pending[0]
            if until_small and state in self._final and not self.body.is_large(prefix):
                return True
            known = kept.setdefault(state, [])
            self.spend(2 + len(known))
            if not any(self._prefix_beats(old, prefix) for old in known):
                arrows = self.hidden_arrows[state]
                following = [(a.target, self.body.advance(prefix, a.element)) for a in arrows]
                known[:] = [old for old in known if not self._prefix_beats(prefix, old)] + [prefix]
                pending += following
            pending.popleft()
        return False

    def _start(self) -> _Pairs:
        """A hidden word may be longer than all visible ones, so it starts with any such prefix."""
        if self._universal:
            return frozenset((q, prefix) for _, q, prefix in self._closure.members(prefixes=True))
        self._explore_easiest(until_small=False)
        return frozenset((q, prefix) for q, known in self._easiest[0].items() for prefix in known)

    def growing_family(self) -> Family | None:
        """For a `forall` sentence: words on which the body is unbounded, if there are any."""
        return self._closure.find_large(self._final)

    def is_bounded(self) -> bool:
        """Decides a sentence, and stops at the first prefix that settles it."""
        if self._universal:
            return self.growing_family() is None
        if self._explore_easiest(until_small=True):
            return True
        return not self.is_large(self.start)
