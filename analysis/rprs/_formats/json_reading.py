"""Reads JSON so that every error names its place."""

import json
import sys
from collections.abc import Iterator
from itertools import islice
from typing import Any, TypeVar

from rprs._model.tasks import RefusalError

T = TypeVar("T")
_MOST_BRACKETS = 4_000_000
_MOST_COMMAS = 8_000_000
_LONGEST_NUMBER = 4300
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
        key = self.key[:60] + "…" * (len(self.key) > 60) if isinstance(self.key, str) else self.key
        is_plain = isinstance(key, str) and key.isidentifier()
        return self.parent._path() + (f".{key}" if is_plain else f"[{json.dumps(key)}]")

    @property
    def shown(self) -> str:
        pieces = islice(json.JSONEncoder().iterencode(self.value), 40)
        return "".join(piece[:40] for piece in pieces)[:40]

    def refusal(self, cause: str) -> RefusalError:
        return RefusalError(f"at {self._path()}: {cause}")

    def of(self, kind: type[T]) -> T:
        if type(self.value) is not kind:
            raise self.refusal(f"expected {_KINDS[kind]}, found {self.shown}")
        return self.value

    def whole_number(self) -> int:
        """Other programs write 2 as `2.0`. Past 2⁵³, such a number is no longer exact."""
        value = self.value
        if type(value) is float and value.is_integer() and abs(value) < 2**53:
            return int(value)
        return self.of(int)

    def __getitem__(self, key: str) -> "Place":
        if key not in self.of(dict):
            raise self.refusal(f"`{key}` is missing")
        return Place(self.value[key], self, key)

    def elements(self, length: int | None = None) -> Iterator["Place"]:
        if len(self.of(list)) != length and length is not None:
            raise self.refusal(f"expected {length} entries, found {len(self.value)}")
        return (Place(value, self, index) for index, value in enumerate(self.value))

    def members(self) -> Iterator[tuple[str, "Place"]]:
        return ((key, Place(value, self, key)) for key, value in self.of(dict).items())


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                raise RefusalError(f"the key {json.dumps(key[:60])} stands twice in one object")
            seen.add(key)
    return result


def parse(text: str) -> Place:
    """A value takes far more memory than its text, so their number is checked first."""
    if text.count("[") + text.count("{") > _MOST_BRACKETS or text.count(",") > _MOST_COMMAS:
        raise RefusalError(
            f"the JSON is past the limit of {_MOST_BRACKETS:,} lists and objects, or of"
            f" {_MOST_COMMAS:,} commas"
        )
    # The command lifts Python's limit on digits, without which one number can take hours to read.
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(_LONGEST_NUMBER)
    try:
        return Place(json.loads(text, object_pairs_hook=_without_repeats))
    except json.JSONDecodeError as error:
        raise RefusalError(
            f"line {error.lineno}, column {error.colno}: not JSON: {error.msg}"
        ) from None
    except (RecursionError, ValueError):
        raise RefusalError("the JSON is nested too deep, or has too long a number") from None
    finally:
        sys.set_int_max_str_digits(digits)
