"""An open text, its positions in the client's encoding, and its checked form."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lsprotocol import types

from rprs._model.checker import Checked, CheckedQuery
from rprs._model.spec import is_too_large
from rprs._syntax.document import Declaration, Document
from rprs._syntax.faults import Fault
from rprs._syntax.limits import FILE_TOO_LARGE
from rprs._syntax.lines import Lines
from rprs._syntax.occurrences import Occurrence, occurrences

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Use(NamedTuple):
    """A name at its place in the whole text."""

    occurrence: Occurrence
    declaration: int
    start: int
    end: int


class OpenDocument:
    def __init__(self, uri: str, version: int | None, text: str, encoding: str) -> None:
        self.uri = uri
        self.version = version
        self.lines = Lines(text)
        self.revision = 0
        """Counts the changes. A client's versions need not."""
        self.last_edit: int | None = None
        self._codec, self._unit = _CODECS[encoding]
        self._checked: Checked | None = None
        self._is_checked = False

    def units(self, text: str) -> int:
        """The length of a text, as the client counts."""
        if text.isascii():
            return len(text)
        return len(text.encode(self._codec, "surrogatepass")) // self._unit

    def offset(self, position: types.Position) -> int:
        """A position past the end of its line, or of the text, means that end."""
        if position.line >= len(self.lines.starts):
            return len(self.lines.text)
        content = self.lines.content(position.line)
        column = min(position.character, len(content))
        while (excess := self.units(content[:column]) - position.character) > 0:
            column -= max(1, excess // 4)
        return self.lines.starts[position.line] + column

    def position(self, offset: int) -> types.Position:
        line, column = self.lines.locate(offset)
        return types.Position(line, self.units(self.lines.text[offset - column : offset]))

    def range(self, start: int, end: int) -> types.Range:
        return types.Range(self.position(start), self.position(end))

    def location(self, start: int, end: int) -> types.Location:
        return types.Location(self.uri, self.range(start, end))

    def change(self, version: int, changes: Sequence[types.TextDocumentContentChangeEvent]) -> None:
        for change in changes:
            text = change.text
            if isinstance(change, types.TextDocumentContentChangePartial):
                start, end = sorted(map(self.offset, (change.range.start, change.range.end)))
                text, self.last_edit = self.lines.text[:start] + text + self.lines.text[end:], start
            self.lines = Lines(text)
        self.version, self._is_checked = version, False
        self.revision += 1

    @property
    def checked(self) -> Checked:
        if self._checked is None or not self._is_checked:
            previous, is_refused = self._checked, is_too_large(self.lines.text)
            document = Document(
                "" if is_refused else self.lines.text, previous.document if previous else None
            )
            document.lines = self.lines
            self._checked, self._is_checked = Checked(document, previous), True
            if is_refused:
                self._checked.faults.append(Fault("limit", FILE_TOO_LARGE, 0, 0))
        return self._checked

    @property
    def parsed(self) -> Document:
        return self.checked.document

    def declaration_at(self, offset: int) -> tuple[int, Declaration, int]:
        """Its index, itself, and where it starts."""
        index = self.parsed.index_at(offset)
        return index, self.parsed.declarations[index], self.parsed.offsets[index]

    def uses_in(self, index: int) -> Iterator[Use]:
        base = self.parsed.offsets[index]
        found = occurrences(self.parsed.declarations[index])
        return (Use(each, index, base + each.start, base + each.end) for each in found)

    def use_at(self, offset: int) -> Use | None:
        uses = self.uses_in(self.parsed.index_at(offset))
        return next((use for use in uses if use.start <= offset <= use.end), None)

    def query_named(self, name: str) -> CheckedQuery | None:
        return next((query for query in self.checked.queries if query.name == name), None)

    def rule_extent(self, rule: int) -> tuple[int, int]:
        return self.parsed.extent(self.checked.rule_declarations[rule])
