"""Checks that are too slow for the event loop: large families, and other values of a constant."""

import asyncio
import time
from collections.abc import Callable, Coroutine
from concurrent.futures import Executor
from contextlib import suppress
from typing import Any

from rprs._editing.scheduling import (
    CheckedQuery,
    Outcome,
    Repair,
    Search,
    Solve,
    System,
    constant_searches,
)
from rprs._editing.source import Source
from rprs._work.messages import Budget
from rprs._work.pool import Pool
from rprs_server._work import Work


class _AbandonedError(Exception):
    """Ends a thread whose result nobody wants."""


class _Background:
    def __init__(self, steps: Coroutine[Any, Any, None], seconds: float = float("inf")) -> None:
        self._deadline = time.monotonic() + seconds
        self._task = asyncio.ensure_future(steps)

    def _keep_going(self) -> None:
        if time.monotonic() > self._deadline:
            raise _AbandonedError

    def cancel(self) -> None:
        self._deadline = 0
        self._task.cancel()

    async def wait(self, seconds: float | None = None) -> None:
        await asyncio.wait([self._task], timeout=seconds)


class Completion(_Background):
    """Expands the families of a pending source."""

    def __init__(self, source: Source, thread: Executor, on_done: Callable[[Source], None]) -> None:
        super().__init__(self._run(source, thread, on_done))

    async def _run(
        self, source: Source, thread: Executor, on_done: Callable[[Source], None]
    ) -> None:
        loop = asyncio.get_running_loop()
        on_done(await loop.run_in_executor(thread, source.completed, self._keep_going))


def _step(search: Search, outcome: Outcome | None) -> tuple[System, Solve] | list[Repair]:
    """The next question, or what has been found."""
    try:
        system, task = next(search) if outcome is None else search.send(outcome)
    except StopIteration as end:
        return [end.value] if end.value else []
    _ = system.digest
    return system, task


class Tuning(_Background):
    """Looks for values of constants that make a query meet its limit."""

    def __init__(
        self,
        pool: Pool,
        source: Source,
        query: CheckedQuery,
        outcome: Outcome,
        budget: Budget,
        priority: float,
    ) -> None:
        self.repairs: list[Repair] = []
        searches = list(constant_searches(source, query, outcome, self._keep_going))
        super().__init__(self._run(pool, searches, budget, priority), budget.seconds)

    async def _run(
        self, pool: Pool, searches: list[Search], budget: Budget, priority: float
    ) -> None:
        with suppress(_AbandonedError):
            for search in searches:
                step = await asyncio.to_thread(_step, search, None)
                while isinstance(step, tuple):
                    self._keep_going()
                    left = budget._replace(seconds=self._deadline - time.monotonic())
                    work = Work(pool, *step, left, priority=priority)
                    try:
                        await work.wait()
                    finally:
                        work.cancel()
                    step = await asyncio.to_thread(_step, search, work.outcome)
                self.repairs += step
