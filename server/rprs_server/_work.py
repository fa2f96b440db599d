"""A task in the pool, as the event loop sees it."""

import asyncio
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from rprs._editing.scheduling import Answer, Outcome, System, Task
from rprs._work.messages import Budget
from rprs._work.pool import Job, Pool

CANCELLED = "cancelled"


class Work:
    """`on_news` runs on the loop, whenever `value` changes and when the work ends."""

    def __init__(
        self,
        pool: Pool,
        system: System,
        task: Task,
        budget: Budget,
        on_news: Callable[["Work"], None] = lambda _: None,
        priority: float = 0,
        affinity: Hashable = None,
    ) -> None:
        self.task = task
        self.budget = budget
        self.value: Any = None
        self.ending: str | None = None
        """As in `Finished`, or `cancelled`; None while it runs."""
        self.stopped: str | None = None
        self.seconds = 0.0
        self.saturations = 0
        self.revision = 0
        """The last revision of the text for which it was asked."""
        self.began = time.monotonic()
        self._pool = pool
        self._on_news = on_news
        self._ended = asyncio.Event()
        loop = asyncio.get_running_loop()

        def on_loop(callback: Callable[[Any], None]) -> Callable[[Any], None]:
            def hand_over(argument: Any) -> None:
                with suppress(RuntimeError):
                    loop.call_soon_threadsafe(callback, argument)

            return hand_over

        job = Job(
            system, task, budget, on_loop(self._finish), on_loop(self._advance), priority, affinity
        )
        # The job holds a whole system, so a finished work lets go of it.
        self._job: Job | None = job
        pool.submit(job)

    @property
    def is_running(self) -> bool:
        return self.ending is None

    @property
    def answer(self) -> Answer:
        return Answer(self.value, self.is_running, self.stopped)

    @property
    def outcome(self) -> Outcome:
        """For a `Solve`."""
        outcome: Outcome = self.value or Outcome()
        return replace(outcome, stopped=self.stopped or outcome.stopped, seconds=self.seconds)

    def _advance(self, value: Any) -> None:
        if self.is_running:
            self.value = value
            self._on_news(self)

    def _finish(self, job: Job) -> None:
        if self.is_running:
            self.value, self.seconds = job.finished.value, job.seconds
            self.saturations = job.finished.saturations
            self._end(job.finished.ending, job.why_stopped)

    def cancel(self) -> None:
        if self._job:
            self._pool.cancel(self._job)
            self._end(CANCELLED, CANCELLED)

    def _end(self, ending: str, stopped: str | None) -> None:
        self.ending, self.stopped, self._job = ending, stopped, None
        self._ended.set()
        self._on_news(self)

    async def wait(self, seconds: float | None = None) -> bool:
        """Whether it has ended by then."""
        if self.is_running:
            with suppress(TimeoutError):
                await asyncio.wait_for(self._ended.wait(), seconds)
        return not self.is_running
