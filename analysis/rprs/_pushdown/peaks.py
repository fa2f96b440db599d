"""The highest value of a counter, and the tallest stack, as heaviest derivations.

Every beginning of a run is a run, so the highest value at the end of one is the highest at all. The
grammar for a counter has three kinds of symbol. One derives the runs from the start to a head, and
weighs what the counter then holds. The other two derive the runs from a head to one of its exits:
*through* derives those that never reset the counter, and *last* derives all and weighs what the
counter would hold at their end if it began at 0. The productions are at most the edges times the
square of the exits.
"""

from collections.abc import Callable, Hashable
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

from rprs._automata.words.diagrams import Word
from rprs._pushdown.graph import POP, Graph
from rprs._pushdown.heaviest import EMPTY, Heaviest, Production
from rprs._pushdown.problems import Problem
from rprs._saturation.saturation import Trace
from rprs._saturation.traces import block_gains

_SPARSE_RETURNS = 2


class _Any(NamedTuple):
    """A piece that weighs nothing: some run to an edge's source, the edge, and its callee's run."""

    is_from_start: bool
    edge: int
    exit: Hashable = None


def spelling(graph: Graph) -> Callable[[Any], Trace]:
    way_to = cache(graph.way_to)

    def spell(piece: Any) -> Trace:
        if type(piece) is not _Any:
            return piece
        own = graph.through(piece.edge, piece.exit)
        return (way_to(graph.sources[piece.edge]), own) if piece.is_from_start else own

    return spell


