"""Standard streams that may be closed or full. No fault of theirs passes for a verdict."""

import errno
import io
import os
import sys
from typing import Any, TextIO


class OutputError(Exception):
    """Standard output cannot be written. It is no `OSError`, which argparse would swallow."""

    def __init__(self, cause: OSError, is_windows: bool = sys.platform == "win32") -> None:
        super().__init__("it is closed" if cause.errno == errno.EBADF else cause.strerror)
        self.is_broken_pipe = cause.errno == errno.EPIPE or (
            is_windows and cause.errno == errno.EINVAL
        )


class _Output(io.FileIO):
    def write(self, data: Any, /) -> int:
        try:
            # A pipe that its other user has made non-blocking takes nothing while it is full.
            while (written := super().write(data)) is None:
                from select import select

                select([], [self], [])
        except OSError as error:
            raise OutputError(error) from None
        return written


class _Messages(_Output):
    """A message that cannot be delivered is dropped, and the exit status still says it."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OutputError:
            return len(data)


def _guarded(stream: TextIO | None, number: int, kind: type[_Output]) -> TextIO:
    if isinstance(stream, io.TextIOWrapper) and sys.platform == "win32" and stream.isatty():
        # Only Python's own stream can write Unicode to Windows' console.
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        return stream
    raw = kind(number, "w", closefd=False)
    by_line = kind is _Messages or raw.isatty()
    return io.TextIOWrapper(
        io.BufferedWriter(raw), "utf-8", "backslashreplace", line_buffering=by_line
    )


def guard_streams() -> None:
    """A closed stream's number is taken, the wrong way round, lest a file or a pipe get it."""
    for number, flags in enumerate((os.O_WRONLY, os.O_RDONLY, os.O_WRONLY)):
        try:
            os.fstat(number)
        except OSError:
            os.set_inheritable(os.open(os.devnull, flags), True)
    sys.stdout = _guarded(sys.stdout, 1, _Output)
    sys.stderr = _guarded(sys.stderr, 2, _Messages)
