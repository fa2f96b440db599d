"""The weights of the grammar of `peaks`, found a whole row of exits at a time.

A row is one integer with a field for each state: 0 if it is no exit, and else its weight plus 1.
A maximum of two rows takes a few operations on integers, so Q³ productions cost Q² of those. The
rows are raised until they stand still, which they do only if all their weights are bounded.
"""

from collections.abc import Hashable
from functools import cache
from typing import Any, NamedTuple

from rprs._automata.words.dfa import Numbering
from rprs._pushdown.graph import POP
from rprs._pushdown.heaviest import EMPTY, Heaviest, Production
from rprs._pushdown.peaks import Peaks, spelling
from rprs._pushdown.problems import Problem
from rprs._saturation.saturation import Trace
from rprs._saturation.traces import block_gains

_WIDTH = 32
_FIELD = (1 << _WIDTH) - 1
_HEAVIEST = 1 << _WIDTH - 3
"""Two weights and a gain below this leave a field's top bit free."""
_MOST_SWEEPS = 40


class Rows:
    def __init__(self, problem: Problem, counter: int) -> None:
        self._graph = graph = problem.graph
        by_ops = {ops: block_gains(ops, counter) for ops in set(problem.ops)}
        self._gains = [by_ops[ops] for ops in problem.ops]
        self._place: Numbering[Hashable] = Numbering()
        for edge, target in enumerate(graph.targets):
            if target == POP:
                self._place(graph.belows[edge])
        self._ones = sum([1 << _WIDTH * place for place in range(len(self._place.keys))])
        self._guards = self._ones << _WIDTH - 1
        self.through, self.last = [0] * len(graph.heads), [0] * len(graph.heads)
        self._present = [0] * len(graph.heads)
        """A 1 in each field that `through` has."""
        self._changed = [0] * len(graph.heads)
        self._clock = 0

    def weight(self, row: int, state: Hashable) -> int:
        """-1 if the state is no exit."""
        return (row >> _WIDTH * self._place(state) & _FIELD) - 1

    def _higher(self, first: int, second: int) -> int:
        is_first = (first | self._guards) - second & self._guards
        return second ^ (first ^ second) & is_first - (is_first >> _WIDTH - 1)

    def _raised(self, head: int, since: int) -> tuple[int, int]:
        """A head's two rows, with all that its successors have gained since a time."""
        graph, higher, changed = self._graph, self._higher, self._changed
        through, last, present = self.through, self.last, self._present
        kept, final = through[head], last[head]
        for edge in graph.edges[head]:
            target, gains = graph.targets[edge], self._gains[edge]
            if target == POP:
                row = gains[-1] + 1 << _WIDTH * self._place(graph.belows[edge])
            elif not graph.is_call(edge):
                row = through[target] + gains[-1] * present[target]
                final = higher(final, last[target])
            else:
                row = 0
                graph.meter.spend(len(graph.exits[target]))
                for state in graph.exits[target]:
                    resumed = graph.numbers[state, graph.belows[edge]]
                    if changed[resumed] < since and changed[target] < since:
                        continue
                    graph.meter.spend(3)
                    plain, any_run = (self.weight(own[target], state) for own in (through, last))
                    if plain >= 0:
                        row = higher(row, through[resumed] + (plain + gains[-1]) * present[resumed])
                    if any_run > plain:
                        final = higher(final, through[resumed] + any_run * present[resumed])
                    final = higher(final, last[resumed])
            final = higher(final, row)
            kept = higher(kept, row) if len(gains) == 1 else kept
        return kept, final

    def settle(self) -> bool:
        """Whether the rows have come to stand still. If not, they mean nothing."""
        if any(gains[-1] >= _HEAVIEST for gains in self._gains):
            return False
        heads = [head for head, exits in enumerate(self._graph.exits) if exits][::-1]
        visited, too_heavy = dict.fromkeys(heads, 0), self._ones * (_FIELD + 1 - _HEAVIEST)
        for _ in range(_MOST_SWEEPS):
            began = self._clock
            for head in heads:
                self._graph.meter.spend(4)
                kept, final = self._raised(head, visited[head])
                visited[head] = self._clock + 1
                if final & too_heavy:
                    return False
                if (kept, final) != (self.through[head], self.last[head]):
                    self._clock += 1
                    self.through[head], self.last[head] = kept, final
                    self._changed[head] = self._clock
                    self._present[head] = (
                        (kept | self._guards) - self._ones & self._guards
                    ) >> _WIDTH - 1
            if self._clock == began:
                return True
        return False


class _Later(NamedTuple):
    """A heaviest derivation of a symbol, which is only looked for if it is shown."""

    symbol: int


class DensePeaks(Peaks):
    """With rows that stand still, only the symbols of heads need their productions."""

    def __init__(self, problem: Problem, counter: int, rows: Rows) -> None:
        super().__init__(problem, counter)
        self._known = rows
        self._weight = cache(self._look_up)
        plain, meter = spelling(problem.graph), problem.graph.meter
        tight = Heaviest(self._tight, plain, meter)

        def spell(piece: Any) -> Trace:
            if type(piece) is not _Later:
                return plain(piece)
            weight = tight.weight(piece.symbol)
            assert weight == self._weight(piece.symbol)
            return tight.trace(piece.symbol)

        self.grammar = Heaviest(self._shallow, spell, meter)

    def _look_up(self, symbol: int) -> int:
        if symbol == EMPTY:
            return 0
        is_last, head, state = self.meaning(symbol)
        return self._known.weight(
            (self._known.last if is_last else self._known.through)[head], state
        )

    def _shallow(self, symbol: int) -> list[Production]:
        if symbol <= self.top:
            return self.productions(symbol)
        return [(self._weight(symbol), _Later(symbol), EMPTY, None, EMPTY)]

    def _tight(self, symbol: int) -> list[Production]:
        """Those that attain the symbol's weight. One with lighter parts is enough to end."""
        weight, whole = self._weight, self._weight(symbol)
        tight = [p for p in self.productions(symbol) if p[0] + weight(p[2]) + weight(p[4]) == whole]
        return [p for p in tight if max(weight(p[2]), weight(p[4])) < whole][:1] or tight