class Peaks:
    """The symbol for a head is its number. The next is `top`, for the highest value anywhere."""

    def __init__(self, problem: Problem, counter: int, is_sparse: bool = False) -> None:
        """A sparse grammar derives only some of the runs, with a few productions for each edge."""
        self._graph = graph = problem.graph
        self._is_sparse = is_sparse
        by_ops = {ops: block_gains(ops, counter) for ops in set(problem.ops)}
        self._gains = [by_ops[ops] for ops in problem.ops]
        self._is_reset = any(len(gains) > 1 for gains in by_ops.values())
        self._kept = graph.exits
        if self._is_reset:
            self._kept = graph.exits_by(lambda edge: len(self._gains[edge]) == 1).exits
        self.top = len(graph.heads)
        self._meanings: list[tuple[bool, int, Hashable]] = []
        self._rows: tuple[list[dict[Hashable, int] | None], ...] = (
            [None] * self.top,
            [None] * self.top,
        )
        self._returns: dict[int, list[tuple[Hashable, int]]] = {}
        self.grammar = Heaviest(self.productions, spelling(graph), graph.meter)

    def through(self, head: int) -> dict[Hashable, int]:
        """The symbol for each state in which a run without a reset pops a head."""
        return self._rows[0][head] or self._row(False, head)

    def last(self, head: int) -> dict[Hashable, int]:
        return self._rows[self._is_reset][head] or self._row(self._is_reset, head)

    def _row(self, is_last: bool, head: int) -> dict[Hashable, int]:
        states = (self._graph.exits if is_last else self._kept)[head]
        first = self.top + 1 + len(self._meanings)
        self._meanings += [(is_last, head, state) for state in states]
        row = self._rows[is_last][head] = dict(
            zip(states, range(first, first + len(states)), strict=True)
        )
        return row

    def meaning(self, symbol: int) -> tuple[bool, int, Hashable]:
        """Of a symbol past `top`: whether it is a *last*, its head and its exit."""
        return self._meanings[symbol - self.top - 1]

    def productions(self, symbol: int) -> list[Production]:
        if symbol < self.top:
            return self._to_head(symbol)
        if symbol == self.top:
            return self._to_peak()
        is_last, head, state = self.meaning(symbol)
        found: list[Production] = []
        for edge in self._graph.edges[head]:
            self._add_exits(found, is_last, edge, state)
        return found

    def _to_peak(self) -> list[Production]:
        found: list[Production] = [(0, None, EMPTY, None, EMPTY)]
        for edge, (first, *later) in enumerate(self._gains):
            if first:
                found.append((first, None, self._graph.sources[edge], edge, EMPTY))
            if any(later):
                found.append((max(later), _Any(True, edge), EMPTY, None, EMPTY))
        return found

    def _to_head(self, head: int) -> list[Production]:
        graph = self._graph
        found: list[Production] = [] if head else [(0, None, EMPTY, None, EMPTY)]
        for edge, state in graph.entering[head]:
            gains, callee = self._gains[edge], graph.targets[edge]
            rest = EMPTY if state is None else self.through(callee).get(state)
            if rest is not None and len(gains) == 1:
                found.append((gains[0], None, graph.sources[edge], edge, rest))
            elif rest is not None:
                found.append((gains[-1], _Any(True, edge), rest, None, EMPTY))
            if state is not None and self._is_reset:
                found.append((0, _Any(True, edge), self.last(callee)[state], None, EMPTY))
        return found

    def _returns_of(self, call: int, exit: Hashable) -> list[tuple[Hashable, int]]:
        """The states in which a callee is popped on the way to an exit, each with the next head."""
        graph = self._graph
        if call not in self._returns:
            states = graph.exits[graph.targets[call]]
            chosen = islice(states, _SPARSE_RETURNS) if self._is_sparse else states
            self._returns[call] = [(state, graph.resume(call, state)) for state in chosen]
        if not self._is_sparse:
            return self._returns[call]
        # With the reason for which it is an exit, each symbol derives something.
        reasons = [own[graph.sources[call]].get(exit) for own in (graph.exits, self._kept)]
        needed = [reason[1] for reason in reasons if reason and reason[0] == call]
        return self._returns[call] + [(m, graph.resume(call, m)) for m in dict.fromkeys(needed)]

    def _add_exits(
        self, found: list[Production], is_last: bool, edge: int, state: Hashable
    ) -> None:
        graph, gains = self._graph, self._gains[edge]
        target, below, gain = graph.targets[edge], graph.belows[edge], gains[-1]
        if not is_last and len(gains) > 1:
            return
        # Where the edge adds nothing, *last* covers what *through* would.
        counts = not is_last or gain > 0
        if target == POP:
            found += [(gain, edge, EMPTY, None, EMPTY)] * (below == state)
        elif below is None:
            if counts and state in self._kept[target]:
                found.append((gain, edge, self.through(target)[state], None, EMPTY))
            if is_last and state in graph.exits[target]:
                found.append((0, edge, self.last(target)[state], None, EMPTY))
        else:
            kept, exits, returns = self._kept, graph.exits, self._returns_of(edge, state)
            rests = [(m, self.through(head)[state]) for m, head in returns if state in kept[head]]
            if counts:
                inner = self.through(target)
                found += [(gain, edge, inner[m], None, rest) for m, rest in rests if m in inner]
            if is_last:
                inner = self.last(target)
                found += [(0, edge, inner[m], None, rest) for m, rest in rests]
                found += [
                    (0, _Any(False, edge, m), self.last(head)[state], None, EMPTY)
                    for m, head in returns
                    if state in exits[head]
                ]


def depths(problem: Problem, size_of: Callable[[Word], int]) -> tuple[Heaviest, int]:
    """A grammar and its symbol for the tallest stack. A head's symbol weighs what lies below it."""
    graph, top = problem.graph, len(problem.graph.heads)
    size = cache(lambda state, symbol: size_of(problem.word_of(state, symbol)))

    def productions(symbol: int) -> list[Production]:
        if symbol == top:
            real = [head for head in range(top) if not graph.is_building(head)]
            return [(size(*graph.heads[head]), None, head, None, EMPTY) for head in real]
        found: list[Production] = [] if symbol else [(0, None, EMPTY, None, EMPTY)]
        for edge, state in graph.entering[symbol]:
            weight = size(None, graph.belows[edge]) if state is None and graph.is_call(edge) else 0
            found.append((weight, None, graph.sources[edge], _Any(False, edge, state), EMPTY))
        return found

    return Heaviest(productions, spelling(graph), graph.meter), top
