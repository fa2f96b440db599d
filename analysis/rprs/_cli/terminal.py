"""Where text goes. On a terminal it has colour and a progress line; elsewhere it is plain."""

import os
import re
import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.console import Console
    from rich.status import Status

Line = Sequence[tuple[str, str]]
"""Pieces of text, each with a style of rich's."""

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_LONGEST_WORD = 300
# A number is never shortened.
_LONG_WORD = re.compile(rf"(?<!\w)(?!\d++(?!\w))\w{{{_LONGEST_WORD},}}")


def printable(text: str) -> str:
    """Users' text must not be able to steer the terminal, or to flood it with one name."""
    if len(text) > _LONGEST_WORD:
        text = _LONG_WORD.sub(lambda found: f"{found[0][:60]}…{found[0][-20:]}", text)
    return _CONTROL.sub(lambda found: " " if found[0].isspace() else "\ufffd", text)


def complain(place: str, message: str, severity: str = "error") -> None:
    print(printable(f"{place}: {severity}: {message}"), file=sys.stderr)


def plain(lines: Iterable[Line]) -> str:
    return "".join("".join(printable(text) for text, _ in line).rstrip() + "\n" for line in lines)


class Terminal:
    def __init__(self, is_for_people: bool) -> None:
        self._console: Console | None = None
        self._status: Status | None = None
        if is_for_people and sys.stdout.isatty() and os.environ.get("TERM") != "dumb":
            from rich import console

            self._console = console.Console(highlight=False, soft_wrap=True)

    def write(self, lines: Iterable[Line]) -> None:
        if self._console is None:
            sys.stdout.write(plain(lines))
            sys.stdout.flush()
        elif clean := [[(printable(text), style) for text, style in line] for line in lines]:
            from rich.text import Text

            self._console.print(Text("\n").join(Text.assemble(*line) for line in clean))

    def clear(self) -> None:
        if self._console is not None:
            self._console.clear()

    def show_progress(self, text: str) -> None:
        if self._console is not None:
            from rich.text import Text

            if self._status is None:
                self._status = self._console.status("")
                self._status.start()
            self._status.update(Text(printable(text)))

    def close(self) -> None:
        if self._status is not None:
            self._status.stop()
            self._status = None
