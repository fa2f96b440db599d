"""The cheapest runs that pop a head, and those that get to the goal above it.

This is the paper's one-sided saturation (section 5) on the heads that runs reach. For each head it
keeps the minimal profiles of the runs to each exit, and of those that get to the goal without a
pop. It works cheapest first, so it can stop at any cost and resume.
"""

from collections.abc import Hashable, Iterable
from heapq import heappop, heappush
from itertools import count

from rprs._automata.counters.limited import OVER, LimitedProfiles
from rprs._pushdown.graph import POP
from rprs._pushdown.problems import Problem
from rprs._saturation.saturation import Trace

GOAL = object()
Way = tuple[int, int, Trace]
"""A profile, with the length and the edges of a run that has it."""


class Cheapest:
    def __init__(self, problem: Problem, weights: LimitedProfiles, roots: Iterable[int]) -> None:
        """For the roots, and the heads that runs reach from them before they are popped."""
        self._graph = graph = problem.graph
        self._weights = weights
        self.profiles = {ops: weights.of_ops(ops) for ops in set(problem.ops)}
        self.ways: dict[int, dict[Hashable, list[Way]]] = {head: {} for head in graph.above(roots)}
        self._waiting: dict[int, list[tuple[int, Way]]] = {head: [] for head in self.ways}
        """For each head, the runs at the same height that end in it, with their first heads."""
        self._calls: dict[int, list[tuple[int, int]]] = {}
        self._queue: list[tuple[int, int, int, int, Hashable, Trace]] = []
        self._arrival = count()
        for head in sorted(self.ways):
            graph.meter.spend(1 + len(graph.edges[head]))
            if problem.goals[head]:
                self._offer(head, GOAL, weights.ending, 0, None)
            for edge in () if problem.goals[head] else graph.edges[head]:
                profile, target = self.profiles[problem.ops[edge]], graph.targets[edge]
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
            for known in self.ways[head].get(end, ()):
                if is_at_most(known[0], profile):
                    return
            heappush(self._queue, (profile, length, next(self._arrival), head, end, trace))

    @property
    def next_cost(self) -> int | None:
        """The least cost of a run that is still to be found, if any is."""
        return self._weights.peak(self._queue[0][0]) if self._queue else None

    def advance(self, bound: int) -> None:
        graph, queue, offer = self._graph, self._queue, self._offer
        product, is_at_most = self._weights.product, self._weights.is_at_most
        last = self._weights.last_with_peak(bound)
        while queue and queue[0][0] <= last:
            waiting = self._waiting[queue[0][3]]
            graph.meter.spend(4 + 2 * len(waiting))
            profile, length, _, head, end, trace = heappop(queue)
            known = self.ways[head].setdefault(end, [])
            if any([is_at_most(old[0], profile) for old in known]):
                continue
            known.append((profile, length, trace))
            for source, (before, steps, earlier) in waiting:
                offer(source, end, product(before, profile), steps + length, (earlier, trace))
            for edge, before in self._calls.get(head, ()):
                call = product(before, profile), length + 1, (edge, trace)
                if end is GOAL:
                    offer(graph.sources[edge], end, *call)
                elif call[0] != OVER:
                    self._resume(graph.sources[edge], call, graph.resume(edge, end))

    def _resume(self, source: int, call: Way, resumed: int) -> None:
        product, (before, length, trace) = self._weights.product, call
        self._waiting[resumed].append((source, call))
        for end, ways in self.ways[resumed].items():
            for then, steps, rest in ways:
                self._offer(source, end, product(before, then), length + steps, (trace, rest))
