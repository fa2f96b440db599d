"""`rprs check --watch`. It polls, which also works on network and container mounts."""

import os
import time
from collections.abc import Iterable, Sequence

from rprs._cli.files import spec_paths

_POLL_SECONDS = 0.2
# In a large tree, looking takes at most this share of the time.
_SHARE_OF_TIME = 0.05
_Stamp = tuple[int, ...] | None


class ChangedError(Exception):
    """Ends a check whose files are no longer as it read them."""


def _stamp(path: str) -> _Stamp:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


class Watcher:
    """Stamps are taken before the files are read, so that no change slips between the two."""

    def __init__(self, arguments: Sequence[str]) -> None:
        self._arguments = arguments
        self._imported: set[str] = set()
        self._next_look = 0.0
        self.start_round()

    def _look(self) -> dict[str, _Stamp]:
        started = time.monotonic()
        found = [path for path, fault in spec_paths(self._arguments) if fault is None]
        stamps = {path: _stamp(path) for path in [*found, *self._imported]}
        now = time.monotonic()
        self._next_look = now + max(_POLL_SECONDS, (now - started) / _SHARE_OF_TIME)
        return stamps

    def start_round(self) -> None:
        self._stamps = self._look()

    def follow(self, imported: Iterable[str]) -> None:
        """Raises `ChangedError` for an import that was read before it had a stamp."""
        before, self._imported = self._imported, set(imported)
        if self._imported != before:
            raise ChangedError

    def check(self) -> None:
        if time.monotonic() >= self._next_look and self._look() != self._stamps:
            raise ChangedError

    def wait(self) -> None:
        """Until there is a change, and the files have come to rest after it."""
        previous = self._stamps
        while True:
            time.sleep(max(0, self._next_look - time.monotonic()))
            current = self._look()
            if current != self._stamps and current == previous:
                return
            previous = current
