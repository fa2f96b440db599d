"""Reads the specs in a folder that no editor has open."""

import os
from collections.abc import Iterable, Iterator
from itertools import islice

from rprs._editing.files import Buffer, Files
from rprs._editing.source import Source
from rprs._syntax.files import specs_in

_MOST_FILES = 500
_LARGEST_FILE = 1_000_000


def _closed(paths: Iterable[str], files: Files) -> Iterator[Source]:
    for uri, text, stamp in map(files.read, paths):
        if isinstance(text, str) and not isinstance(stamp, Buffer):
            yield Source(uri, text, files=files)


def _is_small(path: str) -> bool:
    try:
        return os.path.getsize(path) <= _LARGEST_FILE
    except OSError:
        return False


def closed_sources(folder: str, files: Files) -> Iterator[Source]:
    """For a search while the user types, so large files and the last of very many are left out."""
    return _closed(filter(_is_small, islice(specs_in(folder), _MOST_FILES)), files)


def closed_importers(folder: str, files: Files) -> Iterator[Source]:
    """All that import anything. A rename must not miss one."""
    for source in _closed(specs_in(folder), files):
        if "import" in source.text and source.own("import"):
            yield source
