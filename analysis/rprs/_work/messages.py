"""What passes between a worker and the process that started it, pickled over their pipes."""

import pickle
from typing import IO, Any, NamedTuple

from rprs._model.content import bottom_up
from rprs._model.tasks import Task
from rprs._model.terms import System


class Budget(NamedTuple):
    seconds: float = 30.0
    megabytes: int = 4096


class Request(NamedTuple):
    task: Task
    digest: str
    system: System | None
    """None if the worker holds it already."""
    keep: tuple[str, ...]
    """The digests of the systems that the worker is to go on holding."""
    budget: Budget


class Interrupt(NamedTuple):
    """Stop the current task, and keep what it has built."""


class Progress(NamedTuple):
    value: Any


class Finished(NamedTuple):
    value: Any
    """For a task that did not end well, as much of an answer as there is."""
    ending: str
    """`done`, `interrupted`, `memory`, `refused` or `failed`."""
    detail: str = ""
    saturations: int = 0
    """How many the task had to start."""


def send(stream: IO[bytes], message: object) -> None:
    # Pickle recurses, and formulas may be deep. With its parts pickled first, each is shallow.
    parts = bottom_up(message.task) if isinstance(message, Request) else []
    # Writing frame by frame lets other threads run while a large system goes out.
    pickle.dump((parts, message), stream, pickle.HIGHEST_PROTOCOL)
    stream.flush()


def receive(stream: IO[bytes]) -> Any:
    """The next message, or None once the other side has gone."""
    try:
        return pickle.load(stream)[1]
    except (EOFError, OSError, ValueError, pickle.UnpicklingError):
        return None
