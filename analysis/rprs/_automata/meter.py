"""Counts work, so that searches can take turns and be stopped.

Turns are measured in work and not in time, so the machine's load never changes a witness.
Any call of `spend` may raise. Code that is resumed later must therefore be consistent at each one.
"""

from collections.abc import Callable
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
