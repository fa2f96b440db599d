"""Counts work, so that searches can take turns and be stopped.

Turns are measured in work and not in time, so the machine's load never changes a witness.
Any call of `spend` may raise. Code that is resumed later must therefore be consistent at each one.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

T = TypeVar("T")
_ENDLESS = 1 << 62


class InterruptedWorkError(Exception):
    """The work was cancelled, or its time is up."""


class _TurnOverError(Exception):
    pass


class Meter:
    """One unit of work is very roughly a microsecond."""

    def __init__(self) -> None:
        self.interrupted = False
        """Another thread may set this."""
        self.saturations_started = 0
        self._used = 0
        self._limit = _ENDLESS

    def spend(self, work: int) -> None:
        self._used += work
        if self.interrupted:
            raise InterruptedWorkError
        if self._used > self._limit:
            raise _TurnOverError

    def attempt(self, allowance: int, task: Callable[[], T]) -> T | None:
        """The result of a task, or None if it needs more work than the allowance."""
        outer = self._limit
        self._limit = min(outer, self._used + allowance)
        try:
            return task()
        except _TurnOverError:
            if self._used > outer:
                raise
            return None
        finally:
            self._limit = outer


def _boxed(task: Callable[[], T]) -> list[T]:
    return [task()]


class Race:
    """Ways to the same answers, which take turns. It is kept, so each goes on from its share."""

    def __init__(self, meter: Meter, first_turn: int, shares: Sequence[int]) -> None:
        self._meter = meter
        self._first_turn = first_turn
        self._shares = list(shares)
        self._spent = [0] * len(shares)

    def _turn(self, way: int) -> int:
        return max(self._first_turn, self._spent[way] // 2)

    def run(self, *ways: Callable[[], T | None]) -> T:
        """A way that returns None drops out; the others must be able to go on from a turn."""
        meter, spent, shares = self._meter, self._spent, self._shares
        left, tried = list(range(len(ways))), set()
        while True:
            way = min(left, key=lambda each: (spent[each] + self._turn(each)) // shares[each])
            before = meter._used
            tried.add(way)
            try:
                ended = meter.attempt(self._turn(way), partial(_boxed, ways[way]))
            finally:
                spent[way] += meter._used - before
            if ended and ended[0] is not None:
                shares[way] *= 4 if len(tried) > 1 else 1
                return ended[0]
            if ended:
                left.remove(way)
