"""One worker process as its parent sees it: started on demand, and killed if it does not obey."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from rprs._model.tasks import Task
from rprs._model.terms import System
from rprs._work import launch, messages
from rprs._work.messages import Budget, Finished, Interrupt, Progress, Request

_POLL_SECONDS = 0.01
_GRACE_SECONDS = 0.5
_SYSTEMS_HELD = 2


class Worker:
    def __init__(self, process: launch.Process | None = None, is_polite: bool = False) -> None:
        self._is_polite = is_polite
        self.systems: list[str] = []
        """The digests of the systems that the process holds, the latest last."""
        self._process: launch.Process | None = None
        self._inbox: SimpleQueue[Progress | Finished | None] = SimpleQueue()
        self._is_closed = False
        self._starting = threading.Lock()
        if process:
            self.start(process)

    @property
    def is_running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def start(self, process: launch.Process | None = None) -> None:
        with self._starting:
            if not self._is_closed and not self.is_running:
                self._process = process or launch.launch(self._is_polite)
                self._inbox, self.systems = SimpleQueue(), []
                threading.Thread(
                    target=_read, args=(self._process, self._inbox), daemon=True
                ).start()

    def stop(self) -> None:
        process, self._process, self.systems = self._process, None, []
        if process:
            launch.kill(process)

    def close(self) -> None:
        with self._starting:
            self._is_closed = True
            self.stop()

    def run(
        self,
        system: System,
        task: Task,
        budget: Budget,
        on_progress: Callable[[Any], None],
        should_stop: Callable[[], bool],
    ) -> Finished:
        """Blocks until the task has ended. Its time being up is the ending `interrupted`."""
        deadline = time.monotonic() + budget.seconds
        was_used = self.is_running and bool(self.systems)
        finished = self._attempt(system, task, budget.megabytes, deadline, on_progress, should_stop)
        if finished.ending == "memory" and was_used and not should_stop():
            # What earlier tasks left behind must not count against this one.
            again = self._attempt(
                system, task, budget.megabytes, deadline, on_progress, should_stop
            )
            return finished if again.ending == "interrupted" and not should_stop() else again
        return finished

    def _send(self, message: Request | Interrupt) -> None:
        process = self._process
        # A worker that has died shows in its inbox.
        with suppress(OSError, ValueError):
            if process and process.stdin:
                messages.send(process.stdin, message)

    def _attempt(
        self,
        system: System,
        task: Task,
        megabytes: int,
        deadline: float,
        on_progress: Callable[[Any], None],
        should_stop: Callable[[], bool],
    ) -> Finished:
        try:
            self.start()
        except OSError as error:
            return Finished(None, "failed", f"it could not be started: {error}")
        inbox, digest = self._inbox, system.digest
        news = None if digest in self.systems else system
        self.systems = [*(held for held in self.systems if held != digest), digest][-_SYSTEMS_HELD:]
        left = Budget(deadline - time.monotonic(), megabytes)
        self._send(Request(task, digest, news, tuple(self.systems), left))
        latest = None
        kill_at = None
        while not self._is_closed:
            with suppress(Empty):
                message = inbox.get(timeout=_POLL_SECONDS)
                if isinstance(message, Progress):
                    on_progress(latest := message.value)
                else:
                    finished = message or Finished(None, "failed", "its process ended")
                    if finished.ending in ("memory", "failed"):
                        self.stop()
                    return (
                        finished if finished.value is not None else finished._replace(value=latest)
                    )
            now = time.monotonic()
            if kill_at is None and (now >= deadline or should_stop()):
                kill_at = now + _GRACE_SECONDS
                self._send(Interrupt())
            elif kill_at is not None and now >= kill_at:
                break
        self.stop()
        return Finished(latest, "interrupted")


def _read(process: launch.Process, inbox: SimpleQueue[Progress | Finished | None]) -> None:
    assert process.stdout is not None
    while (message := messages.receive(process.stdout)) is not None:
        inbox.put(message)
    inbox.put(None)
    launch.kill(process)
    process.wait()
    for pipe in (process.stdin, process.stdout):
        with suppress(OSError):
            if pipe:
                pipe.close()
