"""Files as an editor sees them: an open buffer counts as it stands, and the rest is on disk."""

import os
import re
from collections.abc import Hashable
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from rprs._model.sources import read_from_disk
from rprs._syntax.faults import Fault, FaultError

_DRIVE = re.compile(r"/[A-Za-z]:(?=/|$)")


def path_of(uri: str) -> str | None:
    """The same for all spellings of a file's URI. None if it names no file."""
    try:
        parts = urlsplit(uri)
    except ValueError:
        return None
    path = unquote(parts.path, errors="surrogateescape")
    if parts.scheme != "file" or not path.startswith("/") or "\0" in path:
        return None
    if parts.netloc.lower() not in ("", "localhost"):
        path = f"//{parts.netloc}{path}"
    elif _DRIVE.match(path):
        path = (path[:2].lower() + path[2:])[os.name == "nt" :]
    return path.replace("/", os.sep)


def identity_of(uri: str) -> str:
    """Equal for the URIs of one file, even through a link."""
    path = path_of(uri)
    return uri if path is None else _real(path)


def _real(path: str) -> str:
    try:
        return os.path.normcase(os.path.realpath(path))
    except ValueError:
        return path


class Buffer(NamedTuple):
    uri: str
    text: str


class Reading(NamedTuple):
    """A file at one moment."""

    uri: str
    text: str | Fault
    stamp: Hashable


class Files:
    def __init__(self) -> None:
        self.buffers: dict[str, Buffer] = {}
        """By `identity_of` their URIs. The editor keeps them up to date."""

    def stamp(self, path: str) -> Hashable:
        """Changes when the file does, and is quick to take."""
        if buffer := self.buffers.get(_real(path)):
            return buffer
        try:
            status = os.stat(path)
        except (OSError, ValueError):
            return None
        return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns

    def read(self, path: str) -> Reading:
        stamp = self.stamp(path)
        if isinstance(stamp, Buffer):
            return Reading(*stamp, stamp)
        uri = Path(os.path.abspath(path)).as_uri()
        try:
            return Reading(uri, read_from_disk(path), stamp)
        except FaultError as error:
            return Reading(uri, error.fault, stamp)
