"""What the requests of views share: their parameters, and the runs that they can name."""

import re
import secrets
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from lsprotocol import types

from rprs._editing.scheduling import RefusalError, System, Task
from rprs._editing.shown_runs import ShownRun
from rprs_server._analysis import HOVER_PRIORITY
from rprs_server._protocol import RefusedError
from rprs_server._server import Server
from rprs_server._work import Work

_WITNESSES_KEPT = 8


def field(params: Any, name: str) -> Any:
    """pygls gives a named tuple, which has an `index` and a `count` of its own."""
    return getattr(params, name) if name in getattr(params, "_fields", ()) else None


def invalid(message: str) -> RefusedError:
    return RefusedError(message, types.ErrorCodes.InvalidParams)


def number(params: Any, name: str, low: int, high: int) -> int:
    """It may come as a decimal string."""
    text = str(field(params, name))
    if not (re.fullmatch("-?[0-9]{1,1000}", text) and low <= int(text) <= high):
        raise invalid(f"`{name}` is a number from {low} to {high}")
    return int(text)


def optional_text(params: Any, name: str) -> str | None:
    value = field(params, name)
    if value is None or isinstance(value, str):
        return value
    raise invalid(f"`{name}` is a string")


@contextmanager
def refusing() -> Iterator[None]:
    try:
        yield
    except RefusalError as refusal:
        raise RefusedError(str(refusal)) from None


async def perform(ls: Server, system: System, task: Task, affinity: Hashable = None) -> Any:
    """Run a task that a user waits for. Raises a `RefusalError` if it ends early."""
    work = Work(
        ls.pool, system, task, ls.settings.budget, priority=HOVER_PRIORITY, affinity=affinity
    )
    try:
        await work.wait()
    finally:
        work.cancel()
    if work.stopped:
        raise RefusalError(work.stopped)
    return work.value


class Runs:
    """The runs of the witnesses that were read last."""

    def __init__(self) -> None:
        self._witnesses: dict[str, dict[str, ShownRun]] = {}

    def keep(self, runs: list[ShownRun]) -> list[str]:
        """Their ids, which no other server gives out."""
        key = secrets.token_hex(6)
        if runs:
            self._witnesses[key] = {f"{key}.{index}": run for index, run in enumerate(runs)}
        for old in list(self._witnesses)[:-_WITNESSES_KEPT]:
            del self._witnesses[old]
        return list(self._witnesses.get(key, ()))

    def named(self, params: Any) -> ShownRun:
        name = str(field(params, "run"))
        key = name.partition(".")[0]
        if name not in self._witnesses.get(key, ()):
            raise invalid("this run is no longer known; show the query's run again")
        self._witnesses[key] = runs = self._witnesses.pop(key)
        return runs[name]


@cache
def runs_of(server: Server) -> Runs:
    return Runs()
