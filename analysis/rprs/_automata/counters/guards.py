"""The words among which a search looks for a counterexample, and the steps that it takes there."""

from collections.abc import Sequence
from functools import cache, reduce
from itertools import product
from operator import and_
from typing import Any, Protocol

from rprs._automata.counters.bautomata import BAutomaton, Moves
from rprs._automata.counters.cheapest import cheapest_on_word
from rprs._automata.counters.thresholds import Entries, Threshold
from rprs._automata.words.dfa import Numbering
from rprs._automata.words.diagrams import NOTHING, PAD, Column, Workshop, columns, follow

Step = tuple[int, Entries, Column]


class Guard(Protocol):
    initial: list[int]

    def is_final(self, state: int) -> bool: ...

    def accepts(self, path: Sequence[Column]) -> bool: ...

    def steps(self, state: int, entries: Entries) -> list[Step]:
        """Of the guard beside the threshold, those with the fewest symbols first."""


class Whole:
    """One automaton, whose diagrams meet the threshold's."""

    def __init__(self, guard: BAutomaton, threshold: Threshold) -> None:
        self._guard = guard
        self._threshold = threshold
        workshop = Workshop(guard.alphabet)
        self._unite = workshop.uniter(threshold.prune)
        self._combine = workshop.combiner(self._pair, (NOTHING, None))
        self.initial = sorted(state for state, _ in guard.initial)

    @staticmethod
    def _pair(moves: Moves, entries: Entries) -> Any:
        return (moves, entries) if moves else ()

    def is_final(self, state: int) -> bool:
        return state in self._guard.final

    def accepts(self, path: Sequence[Column]) -> bool:
        return cheapest_on_word(self._guard, path) is not None

    def steps(self, state: int, entries: Entries) -> list[Step]:
        guard, row_where = self._guard.rows[state], self._threshold.row_where
        row = self._unite(frozenset([row_where(entry, guard) for entry in entries]))
        found = columns(self._combine(guard, row))
        found.pop((), None)
        return [
            (target, following, column)
            for (moves, following), column in sorted(found.items(), key=lambda item: len(item[1]))
            for target, _ in sorted(moves)
        ]


class Factors:
    """The product of several automata, of which only the states that a search meets are built.

    It lists all columns, so there must be few. A step then costs a few lookups, and no diagram.
    """

    def __init__(self, factors: Sequence[BAutomaton], tracks: Sequence[int]) -> None:
        self.automata = factors
        self._spend = factors[0].alphabet.meter.spend
        symbols = product(range(PAD, factors[0].alphabet.size), repeat=len(tracks))
        listed = [tuple([c for c in zip(tracks, s, strict=True) if c[1] != PAD]) for s in symbols]
        self.columns: list[Column] = sorted(listed, key=len)
        self._state: Numbering[tuple[int, ...]] = Numbering()
        starts = product(*[sorted(state for state, _ in each.initial) for each in factors])
        self.initial = list(map(self._state, starts))
        self._row = cache(self._tabulate)
        self._moves: dict[int, list[tuple[int, int]]] = {}

    def _tabulate(self, factor: int, state: int) -> tuple[int, list[list[int]]]:
        """A bit for each column with a move, and the targets of each."""
        self._spend(2 * len(self.columns))
        row = self.automata[factor].rows[state]
        targets = [sorted(to for to, _ in follow(row, dict(column))) for column in self.columns]
        return sum([1 << place for place, own in enumerate(targets) if own]), targets

    def is_final(self, state: int) -> bool:
        pairs = zip(self.automata, self._state.keys[state], strict=True)
        return all([own in factor.final for factor, own in pairs])

    def moves(self, state: int) -> list[tuple[int, int]]:
        """Pairs of a column's place and a target."""
        if state not in self._moves:
            rows = [self._row(*pair) for pair in enumerate(self._state.keys[state])]
            live, found = reduce(and_, [mask for mask, _ in rows]), []
            while live:
                place = (live & -live).bit_length() - 1
                live &= live - 1
                for target in product(*[targets[place] for _, targets in rows]):
                    found.append((place, self._state(target)))
            self._spend(4 + 2 * len(found))
            self._moves[state] = found
        return self._moves[state]


class Tabulated:
    def __init__(self, factors: Factors, threshold: Threshold) -> None:
        self._factors = factors
        self._threshold = threshold
        self._after = cache(self._read)
        self.initial = factors.initial

    def _read(self, entries: Entries, place: int) -> Entries:
        threshold, column = self._threshold, dict(self._factors.columns[place])
        return threshold.prune(NOTHING.union(*[follow(threshold.row(e), column) for e in entries]))

    def is_final(self, state: int) -> bool:
        return self._factors.is_final(state)

    def accepts(self, path: Sequence[Column]) -> bool:
        return all(cheapest_on_word(each, path) for each in self._factors.automata)

    def steps(self, state: int, entries: Entries) -> list[Step]:
        after, listed = self._after, self._factors.columns
        return [
            (to, after(entries, place), listed[place]) for place, to in self._factors.moves(state)
        ]
