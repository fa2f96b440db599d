"""The highest value of a counter, by the cheapest method that settles it.

With Q exits to a head, the grammar of `peaks` has Q³ productions. Three shortcuts go first then.
Control states often track the counter, as a buffer's fill level does, and then it costs little to
explore with the value in the state. A grammar with only a few productions for each symbol still
derives real runs, so if it is unbounded, the counter is. And bounded weights can be found in rows.
"""

from collections.abc import Callable, Hashable, Iterator
from functools import partial
from typing import Any, NamedTuple

from rprs._automata.words.dfa import Numbering
from rprs._pushdown.contexts import MANY_EXITS
from rprs._pushdown.dense import DensePeaks, Rows
from rprs._pushdown.graph import BUILDING, Graph, Move, Pushdown
from rprs._pushdown.heaviest import Heaviest, Pump
from rprs._pushdown.peaks import Peaks
from rprs._pushdown.problems import Problem
from rprs._saturation import traces
from rprs._saturation.saturation import Trace

_GROWTH_ALLOWED = 2


class Highest(NamedTuple):
    value: int | None
    """None if it is unbounded."""
    trace: Callable[[], Trace]
    """The edges of a run that attains a finite value."""
    pump: Callable[[], Pump] | None = None


def by_grammar(grammar: Heaviest, root: int) -> Highest:
    return Highest(grammar.weight(root), partial(grammar.trace, root), partial(grammar.pump, root))


def _by_values(problem: Problem, counter: int) -> Highest | None:
    """None if the values multiply the heads."""
    graph = problem.graph
    gains = {ops: traces.block_gains(ops, counter) for ops in set(problem.ops)}
    pair: Numbering[tuple[Hashable, int]] = Numbering()

    def moves(state: Any, symbol: Hashable) -> Iterator[Move]:
        own, value = (state, 0) if state is BUILDING else pair.keys[state]
        for edge in graph.edges[graph.numbers[own, symbol]]:
            (target, pushed), (first, *later) = graph.outcome(edge), gains[problem.ops[edge]]
            after = later[-1] if later else value + first
            yield edge, target if target is BUILDING else pair((target, after)), pushed

    valued = Graph(Pushdown(graph.heads[0][1], moves), graph.meter)
    most = _GROWTH_ALLOWED * len(graph.heads)
    if len(valued.explore(lambda: len(valued.heads) > most).heads) > most:
        return None

    def peak(edge: int) -> int:
        state = valued.heads[valued.sources[edge]][0]
        first, *later = gains[problem.ops[valued.tags[edge]]]
        return 0 if state is BUILDING else max([pair.keys[state][1] + first, *later])

    best = max(range(len(valued.tags)), key=peak)

    def trace() -> Trace:
        own = valued.way_to(valued.sources[best]), best
        return traces.renamed(own, valued.tags.__getitem__, graph.meter)

    return Highest(peak(best), trace)


def highest(problem: Problem, counter: int) -> Highest:
    """There must be a start."""
    exits = problem.graph.exits
    if sum(map(len, exits)) >= MANY_EXITS * len(exits):
        if found := _by_values(problem, counter):
            return found
        few = Peaks(problem, counter, is_sparse=True)
        if few.grammar.weight(few.top) is None:
            return by_grammar(few.grammar, few.top)
        if (rows := Rows(problem, counter)).settle():
            dense = DensePeaks(problem, counter, rows)
            return by_grammar(dense.grammar, dense.top)
    peaks = Peaks(problem, counter)
    return by_grammar(peaks.grammar, peaks.top)
