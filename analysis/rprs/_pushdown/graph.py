"""The heads that runs reach, and the states in which each can be popped.

A *head* is a control state with the top symbol. A move replaces it by a state and at most two
symbols: it is a pop, a step or a call. This is the summary algorithm for pushdown reachability: the
*exits* of a head are the states in which some run pops it, and each exit of a callee makes the
symbol below it a head too. So exactly the reachable heads are asked for their moves, and the time
is at most that of their moves times the square of the exits.

A set of starts is a part of the system: its first moves build the stack from the bottom.
"""

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

from rprs._automata.meter import Meter
from rprs._saturation.saturation import Trace

BUILDING = "building"
"""The control state until the start configuration is whole."""
POP = -1

Tag = Any
"""What a move stands for: the number of a rule, a `Built`, or None for mere bookkeeping."""
Move = tuple[Tag, Hashable, tuple[Hashable, ...]]
"""A tag, the next state, and what takes the top symbol's place."""
Moves = Callable[[Any, Any], Iterable[Move]]


class Built(NamedTuple):
    """Puts symbols on top of the start configuration."""

    word: tuple[int, ...]


class Pushdown(NamedTuple):
    bottom: Hashable
    """Runs start with this symbol in the state `BUILDING`, and never pop it."""
    moves: Moves


