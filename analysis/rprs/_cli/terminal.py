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


def printable(text: str) -> str:
    """Users' text must not be able to steer the terminal."""
    return _CONTROL.sub(lambda found: " " if found[0].isspace() else "\ufffd", text)


def complain(place: str, message: str) -> None:
    print(printable(f"{place}: error: {message}"), file=sys.stderr)


class Terminal:
    def __init__(self, is_for_people: bool) -> None:
        self._console: Console | None = None
        self._status: Status | None = None
        if is_for_people and sys.stdout.isatty() and os.environ.get("TERM") != "dumb":
            from rich import console

            self._console = console.Console(highlight=False, soft_wrap=True)

    def write(self, lines: Iterable[Line]) -> None:
        clean = [[(printable(text), style) for text, style in line] for line in lines]
        if self._console is None:
            sys.stdout.writelines(
                "".join(text for text, _ in line).rstrip() + "\n" for line in clean
            )
            sys.stdout.flush()
        elif clean:
            from rich.text import Text

            self._console.print(Text("\n").join(Text.assemble(*line) for line in clean))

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
