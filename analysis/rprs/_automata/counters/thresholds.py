"""A B-automaton at a fixed bound: a finite automaton on pairs of a state and counter values.

Only values that occur are ever built, so the size does not grow with the bound as such.
"""

from rprs._automata.counters.bautomata import BAutomaton, Moves
from rprs._automata.words import dfa
from rprs._automata.words.dfa import Dfa
from rprs._automata.words.diagrams import NOTHING, Branch, Diagram, Workshop

Entries = frozenset[int]
"""Each holds a state in its high bits and a vector of values in its low bits."""


class Threshold:
    def __init__(self, automaton: BAutomaton, bound: int) -> None:
        self.automaton = automaton
        weights = automaton.weights
        self.shift = weights.vector_mask.bit_length()
        self.bound = bound if weights.count else 0
        self._ceiling = weights.ceiling(self.bound)
        self._workshop = Workshop(automaton.alphabet)
        self._rows: dict[int, Diagram] = {}
        self.start = self.prune(self.after(0, automaton.initial))

    def after(self, values: int, moves: Moves) -> Entries:
        self.automaton.alphabet.meter.spend(len(moves) // 4 + 1)
        return self.automaton.weights.after(values, moves, self.bound, self._ceiling)

    def row(self, entry: int) -> Diagram:
        row = self._rows.get(entry)
        if row is None:
            values = entry & self.automaton.weights.vector_mask
            step = self._workshop.mapper(lambda moves: self.after(values, moves))
            row = self._rows[entry] = step(self.automaton.rows[entry >> self.shift])
        return row

    def row_where(self, entry: int, guard: Diagram) -> Diagram:
        """A row that is right wherever the guard's row has moves. If those are few, so are its."""
        if not guard:
            return NOTHING
        row = self.automaton.rows[entry >> self.shift]
        is_sparse = type(guard) is Branch and not guard.default and type(row) is Branch
        if not (is_sparse and guard.track == row.track and len(row.cases) > 8 * len(guard.cases)):
            return self.row(entry)
        values = entry & self.automaton.weights.vector_mask
        cases = {symbol: row.cases.get(symbol, row.default) for symbol in guard.cases}
        step = self._workshop.mapper(lambda moves: self.after(values, moves))
        return step(Branch(row.track, cases, NOTHING))

    def prune(self, entries: Entries) -> Entries:
        """Drop each entry for which another has the same state and lower values."""
        shift, guards = self.shift, self.automaton.weights.vector_guards
        if not shift:
            return entries
        self.automaton.alphabet.meter.spend(len(entries) // 3)
        kept: list[int] = []
        state, first = -1, 0
        for entry in sorted(entries):
            if entry >> shift != state:
                state, first = entry >> shift, len(kept)
                kept.append(entry)
                continue
            for lower in kept[first:]:
                if (entry | guards) - lower & guards == guards:
                    break
            else:
                kept.append(entry)
        return entries if len(kept) == len(entries) else frozenset(kept)

    def accepts(self, entries: Entries) -> bool:
        return not self.automaton.final.isdisjoint([entry >> self.shift for entry in entries])

    def determinise(self) -> Dfa:
        return dfa.determinise(
            self.automaton.alphabet, self.start, self.row, self.accepts, self.prune
        )
