"""The jobs of one command, with a line of progress while it waits for one."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from queue import Empty, SimpleQueue
from typing import Any

from rprs._cli.terminal import Terminal
from rprs._model.tasks import Task
from rprs._model.terms import System
from rprs._work.launch import Process
from rprs._work.messages import Budget
from rprs._work.pool import Job, Pool

_PROGRESS_SECONDS = 0.2


class Jobs:
    def __init__(
        self,
        options: Namespace,
        terminal: Terminal,
        started: Sequence[Process],
        keep_going: Callable[[], None],
    ) -> None:
        """`keep_going` is called while a job is awaited, and may raise to end the wait."""
        self._keep_going = keep_going
        self.budget = Budget(options.timeout, options.memory)
        self.pool = Pool(options.jobs, started=started)
        self._terminal = terminal
        self._ended: SimpleQueue[Job] = SimpleQueue()
        self._done: set[Job] = set()
        self._total = 0

    def submit(self, system: System, task: Task, budget: Budget | None = None, **more: Any) -> Job:
        job = Job(system, task, budget or self.budget, self._ended.put, **more)
        self._total += 1
        self.pool.submit(job)
        return job

    def wait(self, job: Job, doing: Callable[[], str]) -> Job:
        while job not in self._done:
            self._keep_going()
            try:
                self._done.add(self._ended.get(timeout=_PROGRESS_SECONDS))
            except Empty:
                self._terminal.show_progress(f"[{len(self._done)}/{self._total}] {doing()}")
        return job
