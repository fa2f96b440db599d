"""The start whose cheapest run into the goal is dearest, found from the bottom of the stack.

A *context* has, for each state, the minimal needs with which the stack so far gets to the goal from
that state. One more symbol gives the next context. Up to a bound there are finitely many, and only
the hardest ones need to be followed.

A symbol with few exits is crossed by its summaries. With Q exits those would have Q² entries, so
such a *wide* symbol is crossed by one shortest-path pass over its edges, for each context anew.
"""

from collections import deque
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from heapq import heapify, heappop, heappush
from itertools import count
from typing import NamedTuple

from rprs._automata.counters.limited import OVER, LimitedProfiles
from rprs._pushdown import needs
from rprs._pushdown.cheapest import GOAL, Cheapest, Way
from rprs._pushdown.graph import POP
from rprs._pushdown.problems import Problem
from rprs._saturation.saturation import Trace

MANY_EXITS = 16
_Context = dict[Hashable, list[Way]]


class Hardest(NamedTuple):
    building: Trace
    """The edges that build the start."""
    cost: int | None
    """None if it has no run within the bound."""
    run: Trace = None


@dataclass
class _Level:
    """The heads at the height of a wide symbol, with their edges by kind."""

    goals: list[int] = field(default_factory=list)
    pops: list[int] = field(default_factory=list)
    calls: list[int] = field(default_factory=list)
    entering: dict[int, list[tuple[int, Way]]] = field(default_factory=dict)


@dataclass
class _Search:
    bound: int
    pending: deque[tuple[int, _Context, Trace]]
    kept: dict[int, list[_Context]] = field(default_factory=dict)
    best: Hardest | None = None


