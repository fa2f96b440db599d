"""A quick proof that a family of starts `w vⁿ u` costs more and more in one counter.

Let no run get to the goal before it has popped all of `w vⁿ`. If one that does keeps a counter
within k and others within their limits, and n is large, then it is twice in the same state with the
same values on top of a `v`. In between it resets each of them, or never raises it. So the cost
grows without bound if the heads of `v` have no such cycle. That takes linear time for each counter,
where a monoid has Q × Q matrices, and a state for each value of a limited counter.

The test may see cycles that no run has, so it proves nothing when it fails.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import chain
from typing import NamedTuple

from rprs._automata import graphs
from rprs._automata.counters.profiles import NumberedOp
from rprs._automata.words.dfa import Numbering
from rprs._automata.words.diagrams import Word
from rprs._pushdown.graph import POP, Graph
from rprs._pushdown.problems import Problem
from rprs._saturation import traces
from rprs._saturation.saturation import Trace

_LONGEST_LOOP = 64
_Ops = tuple[NumberedOp, ...]


class Pumped(NamedTuple):
    """The starts `top loopⁿ bottom`."""

    top: Word
    loop: Word
    bottom: Word
    counter: int


class _Link(NamedTuple):
    source: int
    target: int
    edge: int
    exit: object
    """For a call, the state in which its callee is popped."""


def _entries(graph: Graph, edge: int) -> list[int]:
    return [graph.resume(edge, state) for state in graph.exits[graph.targets[edge]]]


def _links(graph: Graph, pushes: Sequence[int]) -> tuple[int, list[_Link]]:
    """The moves among the heads of a ring of symbols, whose edges are given from the bottom."""
    node: Numbering[tuple[int, int]] = Numbering()
    for place, push in enumerate(pushes):
        for head in _entries(graph, push):
            node((place, head))
    links = []
    for source, (place, head) in enumerate(node.keys):
        graph.meter.spend(3 * len(graph.edges[head]))
        for edge in graph.edges[head]:
            target = graph.targets[edge]
            onward: list[tuple[tuple[int, int], object]]
            if target == POP:
                lower = (place - 1) % len(pushes)
                onward = [((lower, graph.resume(pushes[lower], graph.belows[edge])), None)]
            elif graph.is_call(edge):
                onward = [((place, graph.resume(edge, s)), s) for s in graph.exits[target]]
            else:
                onward = [((place, target), None)]
            links += [_Link(source, node(key), edge, state) for key, state in onward]
    return len(node.keys), links


def _on_cycle_with_pop(graph: Graph, size: int, links: Sequence[_Link]) -> list[_Link]:
    graph.meter.spend(2 * len(links))
    successors: list[list[int]] = [[] for _ in range(size)]
    for link in links:
        successors[link.source].append(link.target)
    component = graphs.components(successors)
    inner = [link for link in links if component[link.source] == component[link.target]]
    popping = {component[link.source] for link in inner if graph.targets[link.edge] == POP}
    return [link for link in inner if component[link.source] in popping]


def _grows(problem: Problem, size: int, links: Sequence[_Link], counters: Collection[int]) -> bool:
    """Whether no cycle resets or spares each of the counters.

    One that none of the remaining cycles resets must be spared, which leaves fewer cycles.
    """
    graph = problem.graph
    spared: frozenset[int] = frozenset()
    while links := _on_cycle_with_pop(graph, size, links):
        callees = [graph.targets[link.edge] for link in links if graph.is_call(link.edge)]
        inside = [edge for head in graph.above(callees) for edge in graph.edges[head]]
        kinds = {problem.ops[edge] for edge in chain(inside, [link.edge for link in links])}
        reset = {c for ops in _sparing(kinds, spared) for kind, c, _ in ops if kind == "reset"}
        if spared >= (unreset := set(counters) - reset):
            return False
        spared |= unreset
        allowed = _sparing(kinds, spared)
        free = frozenset([edge for edge in inside if problem.ops[edge] in allowed])
        exits = graph.exits_by(free.__contains__).exits if callees else []
        links = [
            link
            for link in links
            if problem.ops[link.edge] in allowed
            and (not graph.is_call(link.edge) or link.exit in exits[graph.targets[link.edge]])
        ]
    return True


def _sparing(kinds: set[_Ops], counters: Collection[int]) -> set[_Ops]:
    return {
        ops for ops in kinds if not any(kind == "inc" and n and c in counters for kind, c, n in ops)
    }


def pumped(
    problem: Problem, building: Trace, counters: Sequence[int], limited: Collection[int]
) -> Pumped | None:
    """A family that grows, made by repeating a loop in the building of one start."""
    graph, edges = problem.graph, list(traces.unfold(building))
    heads = [graph.sources[edge] for edge in edges]
    ((head, times),) = Counter(heads).most_common(1)
    if times < 2:
        return None
    places = [place for place, each in enumerate(heads) if each == head]
    bottom, loop, top = edges[: places[0]], edges[places[-2] : places[-1]], edges[places[-1] :]
    pushes = [edge for edge in loop if graph.is_call(edge)]
    if not 0 < len(pushes) <= _LONGEST_LOOP:
        return None
    first = [h for edge in {*loop, *top} if graph.is_call(edge) for h in _entries(graph, edge)]
    first += {graph.targets[top[-1]]} - {POP}
    if any(problem.goals[each] for each in graph.above(first)):
        return None
    size, links = _links(graph, pushes)
    counter = next((c for c in counters if _grows(problem, size, links, {c, *limited})), None)
    if counter is None:
        return None
    words = [problem.start_of(traces.of_steps(part)) for part in (top, loop, bottom)]
    return Pumped(words[0], words[1], words[2], counter)
