"""A document and the files that it imports, as one row of declarations.

The document comes first, so its offsets and indices hold here too. Each imported file follows at
offsets of its own, which is how a single number can name a place in any of them.
"""

import os
from bisect import bisect_right
from collections.abc import Callable
from typing import NamedTuple

from rprs._syntax import tree
from rprs._syntax.decoding import decode, read_bytes
from rprs._syntax.document import Document
from rprs._syntax.faults import Fault, FaultError

Read = Callable[[str], str]
"""The text of the file at a path. It raises `FaultError` if there is none."""


def read_from_disk(path: str) -> str:
    if os.path.exists(path) and not os.path.isfile(path):
        raise FaultError(Fault("unreadable", "it is not a regular file", 0, 0))
    return decode(read_bytes(path))


class Home(NamedTuple):
    """Where a document lies, and how to read its neighbours."""

    path: str | None = ""
    """Empty for a text that imports from the working folder, and None for one that cannot."""
    read: Read = read_from_disk


class SourceFile(NamedTuple):
    path: str
    document: Document
    offset: int
    first: int
    """The index of its first declaration."""
    imported_at: tuple[int, int] | None
    """The span of the first import that names it; None for the document itself."""


class Place(NamedTuple):
    """Lines and columns count from 1."""

    file: str | None
    """None in the document itself."""
    line: int
    column: int

    def __str__(self) -> str:
        return f"line {self.line}" + (f" of {self.file}" if self.file else "")


class Sources:
    def __init__(self, document: Document, home: Home, previous: "Sources | None" = None) -> None:
        self.files = [SourceFile(home.path or "", document, 0, 0, None)]
        self.declarations, self.offsets = document.declarations, document.offsets
        self.faults: list[Fault] = []
        self.targets: dict[int, str] = {}
        """For the index of each import, the path that it names, whether or not that is there."""
        self._home = home
        self._earlier = {each.path: each.document for each in previous.files} if previous else {}
        self._seen = {os.path.realpath(home.path)} if home.path else set()
        for file in self.files:
            for index, each in enumerate(file.document.declarations, file.first):
                if isinstance(each.tree, tree.Import):
                    self._follow(file, index, each.tree.path)
        del self._earlier
        self._starts = [file.offset for file in self.files]

    def _follow(self, importer: SourceFile, index: int, written: tree.Name) -> None:
        span = self.offsets[index] + written.start, self.offsets[index] + written.end
        try:
            path = self.targets[index] = self._path(importer, written.text)
            if (real := os.path.realpath(path)) in self._seen:
                return
            text = self._home.read(path).removeprefix("\ufeff")
        except (FaultError, ValueError) as error:
            self.faults.append(Fault("import", f"cannot import `{written.text}`: {error}", *span))
            return
        self._seen.add(real)
        earlier = self._earlier.get(path)
        document = earlier if earlier and earlier.text == text else Document(text, earlier)
        offset = self.offsets[-1] + 1
        self.files.append(SourceFile(path, document, offset, len(self.declarations), span))
        self.declarations = self.declarations + document.declarations
        self.offsets = self.offsets[:-1] + [offset + inner for inner in document.offsets]

    def _path(self, importer: SourceFile, written: str) -> str:
        if not written.lower().endswith(".rprs"):
            raise ValueError("the path of an import ends in `.rprs`")
        if self._home.path is None and not os.path.isabs(written) and importer.offset == 0:
            raise ValueError("a path is relative to its file, so save this one first")
        path = os.path.join(os.path.dirname(importer.path), written.replace("\\", "/"))
        # Behind a link, `..` leads elsewhere than its spelling says.
        short = os.path.normpath(path)
        return short if os.path.realpath(short) == os.path.realpath(path) else path

    def file_at(self, offset: int) -> SourceFile:
        return self.files[bisect_right(self._starts, offset) - 1]

    def is_imported(self, index: int) -> bool:
        return index >= len(self.files[0].document.declarations)

    def index_at(self, offset: int) -> int:
        """Which declaration holds an offset."""
        file = self.file_at(offset)
        return file.first + file.document.index_at(offset - file.offset)

    def extent(self, index: int) -> tuple[int, int]:
        """From the first token of a declaration to its last."""
        file = self.file_at(self.offsets[index])
        start, end = file.document.extent(index - file.first)
        return file.offset + start, file.offset + end

    def text(self, start: int, end: int) -> str:
        file = self.file_at(start)
        return file.document.text[start - file.offset : end - file.offset]

    def place(self, offset: int) -> Place:
        file = self.file_at(offset)
        line, column = file.document.lines.locate(offset - file.offset)
        return Place(file.path if file.offset else None, line + 1, column + 1)

    def line_text(self, offset: int) -> str:
        return self.file_at(offset).document.lines.content(self.place(offset).line - 1)

    def root_import(self, offset: int) -> tuple[int, int] | None:
        """The import in the document itself through which a place in another file came in."""
        span = None
        while above := self.file_at(offset).imported_at:
            span, offset = above, above[0]
        return span
