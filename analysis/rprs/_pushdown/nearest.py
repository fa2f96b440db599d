"""The cheapest run from any start into the goal, where a run's cost is a plain sum.

This is Dijkstra's algorithm on *items*: the head with which a call began, and a head or an exit
that a run from it gets to. An item's key is the cost from the start, so the search asks only for
the heads that are nearer than the goal, and stops there.
"""

from collections.abc import Callable, Hashable, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import Any

from rprs._automata.meter import Meter
from rprs._automata.words.dfa import Numbering
from rprs._pushdown.graph import BUILDING, Built, Pushdown, Tag
from rprs._pushdown.problems import Run
from rprs._saturation import traces
from rprs._saturation.saturation import Trace

_Head = tuple[Hashable, tuple[Hashable, ...]]
"""A state with its top symbol, or with none for an exit."""
_Move = tuple[int, int, int, Hashable]
"""A gain, the number of a tag, the next head or exit, and for a call, the symbol below."""


class _Call:
    __slots__ = ("before", "callers", "cost", "exits", "seen")

    def __init__(self) -> None:
        self.cost = 0
        self.before: Trace = None
        """A cheapest run from the start to the call, and above, what that costs."""
        self.seen: set[int] = set()
        self.exits: list[tuple[Hashable, int, Trace]] = []
        self.callers: list[tuple[_Call, Hashable, int, Trace]] = []


class Nearest:
    """It can be resumed."""

    def __init__(
        self,
        pushdown: Pushdown,
        gains: Sequence[int],
        is_goal: Callable[[Any, Any], bool],
        meter: Meter,
    ) -> None:
        self._pushdown, self._gains, self._is_goal, self._meter = pushdown, gains, is_goal, meter
        self._head: Numbering[_Head] = Numbering()
        self._tags: list[Tag] = []
        self._moves: dict[int, list[_Move] | None] = {}
        self._calls: dict[int, _Call] = {}
        self._arrival = count(1)
        first = self._head((BUILDING, (pushdown.bottom,)))
        self._queue: list[tuple[int, int, _Call, int, Trace]] = [(0, 0, _Call(), first, None)]

    def _moves_of(self, head: int) -> list[_Move] | None:
        """None at the goal."""
        state, (symbol,) = self._head.keys[head]
        if state is not BUILDING and self._is_goal(state, symbol):
            return None
        found: list[_Move] = []
        for tag, target, pushed in self._pushdown.moves(state, symbol):
            gain = self._gains[tag] if type(tag) is int else 0
            following = self._head((target, pushed[:1]))
            found.append((gain, len(self._tags), following, pushed[1:]))
            self._tags.append(tag)
        return found

    def _return(self, caller: tuple[_Call, Any, int, Trace], exit: tuple[Any, int, Trace]) -> None:
        (call, below, before, earlier), (state, cost, trace) = caller, exit
        if (head := self._head((state, below))) not in call.seen:
            heappush(
                self._queue, (before + cost, next(self._arrival), call, head, (earlier, trace))
            )

    def search(self) -> tuple[Run, int] | tuple[()]:
        """A cheapest run with its cost, or nothing if there is no run."""
        queue, arrival, keys = self._queue, self._arrival, self._head.keys
        while queue:
            cost, _, call, head, trace = queue[0]
            if head in call.seen:
                heappop(queue)
                continue
            state, top = keys[head]
            if top and head not in self._moves:
                self._meter.spend(8)
                self._moves[head] = self._moves_of(head)
            moves = self._moves[head] if top else []
            if moves is None:
                return self._run((call.before, trace)), cost
            self._meter.spend(2 + len(moves))
            heappop(queue)
            call.seen.add(head)
            if not top:
                call.exits.append(exit := (state, cost - call.cost, trace))
                for caller in call.callers:
                    self._return(caller, exit)
            for gain, tag, target, below in moves:
                if below:
                    self._enter((call, below, cost + gain, (trace, tag)), target)
                elif target not in call.seen:
                    heappush(queue, (cost + gain, next(arrival), call, target, (trace, tag)))
        return ()

    def _enter(self, caller: tuple[_Call, Hashable, int, Trace], head: int) -> None:
        callee = self._calls.get(head) or self._calls.setdefault(head, _Call())
        call, _, cost, trace = caller
        # Until its first item is settled, a cheaper caller may still come.
        if not callee.callers or cost < callee.cost:
            callee.cost, callee.before = cost, (call.before, trace)
            heappush(self._queue, (cost, next(self._arrival), callee, head, None))
        callee.callers.append(caller)
        for exit in callee.exits:
            self._return(caller, exit)

    def _run(self, trace: Trace) -> Run:
        def only(kind: type) -> Trace:
            tags = self._tags
            return traces.renamed(
                trace, lambda t: tags[t] if type(tags[t]) is kind else None, self._meter
            )

        built: list[Any] = list(traces.unfold(only(Built)))
        return Run(tuple(symbol for each in reversed(built) for symbol in each.word), only(int))
