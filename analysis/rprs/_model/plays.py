"""The tasks of playing a model by hand, and their answers.

A *key* names a symbol in the same way to every worker: a rule's symbol by its name, and a
program's globals or frame by their values.
"""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from rprs._model.programs import Program
from rprs._model.recording import Meaning
from rprs._model.terms import Question, Regex

Key = Any
Keys = tuple[Key, ...]


class Turn(NamedTuple):
    """A move, on keys."""

    site: int
    popped: int
    pushed: Keys
    ops: tuple[tuple[str, int, int], ...]


Option = tuple[Turn, ...]
"""One step: a move, and the hidden ones that finish it."""


@dataclass(frozen=True)
class Play:
    """Answered by `Played`."""

    question: Question
    word: Keys
    history: tuple[Turn, ...] | None = None
    """To let a game's strategy move for the controller: all moves so far, from the `word`."""


class Played(NamedTuple):
    """The steps that leave no choice, and what there is after them."""

    forced: tuple[Turn, ...]
    ending: Literal["choice", "goal", "stop", "error", "more"]
    """After `goal` there may be options too. After `more`, the forced steps go on."""
    options: tuple[Option, ...]
    meanings: dict[Key, Meaning]
    error: str | None = None


class Call(NamedTuple):
    """A start in a program. A global that is not given has its initial values."""

    procedure: str
    arguments: tuple[Any, ...] = ()
    globals: tuple[tuple[str, Any], ...] = ()


@dataclass(frozen=True)
class ListStarts:
    """Answered by `Listed`."""

    program: Program | None
    origin: Regex | tuple[Call, ...]


class Listed(NamedTuple):
    words: tuple[Keys, ...]
    meanings: dict[Key, Meaning]
    is_complete: bool


@dataclass(frozen=True)
class NameSymbols:
    """Answered by a `dict` with the key of each symbol of a program's recording."""

    program: Program
    symbols: tuple[tuple[int, Meaning], ...]


PlayTask = Play | ListStarts | NameSymbols
