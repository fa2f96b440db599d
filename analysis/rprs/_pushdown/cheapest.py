"""The cheapest runs into the goal, and the start whose cheapest run is dearest.

This is the paper's one-sided saturation (section 5) on the heads that runs reach. For each head it
keeps the minimal profiles of the runs to each exit, and of those that get to the goal without a
pop. It works cheapest first, so it can stop at any cost and resume.

The starts are then read from the bottom of the stack. A *context* has, for each state, the minimal
profiles with which the stack so far gets to the goal from that state. One more symbol gives the
next context. Up to a bound there are finitely many, and only the hardest ones need to be followed.
"""

from collections import deque
from collections.abc import Hashable
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from rprs._automata.counters.limited import OVER, LimitedProfiles
from rprs._pushdown.graph import POP
from rprs._pushdown.problems import Problem
from rprs._saturation.saturation import Trace

_GOAL = object()
_Way = tuple[int, int, Trace]
"""A profile, with the length and the edges of a run that has it."""
_Context = dict[Hashable, list[_Way]]


class Hardest(NamedTuple):
    building: Trace
    """The edges that build the start."""
    cost: int | None
    """None if it has no run within the bound."""
    run: Trace = None


class Cheapest:
    def __init__(self, problem: Problem, weights: LimitedProfiles) -> None:
        self._graph = graph = problem.graph
        self._weights = weights
        by_ops = {ops: weights.of_ops(ops) for ops in set(problem.ops)}
        self._ways: list[dict[Hashable, list[_Way]]] = [{} for _ in graph.heads]
        self._waiting: list[list[tuple[int, _Way]]] = [[] for _ in graph.heads]
        """For each head, the runs at the same height that end in it, with their first heads."""
        self._calls: dict[int, list[tuple[int, int]]] = {}
        self._queue: list[tuple[int, int, int, int, Hashable, Trace]] = []
        self._arrival = count()
        for head, edges in enumerate(graph.edges):
            graph.meter.spend(1 + len(edges))
            if problem.goals[head]:
                self._offer(head, _GOAL, weights.ending, 0, None)
            for edge in () if problem.goals[head] or graph.is_building(head) else edges:
                profile, target = by_ops[problem.ops[edge]], graph.targets[edge]
                if profile == OVER:
                    continue
                if target == POP:
                    self._offer(head, graph.belows[edge], profile, 1, edge)
                elif graph.belows[edge] is None:
                    self._waiting[target].append((head, (profile, 1, edge)))
                else:
                    self._calls.setdefault(target, []).append((edge, profile))

    def _offer(self, head: int, end: Hashable, profile: int, length: int, trace: Trace) -> None:
        if profile != OVER:
            is_at_most = self._weights.is_at_most
            for known in self._ways[head].get(end, ()):
                if is_at_most(known[0], profile):
                    return
            heappush(self._queue, (profile, length, next(self._arrival), head, end, trace))

    @property
    def next_cost(self) -> int | None:
        """The least cost of a run that is still to be found, if any is."""
        return self._weights.peak(self._queue[0][0]) if self._queue else None

    def _advance(self, bound: int) -> None:
        graph, queue, offer = self._graph, self._queue, self._offer
        product, is_at_most = self._weights.product, self._weights.is_at_most
        last = self._weights.last_with_peak(bound)
        while queue and queue[0][0] <= last:
            waiting = self._waiting[queue[0][3]]
            graph.meter.spend(4 + 2 * len(waiting))
            profile, length, _, head, end, trace = heappop(queue)
            known = self._ways[head].setdefault(end, [])
            if any([is_at_most(old[0], profile) for old in known]):
                continue
            known.append((profile, length, trace))
            for source, (before, steps, earlier) in waiting:
                offer(source, end, product(before, profile), steps + length, (earlier, trace))
            for edge, before in self._calls.get(head, ()):
                source, call = (
                    graph.sources[edge],
                    (product(before, profile), length + 1, (edge, trace)),
                )
                if end is _GOAL:
                    offer(source, end, *call)
                elif call[0] != OVER:
                    resumed = graph.resume(edge, end)
                    self._waiting[resumed].append((source, call))
                    for onward, ways in self._ways[resumed].items():
                        for then, steps, rest in ways:
                            offer(
                                source,
                                onward,
                                product(call[0], then),
                                call[1] + steps,
                                (call[2], rest),
                            )

    def _need(self, head: int, context: _Context, last: int) -> list[_Way]:
        """The minimal profiles with which a head gets to the goal, above a stack's context."""
        product, is_at_most = self._weights.product, self._weights.is_at_most
        found = list(self._ways[head].get(_GOAL, ()))
        for state, ways in self._ways[head].items():
            for then, steps, rest in context.get(state, ()):
                found += [(product(p, then), n + steps, (trace, rest)) for p, n, trace in ways]
        self._graph.meter.spend(2 + len(self._ways[head]) // 4 + 2 * len(found))
        kept: list[_Way] = []
        for way in sorted(found, key=lambda way: way[:2]):
            if OVER != way[0] <= last and not any([is_at_most(old[0], way[0]) for old in kept]):
                kept.append(way)
        return kept

    def _is_harder(self, harder: _Context, easier: _Context) -> bool:
        is_at_most = self._weights.is_at_most
        for state, ways in harder.items():
            for way in ways:
                if not any([is_at_most(other[0], way[0]) for other in easier[state]]):
                    return False
        return True

    def hardest(self, bound: int) -> Hardest | None:
        """A start with no run within the bound, or else a dearest one. None if there is no
        start.
        """
        self._advance(bound)
        graph, last = self._graph, self._weights.last_with_peak(bound)
        kept: dict[int, list[_Context]] = {}
        pending: deque[tuple[int, _Context, Trace]] = deque([(0, {}, None)])
        best: Hardest | None = None
        while pending:
            head, context, building = pending.popleft()
            for edge in graph.edges[head]:
                target = graph.targets[edge]
                inner = context
                if graph.is_call(edge):
                    resumed = {state: graph.resume(edge, state) for state in graph.exits[target]}
                    inner = {s: self._need(below, context, last) for s, below in resumed.items()}
                elif target != POP and graph.is_building(target):
                    inner = {state: context[state] for state in graph.exits[target]}
                if target != POP and graph.is_building(target):
                    others = kept.setdefault(target, [])
                    graph.meter.spend(2 + len(others) * (1 + len(inner) // 4))
                    if not any(self._is_harder(other, inner) for other in others):
                        others[:] = [
                            *[old for old in others if not self._is_harder(inner, old)],
                            inner,
                        ]
                        pending.append((target, inner, (building, edge)))
                    continue
                ways = (
                    context[graph.belows[edge]]
                    if target == POP
                    else self._need(target, inner, last)
                )
                if not ways:
                    return Hardest((building, edge), None)
                cost, _, run = min(
                    [(self._weights.peak(p), n, t) for p, n, t in ways], key=lambda way: way[:2]
                )
                if best is None or cost > (best.cost or 0):
                    best = Hardest((building, edge), cost, run)
        return best
