"""The worker process. One thread works, one listens for its parent, and one watches the budget."""

import gc
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from queue import Empty, SimpleQueue
from typing import Any, NoReturn

from rprs._automata.meter import InterruptedWorkError, Meter
from rprs._engine.engine import Engine
from rprs._model import picture, plays, tasks
from rprs._model.outcome import Outcome
from rprs._work import messages
from rprs._work.memory import Collector, megabytes_in_use
from rprs._work.messages import Finished, Interrupt, Progress, Request

_WATCH_SECONDS = 0.02
_WATCHES_PER_REPORT = 8
_STACK_BYTES = 255 * 1024 * 1024
_GAP_SECONDS, _PAUSE_SECONDS = 0.004, 0.1


def _leave() -> NoReturn:
    """End at once, and with this process the `dot` that it may have started."""
    if sys.platform != "win32" and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(0)


class _Child:
    def __init__(self) -> None:
        self._input, self._output = sys.stdin.buffer, sys.stdout.buffer
        sys.stdout = sys.stderr
        self._meter = Meter()
        self._collector = Collector()
        self._engines: dict[str, Engine] = {}
        self._requests: SimpleQueue[Request] = SimpleQueue()
        self._sending = threading.RLock()
        self._is_busy = threading.Event()
        self._megabytes = 0
        self._deadline = 0.0
        self._so_far: Callable[[], Any] = lambda: None
        self._reported: Any = None

    def _send(self, message: Progress | Finished) -> None:
        with self._sending:
            try:
                messages.send(self._output, message)
            except OSError:
                _leave()

    def listen(self) -> NoReturn:
        while (message := messages.receive(self._input)) is not None:
            self._meter.interrupted = isinstance(message, Interrupt)
            if isinstance(message, Request):
                self._requests.put(message)
        _leave()

    def watch(self) -> None:
        while self._is_busy.wait():
            for _ in range(_WATCHES_PER_REPORT):
                time.sleep(_WATCH_SECONDS)
                with self._sending:
                    self._check_memory()
                    # The parent keeps the time too, but it may have been suspended.
                    if self._is_busy.is_set() and time.monotonic() > self._deadline:
                        self._meter.interrupted = True
            with self._sending:
                if self._is_busy.is_set() and (latest := self._so_far()) != self._reported:
                    self._send(Progress(latest))
                    self._reported = latest

    def _check_memory(self) -> None:
        if self._is_busy.is_set() and megabytes_in_use() > self._megabytes:
            self._send(Finished(self._so_far(), "memory"))
            _leave()

    def _next_request(self) -> Request:
        for seconds in (_GAP_SECONDS, _PAUSE_SECONDS):
            with suppress(Empty):
                return self._requests.get(timeout=seconds)
            self._collector.when_idle(is_pause=seconds == _PAUSE_SECONDS)
        return self._requests.get()

    def work(self) -> None:
        while True:
            request = self._next_request()
            self._engines = {d: e for d, e in self._engines.items() if d in request.keep}
            if request.system:
                self._engines[request.digest] = Engine(request.system, self._meter)
            finished = self._serve(self._engines[request.digest], request)
            with self._sending:
                self._is_busy.clear()
                self._send(self._without_repeat(finished))
                self._reported = None
            del request, finished
            self._collector.tasks += 1

    def _without_repeat(self, finished: Finished) -> Finished:
        """The parent falls back on the last progress, and a long run takes long to send."""
        last = self._reported
        is_known = isinstance(last, Outcome) and last.evidence is not None
        if is_known and replace(last, activity=None, advice=None) == finished.value:
            return finished._replace(value=None)
        return finished

    def _serve(self, engine: Engine, request: Request) -> Finished:
        engine.begin_task()
        started = self._meter.saturations_started
        self._so_far = engine.progress if isinstance(request.task, tasks.Solve) else lambda: None
        self._megabytes = request.budget.megabytes
        self._deadline = time.monotonic() + request.budget.seconds
        with self._sending:
            self._is_busy.set()
            self._check_memory()
        try:
            value = self._perform(engine, request.task)
        except InterruptedWorkError:
            return Finished(self._so_far(), "interrupted")
        except tasks.RefusalError as error:
            return Finished(None, "refused", str(error))
        except MemoryError:
            return Finished(None, "memory")
        except Exception as error:
            return Finished(self._so_far(), "failed", f"{type(error).__name__}: {error}"[:300])
        return Finished(value, "done", "", self._meter.saturations_started - started)

    def _perform(self, engine: Engine, task: tasks.Task) -> Any:
        # Each kind of task imports its own code, so that a check does not wait for the others'.
        match task:
            case tasks.Solve():
                return engine.solve(task, self._report_verdict)
            case tasks.Suggest():
                from rprs._engine.repairs import repairs

                found: list[Any] = []
                self._so_far = lambda: found
                for found in repairs(engine, task):
                    self._send(Progress(found))
                return found
            case tasks.Export():
                from rprs._formats.exporting import export

                return export(engine, task)
            case tasks.Expand():
                from rprs._formats.expanded_program import expand

                return expand(engine, task)
            case tasks.DescribeProgram():
                from rprs._engine.program_facts import program_facts

                return program_facts(engine.expanded(task.program))
            case tasks.Usable():
                from rprs._engine.facts import usable_rules

                return usable_rules(engine.structure, task)
            case tasks.PopCosts():
                from rprs._engine.facts import pop_costs

                return engine.run(lambda structure: pop_costs(structure, task.symbol))
            case tasks.DescribeSet():
                from rprs._engine.facts import set_facts

                return engine.run(lambda structure: set_facts(structure, task.language))
            case picture.DrawModel():
                from rprs._formats.model_picture import draw

                return draw(task, self._meter)
            case plays.Play() | plays.ListStarts() | plays.NameSymbols():
                from rprs._engine.playing import perform

                return perform(engine, task)

    def _report_verdict(self, outcome: Any) -> None:
        """A verdict goes out at once, so that it survives whatever happens to its witness."""
        if outcome.verdict != "unknown" and outcome.evidence is None:
            self._send(Progress(outcome))


def main() -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.setrecursionlimit(100_000)
    # The engine makes millions of tuples that live long; the collector would keep scanning them.
    gc.freeze()
    gc.set_threshold(1_000_000, 20, 30)
    gc.enable()
    child = _Child()
    threading.Thread(target=child.watch, daemon=True).start()
    threading.stack_size(_STACK_BYTES)
    threading.Thread(target=child.work, daemon=True).start()
    child.listen()
