"""What every importer takes and gives: files of another tool, and a spec with warnings."""

import gzip
import io
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from rprs._model.tasks import RefusalError
from rprs._syntax import limits
from rprs._syntax.decoding import decode
from rprs._syntax.faults import FaultError

MOST_EDGES = 1_000_000
TOO_MANY_EDGES = f"the automaton has more than the limit of {MOST_EDGES:,} edges"
FILES_TOO_LARGE = "the files together are larger than the limit of 64 MB"
SPEC_TOO_LARGE = "as a spec, this would be larger than the limit of 64 MB"
_LINE = re.compile(r"([^\r\n]*)(?:\r\n|\r|\n|\Z)")
_GZIP = b"\x1f\x8b"


class ForeignFile(NamedTuple):
    path: str
    data: bytes

    def text(self) -> str:
        text = decode(_unpacked(self.data) if self.data.startswith(_GZIP) else self.data)
        if not text or text.isspace():
            raise RefusalError("the file is empty")
        return text


class Imported(NamedTuple):
    text: str
    warnings: list[str]


class FileRefusalError(RefusalError):
    """A refusal that knows which of several files it is about."""

    def __init__(self, path: str, message: str) -> None:
        super().__init__(message)
        self.path = path


@contextmanager
def blaming(file: ForeignFile) -> Iterator[None]:
    try:
        yield
    except FileRefusalError:
        raise
    except (RefusalError, FaultError) as error:
        raise FileRefusalError(file.path, str(error)) from None


def _unpacked(data: bytes) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            data = file.read(limits.FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise RefusalError(f"the gzip data is damaged: {error}") from None
    if len(data) > limits.FILE_BYTES:
        raise RefusalError(f"unpacked, {limits.FILE_TOO_LARGE}")
    return data


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """One at a time, counted from 1, and without the space around them."""
    return enumerate((found[1].strip() for found in _LINE.finditer(text)), 1)


def joined(lines: Iterable[str]) -> str:
    """The text of a spec. It is refused as soon as it is too large to load."""
    kept, size = [], 0
    for line in lines:
        kept.append(line)
        if (size := size + len(line) + 1) > limits.FILE_BYTES:
            raise RefusalError(SPEC_TOO_LARGE)
    return "\n".join([*kept, ""])
