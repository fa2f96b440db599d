"""Results shared among the queries of one system, and forgotten when none uses them any more."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar, TypeVarTuple

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")
_TASKS_PER_GENERATION = 24


class Memo:
    def __init__(self) -> None:
        self._recent: dict[Hashable, Any] = {}
        self._older: dict[Hashable, Any] = {}
        self._tasks = 0

    def lookup(self, key: Hashable, compute: Callable[[], T]) -> T:
        if key not in self._recent:
            self._recent[key] = self._older[key] if key in self._older else compute()
        result: T = self._recent[key]
        return result

    def begin_task(self) -> None:
        """Nothing is forgotten during a task, so a search can keep its state here."""
        self._tasks += 1
        if self._tasks % _TASKS_PER_GENERATION == 0:
            self._older, self._recent = self._recent, {}

    def peek(self, key: Hashable) -> Any:
        return self._recent.get(key)


def remembered(function: Callable[[*Arguments], T]) -> Callable[[*Arguments], T]:
    """Like `functools.cache`, which calls through C, where Python 3.12 allows little recursion."""
    known: dict[tuple[*Arguments], T] = {}

    def call(*arguments: *Arguments) -> T:
        if arguments not in known:
            known[arguments] = function(*arguments)
        return known[arguments]

    return call
