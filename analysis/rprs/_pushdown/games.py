"""Can a controller force the goal while each counter stays within a fixed limit?

A configuration's *need* is the antichain of headroom vectors with which it is won. Backwards,
`inc n` adds n, `reset` gives 0, and a vector past a limit drops out. The controller's moves unite
needs, and each move of the environment takes the pairwise maximum with them.

The stack below a head matters only through its *context*: its need for each exit. The needs of a
head in a context are a least fixed point, computed on demand.
An entry is only ever improved, and keeps the moves that first gave it. Those refer to earlier
entries alone, so the strategy that follows them arrives. There can be a context for each value that
a counter takes.

Building the start is the environment's business, so there must be finitely many starts.
"""

from collections import deque
from collections.abc import Callable, Hashable, Iterator, Mapping
from heapq import heappop, heappush
from itertools import count
from operator import itemgetter
from typing import Any, NamedTuple

from rprs._pushdown.graph import BUILDING, POP, Graph, Move, Pushdown
from rprs._pushdown.problems import Problem
from rprs._saturation.traces import block_gains


class Returns:
    """What the strategy does once a callee is popped, for each exit."""

    def __init__(self, entries: dict[Hashable, list["Entry"]]) -> None:
        self.entries = entries


class Choice(NamedTuple):
    edge: int
    onward: "Entry | int"
    """For a pop, the vector that the context promises."""
    returns: Returns | None = None


class Entry:
    """One vector of a need, with the controller's move and each of the environment's."""

    __slots__ = ("choices", "head", "vector")

    def __init__(self, head: int, vector: int, choices: tuple[Choice, ...]) -> None:
        self.head = head
        self.vector = vector
        self.choices = choices


class Activation:
    """The heads that follow an entry at its height, in one context."""

    __slots__ = ("callers", "context", "entry", "needs")

    def __init__(self, entry: int, context: dict[Hashable, tuple[int, ...]]) -> None:
        self.entry = entry
        self.context = context
        self.needs: dict[int, list[Entry]] = {}
        self.callers: dict[tuple[Activation, int], None] = {}


_Option = tuple[int, tuple[Choice, ...]]
_VECTOR = itemgetter(0)


class Arena:
    """What the games for all limits share."""

    def __init__(self, problem: Problem, is_hostile: Callable[[int], bool]) -> None:
        self.problem = problem
        graph = problem.graph
        self.hostile = [type(tag) is not int or is_hostile(tag) for tag in graph.tags]
        """For each edge, whether it is the environment's."""
        self._levels: dict[int, tuple[list[int], dict[int, list[int]]]] = {}

    def level(self, entry: int) -> tuple[list[int], dict[int, list[int]]]:
        """The heads whose needs wait for no other at their height, and each one's predecessors."""
        if entry not in self._levels:
            graph, goals = self.problem.graph, self.problem.goals
            heads, before = graph.level(entry), dict[int, list[int]]()
            for head in heads:
                for following in () if goals[head] else set(graph.successors(head)):
                    before.setdefault(following, []).append(head)
            seeds = [
                h
                for h in heads
                if goals[h] or any(graph.belows[e] is not None for e in graph.edges[h])
            ]
            self._levels[entry] = seeds, before
        return self._levels[entry]


