"""Reads JSON so that every error names its place."""

import json
from collections.abc import Iterator
from typing import Any, TypeVar

from rprs._model.tasks import RefusalError

T = TypeVar("T")
_KINDS = {
    dict: "an object",
    list: "a list",
    str: "a string",
    int: "a whole number",
    bool: "a boolean",
}


class Place:
    """A value, and the path to it."""

    __slots__ = ("key", "parent", "value")

    def __init__(self, value: Any, parent: "Place | None" = None, key: str | int = "") -> None:
        self.value = value
        self.parent = parent
        self.key = key

    def _path(self) -> str:
        if self.parent is None:
            return "$"
        is_plain = isinstance(self.key, str) and self.key.isidentifier()
        return self.parent._path() + (f".{self.key}" if is_plain else f"[{json.dumps(self.key)}]")

    def refusal(self, cause: str) -> RefusalError:
        return RefusalError(f"at {self._path()}: {cause}")

    def of(self, kind: type[T]) -> T:
        if type(self.value) is not kind:
            raise self.refusal(f"expected {_KINDS[kind]}, found {json.dumps(self.value)[:40]}")
        return self.value

    def __getitem__(self, key: str) -> "Place":
        if key not in self.of(dict):
            raise self.refusal(f"`{key}` is missing")
        return Place(self.value[key], self, key)

    def elements(self, length: int | None = None) -> list["Place"]:
        if len(self.of(list)) != length and length is not None:
            raise self.refusal(f"expected {length} entries, found {len(self.value)}")
        return [Place(value, self, index) for index, value in enumerate(self.value)]

    def members(self) -> Iterator[tuple[str, "Place"]]:
        return ((key, Place(value, self, key)) for key, value in self.of(dict).items())


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise RefusalError(f"the key {json.dumps(key)} stands twice in one object")
            seen.add(key)
    return result


def parse(text: str) -> Place:
    try:
        return Place(json.loads(text, object_pairs_hook=_without_repeats))
    except json.JSONDecodeError as error:
        raise RefusalError(
            f"line {error.lineno}, column {error.colno}: not JSON: {error.msg}"
        ) from None
    except (RecursionError, ValueError):
        raise RefusalError("the JSON is nested too deep, or has too long a number") from None
