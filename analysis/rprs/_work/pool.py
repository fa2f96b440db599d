"""A few workers, and the order in which they take jobs.

An interactive pool keeps its newest-started worker for whoever has had least time: a job there is
interrupted when its slice is over and another waits, and comes back with twice the slice. The
worker keeps what was built, so little is lost, and no hard job starves an easy one.
"""

import threading
import time
from bisect import insort
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from rprs._model.outcome import Outcome
from rprs._model.tasks import Task, saturation_of
from rprs._model.terms import System
from rprs._work.launch import Process
from rprs._work.messages import Budget, Finished
from rprs._work.worker import Worker

_FIRST_SLICE = 0.25
_SHORTEST_TURN = 0.1
_HOMES_REMEMBERED = 2000
_DEAR_TO_SATURATE = 3000
_SECONDS_PER_RULE = 0.0002


@dataclass(eq=False)
class Job:
    """The callbacks run on a thread of the pool. A cancelled job gets no further call."""

    system: System
    task: Task
    budget: Budget
    on_done: Callable[["Job"], None]
    on_progress: Callable[[Any], None] = lambda _: None
    priority: float = 0
    """Lower goes first, among jobs that have been interrupted equally often."""
    affinity: Hashable = None
    """Jobs with the same one go to the same worker if they can, which has their saturations."""
    rounds: int = 0
    seconds: float = 0.0
    is_cancelled: bool = False
    finished: Finished = field(default=Finished(None, "interrupted"))
    patience: float = 0.0
    """For how long the job rather waits for a worker that is busy with the same affinity."""

    def __post_init__(self) -> None:
        size = len(self.system.rules)
        if size >= _DEAR_TO_SATURATE and (goal := saturation_of(self.task)):
            self.affinity, self.patience = (self.system.digest, goal), _SECONDS_PER_RULE * size

    @property
    def why_stopped(self) -> str | None:
        return {
            "done": None,
            "interrupted": f"out of time after {self.budget.seconds:g} s",
            "memory": f"out of memory at {self.budget.megabytes} MB",
            "refused": self.finished.detail,
            "failed": f"the worker crashed ({self.finished.detail})",
        }[self.finished.ending]

    @property
    def outcome(self) -> Outcome:
        """The answer to a `Solve`."""
        outcome: Outcome = self.finished.value or Outcome()
        return replace(outcome, stopped=self.why_stopped or outcome.stopped, seconds=self.seconds)


def _turn(job: Job) -> tuple[int, float]:
    return job.rounds, job.priority


class _Lane:
    def __init__(self, worker: Worker) -> None:
        self.worker = worker
        self.job: Job | None = None
        self.since = 0.0

    def is_worth_waiting_for(self, job: Job) -> bool:
        is_alike = self.job is not None and self.job.affinity == job.affinity
        return is_alike and time.monotonic() - self.since < job.patience


class Pool:
    def __init__(
        self, size: int, interactive: bool = False, started: Sequence[Process] = ()
    ) -> None:
        self._size = size
        self._interactive = interactive
        self._lanes = [_Lane(Worker(process)) for process in started]
        self._waiting: list[Job] = []
        self._homes: dict[Hashable, _Lane] = {}
        self._lock = threading.RLock()
        self._is_closed = False

    def warm_up(self, count: int) -> None:
        with self._lock:
            self._lanes += [
                _Lane(Worker(None, self._interactive)) for _ in range(count - len(self._lanes))
            ]
            for lane in self._lanes[:count]:
                lane.worker.start()

    def submit(self, *jobs: Job) -> None:
        with self._lock:
            for job in jobs:
                insort(self._waiting, job, key=_turn)
            self._dispatch()

    def cancel(self, job: Job) -> None:
        with self._lock:
            job.is_cancelled = True
            if job in self._waiting:
                self._waiting.remove(job)

    def run(self, system: System, task: Task, budget: Budget) -> Job:
        """Do one job, and wait for it."""
        done = threading.Event()
        job = Job(system, task, budget, lambda _: done.set())
        self.submit(job)
        try:
            while not done.wait(0.1):
                pass
        finally:
            self.cancel(job)
        return job

    def release(self, digest: str | None) -> None:
        """End the idle processes that hold a system, or all idle ones, and so free their memory."""
        with self._lock:
            for lane in self._lanes:
                is_idle = lane.job is None or lane.job.is_cancelled
                if is_idle and (digest is None or digest in lane.worker.systems):
                    lane.worker.stop()

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            self._waiting.clear()
            for lane in self._lanes:
                if lane.job:
                    lane.job.is_cancelled = True
                lane.worker.close()

    def _dispatch(self) -> None:
        place = 0
        while place < len(self._waiting):
            job = self._waiting[place]
            idle = [lane for lane in self._lanes if lane.job is None]
            if not idle and len(self._lanes) < self._size:
                idle = [_Lane(Worker(None, self._interactive))]
                self._lanes += idle
            if not idle or self._is_closed:
                return
            home = self._homes.get(job.affinity)
            if home and home.job and (home.job.is_cancelled or home.is_worth_waiting_for(job)):
                place += 1
                continue
            lane = max(
                idle,
                key=lambda lane: (
                    lane is home,
                    job.system.digest in lane.worker.systems,
                    lane.worker.is_running,
                ),
            )
            if job.affinity is not None:
                if len(self._homes) > _HOMES_REMEMBERED:
                    self._homes.clear()
                self._homes[job.affinity] = lane
            del self._waiting[place]
            lane.job, lane.since = job, time.monotonic()
            threading.Thread(target=self._serve, args=(lane, job), daemon=True).start()

    def _must_yield(self, lane: _Lane, job: Job) -> bool:
        with self._lock:
            if not (self._interactive and self._waiting):
                return False
            if any(other.job is None or other.job.is_cancelled for other in self._lanes):
                return False
            elapsed = time.monotonic() - lane.since
            is_newest = all(other.since <= lane.since for other in self._lanes)
            is_outranked = self._waiting[0].rounds < job.rounds and elapsed > _SHORTEST_TURN
            return is_newest and (is_outranked or elapsed > _FIRST_SLICE * 2**job.rounds)

    def _serve(self, lane: _Lane, job: Job) -> None:
        has_yielded = False

        def should_stop() -> bool:
            nonlocal has_yielded
            if job.patience and not lane.is_worth_waiting_for(job):
                self.submit()
            has_yielded = has_yielded or self._must_yield(lane, job)
            return has_yielded or job.is_cancelled

        def report(value: Any) -> None:
            if not job.is_cancelled:
                job.on_progress(value)

        left = job.budget._replace(seconds=job.budget.seconds - job.seconds)
        try:
            job.finished = lane.worker.run(job.system, job.task, left, report, should_stop)
        except Exception as error:
            lane.worker.stop()
            job.finished = Finished(None, "failed", f"{type(error).__name__}: {error}")
        elapsed = time.monotonic() - lane.since
        job.seconds += elapsed
        goes_on = has_yielded and job.finished.ending == "interrupted" and elapsed < left.seconds
        with self._lock:
            lane.job = None
            job.rounds += goes_on and elapsed > _FIRST_SLICE * 2**job.rounds
            self.submit(*[job] * (goes_on and not job.is_cancelled))
        if not goes_on and not job.is_cancelled:
            job.on_done(job)