class Game:
    """A vector is one integer, with a field and a guard bit for each limited counter."""

    def __init__(self, arena: Arena, limits: Mapping[int, int]) -> None:
        self.arena = arena
        self.limits = limits
        self._graph, self._goals = arena.problem.graph, arena.problem.goals
        self._width = max(limits.values(), default=0).bit_length() + 2
        self._guards = self.pack(dict.fromkeys(limits, 1 << self._width - 1))
        self._ceiling = self.pack(limits) | self._guards
        by_ops = {ops: self._effect(ops) for ops in set(arena.problem.ops)}
        self._effects = [by_ops[ops] for ops in arena.problem.ops]
        self._activations: dict[Hashable, Activation] = {}
        self._steps: list[tuple[int, int, Activation, int]] = []
        self._calls: deque[tuple[Activation, int]] = deque()
        self._queued: set[tuple[Activation, int]] = set()
        self._arrival = count()
        self._callers = {
            self._graph.sources[e] for e in range(len(self._effects)) if self._graph.is_call(e)
        }
        self.first = self._activation(0, {})

    def pack(self, values: Mapping[int, int]) -> int:
        return sum(
            values[counter] << self._width * place for place, counter in enumerate(self.limits)
        )

    def fits(self, vector: int) -> bool:
        return self._ceiling - vector & self._guards == self._guards

    def _effect(self, ops: Any) -> tuple[int, int, int] | None:
        """The gains before the first resets and after the last, and a mask of what is not reset."""
        gains = {counter: block_gains(ops, counter) for counter in self.limits}
        if any(max(gains[counter]) > limit for counter, limit in self.limits.items()):
            return None
        kept = {
            counter: ((1 << self._width) - 1) * (len(own) == 1) for counter, own in gains.items()
        }
        before, after = ({counter: own[end] for counter, own in gains.items()} for end in (0, -1))
        return self.pack(before), self.pack(after), self.pack(kept)

    def _activation(self, entry: int, context: dict[Hashable, tuple[int, ...]]) -> Activation:
        key = entry, *context.values()
        if key not in self._activations:
            seeds = self.arena.level(entry)[0]
            self._activations[key] = activation = Activation(entry, context)
            for head in seeds:
                self._schedule(activation, head, 0)
        return self._activations[key]

    def _schedule(self, activation: Activation, head: int, rank: int) -> None:
        """Calls wait for the steps, since each new need below a callee makes a new context."""
        if (activation, head) not in self._queued:
            self._queued.add((activation, head))
            if head in self._callers:
                self._calls.append((activation, head))
            else:
                heappush(self._steps, (rank, next(self._arrival), activation, head))

    def callee(self, activation: Activation, edge: int) -> tuple[Activation, Returns]:
        graph, needs = self._graph, activation.needs
        target = graph.targets[edge]
        entries = {state: needs.get(graph.resume(edge, state), []) for state in graph.exits[target]}
        context = {state: tuple([each.vector for each in own]) for state, own in entries.items()}
        return self._activation(target, context), Returns(entries)

    def _options(self, activation: Activation, edge: int) -> list[_Option]:
        graph, effect = self._graph, self._effects[edge]
        if effect is None:
            return []
        target, below = graph.targets[edge], graph.belows[edge]
        if target == POP:
            found = [(vector, Choice(edge, vector)) for vector in activation.context[below]]
        elif below is None:
            found = [(e.vector, Choice(edge, e)) for e in activation.needs.get(target, ())]
        else:
            callee, returns = self.callee(activation, edge)
            callee.callers[activation, graph.sources[edge]] = None
            found = [(e.vector, Choice(edge, e, returns)) for e in callee.needs.get(target, ())]
        before, after, kept = effect
        room, guards = self._ceiling - after, self._guards
        return [
            (before + (v & kept), (choice,)) for v, choice in found if room - v & guards == guards
        ]

    def _higher(self, first: int, second: int) -> int:
        """The maximum in each field."""
        is_first = ((first | self._guards) - second & self._guards) >> self._width - 1
        mask = (is_first << self._width - 1) - is_first
        return first & mask | second & ~mask

    def _minimal(self, options: list[_Option]) -> list[_Option]:
        if len(options) < 2:
            return options
        guards, kept = self._guards, list[_Option]()
        for option in sorted(options, key=_VECTOR):
            if not any([(option[0] | guards) - old & guards == guards for old, _ in kept]):
                kept.append(option)
        return kept

    def _evaluate(self, activation: Activation, head: int) -> list[_Option]:
        edges, hostile = self._graph.edges[head], self.arena.hostile
        if self._goals[head] or not edges:
            return [(0, ())] * self._goals[head]
        if len(edges) == 1:
            return self._minimal(self._options(activation, edges[0]))
        own = [edge for edge in edges if not hostile[edge]]
        options: list[_Option] = (
            [option for edge in own for option in self._options(activation, edge)]
            if own
            else [(0, ())]
        )
        for edge in edges if len(own) < len(edges) else ():
            if hostile[edge] and options:
                theirs = self._options(activation, edge)
                options = [
                    (self._higher(v, w), a + b)
                    for v, a in self._minimal(options)
                    for w, b in theirs
                ]
        return self._minimal(options)

    def solve(self) -> bool:
        """Whether the controller wins from every start."""
        guards = self._guards
        while (self._steps or self._calls) and 0 not in self.first.needs:
            activation, head = self._steps[0][2:] if self._steps else self._calls[0]
            self._graph.meter.spend(6 + 3 * len(self._graph.edges[head]))
            if head in self._callers:
                for edge in filter(self._graph.is_call, self._graph.edges[head]):
                    self.arena.level(self._graph.targets[edge])
            # The meter is not charged below, so that a turn is either whole or not begun.
            if self._steps:
                heappop(self._steps)
            else:
                self._calls.popleft()
            self._queued.discard((activation, head))
            known = activation.needs.get(head, [])
            fresh = []
            for vector, choices in self._evaluate(activation, head):
                for old in known:
                    if (vector | guards) - old.vector & guards == guards:
                        break
                else:
                    fresh.append(Entry(head, vector, choices))
            if fresh:
                self._improve(activation, head, known, fresh)
        return bool(self.first.needs.get(0))

    def _improve(
        self, activation: Activation, head: int, known: list[Entry], fresh: list[Entry]
    ) -> None:
        guards, rank = self._guards, fresh[0].vector
        if known and len(self.limits) > 1:
            kept = [
                old
                for old in known
                if not any([(old.vector | guards) - new.vector & guards == guards for new in fresh])
            ]
            fresh = sorted(kept + fresh, key=lambda entry: entry.vector)
        activation.needs[head] = fresh
        for source in self.arena.level(activation.entry)[1].get(head, ()):
            self._schedule(activation, source, rank)
        for caller in activation.callers if head == activation.entry else ():
            self._schedule(*caller, rank)


def strategy(game: Game, building: Mapping[int, int] | None = None) -> Problem:
    """The plays of a won game's strategy, whose symbols are entries and `Returns`.

    With `building`, which gives an edge for each head that builds a start, only those from that
    one.
    """
    graph = game.arena.problem.graph

    def state_at(entry: Entry) -> Hashable:
        return BUILDING if graph.is_building(entry.head) else ()

    def moves(state: Any, symbol: Entry | Returns) -> Iterator[Move]:
        if isinstance(symbol, Returns):
            entry = next(each for each in symbol.entries[state[0]] if each.vector == state[1])
            yield None, (), (entry,)
            return
        for edge, onward, returns in symbol.choices:
            if building is None or building.get(symbol.head, edge) == edge:
                if isinstance(onward, int):
                    yield graph.tags[edge], (graph.belows[edge], onward), ()
                else:
                    yield (
                        graph.tags[edge],
                        state_at(onward),
                        (onward, returns) if returns else (onward,),
                    )

    plays = Graph(Pushdown(game.first.needs[0][0], moves), graph.meter).explore()
    return Problem(
        plays,
        game.arena.problem.rules,
        lambda _, symbol: isinstance(symbol, Entry) and not symbol.choices,
        lambda *_: (),
    )
