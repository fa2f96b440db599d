"""Reads the specs in a folder that no editor has open."""

import os
from collections.abc import Container, Iterator
from itertools import islice
from pathlib import Path

from rprs._editing.source import Source
from rprs._syntax.decoding import decode, read_bytes
from rprs._syntax.faults import FaultError
from rprs._syntax.files import specs_in

_MOST_FILES = 500
_LARGEST_FILE = 1_000_000


def closed_sources(folder: str, open_paths: Container[str]) -> Iterator[Source]:
    """Large and unreadable files are left out."""
    for path in islice(specs_in(folder), _MOST_FILES):
        try:
            if path not in open_paths and os.path.getsize(path) <= _LARGEST_FILE:
                yield Source(Path(path).as_uri(), decode(read_bytes(path)))
        except (FaultError, OSError):
            continue