class Summaries:
    """The exits of heads under some of a graph's edges. Each exit keeps the edge that gave it."""

    def __init__(self, graph: "Graph") -> None:
        self.exits: list[dict[Hashable, tuple[int, Hashable]]] = []
        """An exit's reason is an edge, and if that is a call, the callee's exit."""
        self._graph = graph
        self._followers: dict[int, list[tuple[int, tuple[int, Hashable]]]] = {}
        self._callers: dict[int, list[int]] = {}
        self._fresh: dict[int, list[Hashable]] = {}
        self._pending: deque[int] = deque()

    def add(self, edge: int) -> None:
        graph = self._graph
        source, target, below = graph.sources[edge], graph.targets[edge], graph.belows[edge]
        if target == POP:
            self._give(source, (edge, None), {below}.difference(self.exits[source]))
        elif below is None:
            self._follow(source, target, (edge, None))
        else:
            self._callers.setdefault(target, []).append(edge)
            fresh = set(self._fresh.get(target, ()))
            for state in [each for each in self.exits[target] if each not in fresh]:
                self._follow(source, graph.resume(edge, state), (edge, state))

    def _follow(self, source: int, target: int, reason: tuple[int, Hashable]) -> None:
        self._followers.setdefault(target, []).append((source, reason))
        if theirs := self.exits[target]:
            ours = self.exits[source]
            if not theirs.keys() <= ours.keys():
                self._give(source, reason, [state for state in theirs if state not in ours])

    def _give(self, head: int, reason: tuple[int, Hashable], states: Iterable[Hashable]) -> None:
        if new := dict.fromkeys(states, reason):
            self.exits[head].update(new)
            if head not in self._fresh:
                self._pending.append(head)
            self._fresh.setdefault(head, []).extend(new)

    def spread(self) -> bool:
        """Pass on the new exits of one head. False if no head has any."""
        if not self._pending:
            return False
        graph, exits, head = self._graph, self.exits, self._pending[0]
        followers, callers = self._followers.get(head, ()), self._callers.get(head, ())
        graph.meter.spend(
            2 + (len(followers) + 4 * len(callers)) * (1 + len(self._fresh[head]) // 8)
        )
        states = self._fresh.pop(self._pending.popleft())
        known = set(states)
        for source, reason in followers:
            if new := known.difference(exits[source]):
                self._give(source, reason, new)
        for edge in callers:
            for state in states:
                self._follow(graph.sources[edge], graph.resume(edge, state), (edge, state))
        return True


class Graph:
    """Heads and edges are numbered as they turn up, and head 0 is the first. It can be resumed."""

    def __init__(self, pushdown: Pushdown, meter: Meter) -> None:
        self.meter = meter
        self.heads: list[tuple[Any, Any]] = []
        self.numbers: dict[tuple[Any, Any], int] = {}
        self.edges: list[range] = []
        self.sources: list[int] = []
        self.tags: list[Tag] = []
        self.targets: list[int] = []
        self.belows: list[Any] = []
        """For a call, the symbol below the callee; for a pop, the state; for a step, None."""
        self._moves = pushdown.moves
        self._summaries = Summaries(self)
        self.exits = self._summaries.exits
        self._arrivals: list[tuple[int, Hashable]] = []
        self._ways_out: dict[tuple[int, Hashable], Trace] = {}
        self._number(BUILDING, pushdown.bottom, POP, None)

    def _number(self, state: Hashable, symbol: Hashable, edge: int, exit: Hashable) -> int:
        head = self.numbers.setdefault(key := (state, symbol), len(self.heads))
        if head == len(self.heads):
            self.heads.append(key)
            self.exits.append({})
            self._arrivals.append((edge, exit))
        return head

    def resume(self, call: int, state: Hashable) -> int:
        """The head after the callee of an edge has been popped in a state."""
        return self._number(state, self.belows[call], call, state)

    def explore(self, is_enough: Callable[[], bool] = bool) -> "Graph":
        """Breadth first, so that the runs to heads are short."""
        summaries, sources, targets = self._summaries, self.sources, self.targets
        while not is_enough():
            head = len(self.edges)
            if head == len(self.heads):
                if summaries.spread():
                    continue
                break
            moves = list(self._moves(*self.heads[head]))
            self.meter.spend(4 + 4 * len(moves))
            self.edges.append(range(len(sources), len(sources) + len(moves)))
            for tag, state, pushed in moves:
                edge = len(sources)
                sources.append(head)
                self.tags.append(tag)
                targets.append(self._number(state, pushed[0], edge, None) if pushed else POP)
                self.belows.append(pushed[1] if len(pushed) == 2 else None if pushed else state)
                summaries.add(edge)
        return self

    def is_building(self, head: int) -> bool:
        return self.heads[head][0] is BUILDING

    def is_call(self, edge: int) -> bool:
        return self.targets[edge] != POP and self.belows[edge] is not None

    def moves(self, state: Hashable, symbol: Hashable) -> Iterator[Move]:
        """The moves of a head that has been explored."""
        for edge in self.edges[self.numbers[state, symbol]]:
            yield self.tags[edge], *self.outcome(edge)

    def outcome(self, edge: int) -> tuple[Hashable, tuple[Hashable, ...]]:
        """The state and the symbols that an edge leaves."""
        target, below = self.targets[edge], self.belows[edge]
        if target == POP:
            return below, ()
        state, top = self.heads[target]
        return state, (top,) if below is None else (top, below)

    def exits_by(self, is_allowed: Callable[[int], bool]) -> Summaries:
        """The exits that runs over some of the edges have."""
        summaries = Summaries(self)
        summaries.exits += [{} for _ in self.heads]
        for edge in reversed(range(len(self.tags))):
            self.meter.spend(2)
            if is_allowed(edge):
                summaries.add(edge)
        while summaries.spread():
            pass
        return summaries

    @cached_property
    def entering(self) -> list[list[tuple[int, Hashable]]]:
        """For each head, the edges that lead to it: directly, or through an exit of a callee."""
        found: list[list[tuple[int, Hashable]]] = [[] for _ in self.heads]
        for edge, target in enumerate(self.targets):
            if target != POP:
                found[target].append((edge, None))
                states = self.exits[target] if self.belows[edge] is not None else ()
                self.meter.spend(1 + len(states))
                for state in states:
                    found[self.numbers[state, self.belows[edge]]].append((edge, state))
        return found

    def successors(self, head: int) -> Iterator[int]:
        """The heads that follow at the same height of the stack."""
        for edge in self.edges[head]:
            if self.is_call(edge):
                yield from (self.resume(edge, state) for state in self.exits[self.targets[edge]])
            elif self.targets[edge] != POP:
                yield self.targets[edge]

    def level(self, *entries: int) -> list[int]:
        """Some heads, and all that follow them at their height."""
        heads, seen = list(entries), set(entries)
        for head in heads:
            self.meter.spend(3)
            for following in self.successors(head):
                if following not in seen:
                    seen.add(following)
                    heads.append(following)
        return heads

    def above(self, entries: Iterable[int]) -> list[int]:
        """Some heads, and all that runs reach from them before they are popped."""
        heads = list(seen := dict.fromkeys(entries))
        for head in heads:
            callees = [self.targets[edge] for edge in self.edges[head] if self.is_call(edge)]
            following = [*callees, *self.successors(head)]
            self.meter.spend(3 + len(following) // 2)
            for other in following:
                if other not in seen:
                    seen[other] = None
                    heads.append(other)
        return heads

    @cached_property
    def building_edges(self) -> list[int]:
        return [e for head, edges in enumerate(self.edges) if self.is_building(head) for e in edges]

    def way_out(self, head: int, state: Hashable) -> Trace:
        """The edges of some run that pops a head in a state."""
        known, pending = self._ways_out, [(head, state)]
        while pending:
            self.meter.spend(2)
            here, exit = pending[-1]
            edge, middle = self.exits[here][exit]
            target = self.targets[edge]
            parts = [] if target == POP else [(target, exit)]
            if self.is_call(edge):
                parts = [(target, middle), (self.resume(edge, middle), exit)]
            missing = [part for part in parts if part not in known]
            pending += missing
            if not missing:
                trace: Trace = edge
                for part in parts:
                    trace = trace, known[part]
                known.setdefault(pending.pop(), trace)
        return known[head, state]

    def through(self, edge: int, state: Hashable) -> Trace:
        """An edge, and with a state, a run of its callee that ends in it."""
        return edge if state is None else (edge, self.way_out(self.targets[edge], state))

    def way_to(self, head: int) -> Trace:
        """The edges of a short run from the first head to this one."""
        trace: Trace = None
        while head:
            edge, state = self._arrivals[head]
            self.meter.spend(1)
            trace, head = (self.through(edge, state), trace), self.sources[edge]
        return trace
