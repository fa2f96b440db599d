"""S-automata: the supremum, over accepting runs, of the least value that a run checks.

Such an automaton is a `forall` over its runs, so it enters a monoid as one. With `mirrored`, the
transducer has been reversed, and its ops take effect from the last column to the first.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from rprs._automata.counters.annotations import minimal
from rprs._automata.counters.profiles import NumberedOp
from rprs._automata.counters.transducers import Edge, Transducer, row_of_letters
from rprs._automata.monoids.closure import Closure
from rprs._automata.monoids.quantifiers import Sets, Triples, arrows_of
from rprs._automata.monoids.stabilisation import Monoid
from rprs._automata.words import dfa
from rprs._automata.words.dfa import Dfa
from rprs._automata.words.diagrams import NOTHING, PAD, Alphabet, Diagram, Workshop

# What a stretch of a run leaves in a counter, from the least to the most.
_SMALL, _KEPT, _GROWN, _HUGE = range(4)
_Effect = tuple[tuple[bool, int], ...] | None
"""For each counter: whether it must be huge on entry, and what is left. None if a check fails."""


class _Effects(Monoid):
    """A run is large if every check in it sees a huge value."""

    def __init__(self, alphabet: Alphabet, counters: int, mirrored: bool) -> None:
        super().__init__(alphabet)
        self._unit: tuple[tuple[bool, int], ...] = ((False, _KEPT),) * counters
        self._mirrored = mirrored

    def of_ops(self, ops: Sequence[NumberedOp]) -> int:
        effect: _Effect = self._unit
        for kind, counter, amount in ops:
            single = {"inc": (False, _GROWN), "reset": (False, _SMALL), "check": (True, _KEPT)}[
                kind
            ]
            if amount:
                step = (*self._unit[:counter], single, *self._unit[counter + 1 :])
                effect = self._product(effect, step)
        return self.element(effect)

    def _start(self) -> _Effect:
        return self._unit

    def _letters(self) -> Diagram:
        return self.element(self._unit)

    def _product(self, first: _Effect, second: _Effect) -> _Effect:
        if first is None or second is None:
            return None
        if self._mirrored:
            first, second = second, first
        result = []
        for (needs, left), (then_needs, then_left) in zip(first, second, strict=True):
            if then_needs and left == _SMALL:
                return None
            needs_now = needs or (then_needs and left != _HUGE)
            if then_left in (_SMALL, _HUGE):
                result.append((needs_now, then_left))
            else:
                result.append((needs_now, left if left == _SMALL else max(left, then_left)))
        return tuple(result)

    def _stabilise(self, idempotent: _Effect) -> _Effect:
        if idempotent is None:
            return None
        return tuple((needs, _HUGE if left == _GROWN else left) for needs, left in idempotent)

    def _is_harder(self, harder: _Effect, easier: _Effect) -> bool:
        if harder is None or easier is None:
            return easier is None
        return all(a[0] <= b[0] and a[1] >= b[1] for a, b in zip(harder, easier, strict=True))

    def _advance(self, prefix: _Effect, element: _Effect) -> _Effect:
        return self._product(prefix, element)

    def _is_harder_prefix(self, harder: _Effect, easier: _Effect) -> bool:
        return self._is_harder(harder, easier)

    def _is_large(self, prefix: _Effect) -> bool:
        return prefix is not None and not any(needs for needs, _ in prefix)


def _with_padding(transducer: Transducer, arity: int) -> Transducer:
    waiting = transducer.size
    edges = [Edge(waiting, state, (), ()) for state in sorted(transducer.initial)]
    edges += [Edge(waiting, waiting, (PAD,) * arity, ()), *transducer.edges]
    return Transducer(
        waiting + 1, transducer.counters, frozenset([waiting]), transducer.final, edges
    )


class Runs(Sets):
    """The stabilisation monoid of an S-automaton."""

    def __init__(
        self, transducer: Transducer, tracks: Sequence[int], mirrored: bool, alphabet: Alphabet
    ) -> None:
        self._effects = _Effects(alphabet, transducer.counters, mirrored)
        super().__init__(self._effects, True, transducer.final)
        self._transducer = _with_padding(transducer, len(tracks))
        self._tracks = tracks

    def _triples(self, edges: Sequence[Edge]) -> Triples:
        return frozenset((e.source, e.target, self._effects.of_ops(e.ops)) for e in edges)

    @cached_property
    def _silent(self) -> Triples:
        """All that edges which read nothing can do; a loop of them can make a counter huge."""
        edges = [Edge(state, state, (), ()) for state in range(self._transducer.size)]
        edges += [edge for edge in self._transducer.edges if not edge.cells]
        closure = Closure(self._effects, arrows_of(self._triples(edges)), everywhere=True)
        return frozenset(closure.members(prefixes=False))

    def _start(self) -> Any:
        start = frozenset((state, self._effects.start) for state in self._transducer.initial)
        return self._advance(start, self._silent)

    def _letters(self) -> Diagram:
        by_letter: dict[tuple[int, ...], list[Edge]] = {}
        for edge in self._transducer.edges:
            if edge.cells:
                by_letter.setdefault(edge.cells, []).append(edge)
        workshop = Workshop(self.alphabet)
        letters = {cells: self._triples(edges) for cells, edges in by_letter.items()}
        close = workshop.mapper(lambda triples: self.element(self._product(triples, self._silent)))
        return close(row_of_letters(workshop, self._tracks, letters))


_Entry = tuple[int, tuple[int, ...]]


def within(
    transducer: Transducer, tracks: Sequence[int], mirrored: bool, domain: Dfa, bound: int
) -> Dfa:
    """The words on which no accepting run checks only values above the bound. Words that leave
    the domain are not followed, and may have either answer.

    Forwards, a counter holds its value, capped just above the bound. Backwards, it holds how much
    of what the next check needs it has gathered, so that `check` and `reset` swap their roles.
    """
    transducer = _with_padding(transducer, len(tracks))
    alphabet, cap = domain.alphabet, bound + 1
    clears = "check" if mirrored else "reset"
    outgoing: list[dict[tuple[int, ...], list[Edge]]] = [{} for _ in range(transducer.size)]
    for edge in transducer.edges:
        outgoing[edge.source].setdefault(edge.cells, []).append(edge)

    def take(edge: Edge, values: tuple[int, ...]) -> list[_Entry]:
        after = list(values)
        for kind, counter, amount in edge.ops:
            if kind == "inc":
                after[counter] = min(cap, after[counter] + amount)
            elif kind == clears:
                after[counter] = 0
            elif after[counter] < cap:
                return []
        return [(edge.target, tuple(after))]

    def beats(high: _Entry, low: _Entry) -> bool:
        return high[0] == low[0] and all(map(int.__ge__, high[1], low[1]))

    def close(entries: frozenset[_Entry]) -> frozenset[_Entry]:
        kept: list[_Entry] = []
        # With each entry go those before it, each with the counters cleared since.
        pending: list[tuple[_Entry, list[tuple[_Entry, set[int]]]]] = [(e, []) for e in entries]
        while pending:
            (state, values), earlier = pending.pop()
            alphabet.meter.spend(2 + len(kept) + len(earlier))
            for ancestor, cleared in earlier:
                if beats((state, values), ancestor):
                    # The loop can be taken again, until all that it raises is at the cap.
                    gains = (c not in cleared and v > ancestor[1][c] for c, v in enumerate(values))
                    values = tuple(
                        cap if gain else v for gain, v in zip(gains, values, strict=True)
                    )
            if not any(beats(old, (state, values)) for old in kept):
                kept = minimal([(state, values), *kept], beats)
                for edge in outgoing[state].get((), ()):
                    own = {counter for kind, counter, _ in edge.ops if kind == clears}
                    path = [(e, since | own) for e, since in [*earlier, ((state, values), set())]]
                    pending += [(entry, path) for entry in take(edge, values)]
        return frozenset(kept)

    workshop = Workshop(alphabet)

    def row_of(entry: _Entry) -> Diagram:
        letters = {
            cells: NOTHING.union(*[take(edge, entry[1]) for edge in edges])
            for cells, edges in outgoing[entry[0]].items()
            if cells
        }
        return row_of_letters(workshop, tracks, letters)

    def holds(entries: frozenset[_Entry]) -> bool:
        return not any(
            state in transducer.final and not (mirrored and any(v < cap for v in values))
            for state, values in entries
        )

    values = (cap if mirrored else 0,) * transducer.counters
    start = frozenset((state, values) for state in transducer.initial)
    return dfa.determinise_within(domain, start, row_of, holds, close)