class Contexts:
    def __init__(self, problem: Problem, weights: LimitedProfiles) -> None:
        self.problem = problem
        self._graph = graph = problem.graph
        self._weights = weights
        self._entries: dict[int, dict[Hashable, int]] = {}
        """For an edge that pushes a symbol of the start, its head in each state."""
        self._levels: dict[int, _Level] = {}
        self._search: _Search | None = None
        self.dearest: Hardest | None = None
        """Once a search has found a run for every start."""
        roots: list[int] = []
        wide: dict[int, frozenset[int]] = {}
        for edge in graph.building_edges:
            target = graph.targets[edge]
            if target != POP and not graph.is_building(target):
                roots.append(target)
            if graph.is_call(edge):
                graph.meter.spend(2 + len(graph.exits[target]))
                self._entries[edge] = {s: graph.resume(edge, s) for s in graph.exits[target]}
                heads = list(self._entries[edge].values())
                if any([len(graph.exits[head]) >= MANY_EXITS for head in heads]):
                    wide[edge] = frozenset(heads)
                else:
                    roots += heads
        levels = {heads: graph.level(*sorted(heads)) for heads in dict.fromkeys(wide.values())}
        for heads in levels.values():
            edges = [edge for head in heads for edge in graph.edges[head]]
            roots += [graph.targets[edge] for edge in edges if graph.is_call(edge)]
        self.cheapest = Cheapest(problem, weights, roots)
        sorted_out = {key: self._sort_out(heads) for key, heads in levels.items()}
        self._levels = {edge: sorted_out[heads] for edge, heads in wide.items()}

    @property
    def has_passes(self) -> bool:
        return bool(self._levels)

    def _profile(self, edge: int) -> int:
        return self.cheapest.profiles[self.problem.ops[edge]]

    def _sort_out(self, heads: list[int]) -> _Level:
        graph, level = self._graph, _Level(entering={head: [] for head in heads})
        for head in heads:
            graph.meter.spend(2 * len(graph.edges[head]))
            if self.problem.goals[head]:
                level.goals.append(head)
                continue
            for edge in graph.edges[head]:
                if (profile := self._profile(edge)) == OVER:
                    continue
                if graph.targets[edge] == POP:
                    level.pops.append(edge)
                elif graph.is_call(edge):
                    level.calls.append(edge)
                else:
                    level.entering[graph.targets[edge]].append((head, (profile, 1, edge)))
        return level

    def _need(self, head: int, context: _Context, last: int) -> list[Way]:
        """The minimal needs of a head above a stack's context, by its summaries."""
        product, own = self._weights.product, self.cheapest.ways[head]
        found = list(own.get(GOAL, ()))
        for state, ways in own.items():
            for then, steps, rest in context.get(state, ()):
                found += [(product(p, then), n + steps, (trace, rest)) for p, n, trace in ways]
        self._graph.meter.spend(3 + len(own) // 4 + 3 * len(found))
        return needs.minimal([way for way in found if OVER != way[0] <= last], self._weights)

    def _seeds(
        self, level: _Level, context: _Context
    ) -> tuple[list[tuple[int, Way]], dict[int, list[tuple[int, Way]]]]:
        """The needs that a level's heads have at once, and the runs over calls into each head."""
        graph, product = self._graph, self._weights.product
        seeds: list[tuple[int, Way]] = [(h, (self._weights.ending, 0, None)) for h in level.goals]
        returning: dict[int, list[tuple[int, Way]]] = {}
        for edge in level.pops:
            own, source = self._profile(edge), graph.sources[edge]
            for then, steps, rest in context.get(graph.belows[edge], ()):
                seeds.append((source, (product(own, then), steps + 1, (edge, rest))))
        for edge in level.calls:
            own, source = self._profile(edge), graph.sources[edge]
            for end, ways in self.cheapest.ways[graph.targets[edge]].items():
                graph.meter.spend(1 + len(ways))
                found = seeds if end is GOAL else returning.setdefault(graph.resume(edge, end), [])
                calls = [(product(own, p), n + 1, (edge, trace)) for p, n, trace in ways]
                found += [(source, call) for call in calls if call[0] != OVER]
        return seeds, returning

    def _pass(self, level: _Level, context: _Context, last: int) -> dict[int, list[Way]]:
        """The minimal needs of all heads of a level, by Dijkstra's algorithm from its exits."""
        product, is_at_most = self._weights.product, self._weights.is_at_most
        spend, arrival = self._graph.meter.spend, count()
        seeds, returning = self._seeds(level, context)
        queue = [(p, n, next(arrival), h, trace) for h, (p, n, trace) in seeds if OVER != p <= last]
        heapify(queue)
        spend(len(level.entering) + 2 * len(seeds))
        found: dict[int, list[Way]] = {head: [] for head in level.entering}
        while queue:
            need, length, _, head, trace = heappop(queue)
            known = found[head]
            if known and any([is_at_most(old[0], need) for old in known]):
                continue
            known.append((need, length, trace))
            entering = level.entering[head]
            entering = entering + returning[head] if head in returning else entering
            spend(3 + 2 * len(entering))
            for source, (before, steps, earlier) in entering:
                if OVER != (longer := product(before, need)) <= last:
                    for old in found[source]:
                        if is_at_most(old[0], longer):
                            break
                    else:
                        entry = longer, steps + length, next(arrival), source, (earlier, trace)
                        heappush(queue, entry)
        return found

    def _after(self, edge: int, context: _Context, last: int) -> _Context:
        """The context with what a building edge leaves below its target."""
        graph, entries = self._graph, self._entries.get(edge)
        if entries is None:
            target = graph.targets[edge]
            return context if target == POP else {s: context[s] for s in graph.exits[target]}
        if edge not in self._levels:
            return {state: self._need(head, context, last) for state, head in entries.items()}
        found = self._pass(self._levels[edge], context, last)
        return {s: needs.minimal(found[head], self._weights) for s, head in entries.items()}

    def _finished(self, edge: int, context: _Context, building: Trace, last: int) -> Hardest:
        """For the edge that ends the building of a start, with the context after it."""
        graph, peak = self._graph, self._weights.peak
        target = graph.targets[edge]
        ways = context[graph.belows[edge]] if target == POP else self._need(target, context, last)
        if not ways:
            return Hardest(building, None)
        best = min(ways, key=lambda way: (peak(way[0]), way[1]))
        return Hardest(building, peak(best[0]), best[2])

    def _is_harder(self, harder: _Context, easier: _Context, floor: int) -> bool:
        for state, ways in harder.items():
            if not needs.covers(easier[state], ways, floor, self._weights):
                return False
        return True

    def along(self, edges: Sequence[int], bound: int) -> Hardest:
        """For the one start that some edges build."""
        self.cheapest.advance(bound)
        context: _Context = {}
        building: Trace = None
        last = self._weights.last_with_peak(bound)
        for edge in edges:
            context, building = self._after(edge, context, last), (building, edge)
        return self._finished(edges[-1], context, building, last)

    def hardest(self, bound: int) -> Hardest | None:
        """A shortest start with no run within the bound, or else a shortest of the dearest.

        None if there is no start. It can be resumed, with the same bound.
        """
        graph, last = self._graph, self._weights.last_with_peak(bound)
        if self.dearest and (self.dearest.cost or 0) <= bound:
            return self.dearest
        self.cheapest.advance(bound)
        if self._search is None or self._search.bound != bound:
            self._search = _Search(bound, deque([(edge, {}, None) for edge in graph.edges[0]]))
        search = self._search
        while search.pending:
            edge, context, building = search.pending[0]
            target, floor = graph.targets[edge], (search.best and search.best.cost) or 0
            inner, building = self._after(edge, context, last), (building, edge)
            if target == POP or not graph.is_building(target):
                found = self._finished(edge, inner, building, last)
                if found.cost is None:
                    return found
                if search.best is None or found.cost > floor:
                    search.best = found
            else:
                others = search.kept.setdefault(target, [])
                graph.meter.spend(2 + len(others) * (2 + len(inner)))
                if not any([self._is_harder(other, inner, floor) for other in others]):
                    others[:] = [old for old in others if not self._is_harder(inner, old, floor)]
                    others.append(inner)
                    search.pending += [(each, inner, building) for each in graph.edges[target]]
            search.pending.popleft()
        self.dearest, self._search = search.best, None
        return self.dearest
