"""One version of a text, its checked form, and places and edits in it."""

from collections.abc import Iterator
from typing import NamedTuple

from rprs._model.checker import Checked, CheckedQuery
from rprs._model.spec import is_too_large
from rprs._model.terms import System
from rprs._syntax.document import Declaration, Document
from rprs._syntax.faults import Fault
from rprs._syntax.limits import FILE_TOO_LARGE
from rprs._syntax.lines import Lines
from rprs._syntax.occurrences import Occurrence, occurrences
from rprs._syntax.parser import parse_declaration


class Place(NamedTuple):
    """A stretch of a source, which need not be the one that was asked about."""

    source: "Source"
    start: int
    end: int


class Edit(NamedTuple):
    place: Place
    text: str


class Use(NamedTuple):
    """A name at its place in the whole text."""

    occurrence: Occurrence
    declaration: int
    place: Place


class Source:
    """A text that never changes. It is checked when that is first needed."""

    def __init__(self, uri: str, text: str, previous: "Source | None" = None) -> None:
        """Checking reuses what it can of a previous version."""
        self.uri = uri
        self.text = text
        self.lines = Lines(text)
        self._checked: Checked | None = None
        self._reusable: Checked | None = (
            previous._checked or previous._reusable if previous else None
        )

    @property
    def checked(self) -> Checked:
        if self._checked is None:
            previous, is_refused = self._reusable, is_too_large(self.text)
            document = Document(
                "" if is_refused else self.text, previous.document if previous else None
            )
            document.lines = self.lines
            self._checked, self._reusable = Checked(document, previous), None
            if is_refused:
                self._checked.faults.append(Fault("limit", FILE_TOO_LARGE, 0, 0))
        return self._checked

    @property
    def parsed(self) -> Document:
        return self.checked.document

    @property
    def system(self) -> System:
        return self.checked.system

    @property
    def queries(self) -> list[CheckedQuery]:
        return self.checked.queries

    def query_named(self, name: str) -> CheckedQuery | None:
        return next((query for query in self.queries if query.name == name), None)

    def place(self, start: int, end: int) -> Place:
        return Place(self, start, end)

    def line_at(self, offset: int) -> int:
        """Counted from 0."""
        return self.lines.locate(offset)[0]

    def index_at(self, offset: int) -> int:
        """The index of the declaration that holds an offset."""
        return self.parsed.index_at(offset)

    def indices_between(self, start: int, end: int) -> range:
        """The indices of the declarations that a stretch touches."""
        return range(self.index_at(start), self.index_at(end) + 1)

    def declaration_at(self, offset: int) -> tuple[int, Declaration, int]:
        """Its index, itself, and where it starts."""
        index = self.index_at(offset)
        return index, self.parsed.declarations[index], self.parsed.offsets[index]

    def extent(self, index: int) -> Place:
        """From the first token of a declaration to its last."""
        return self.place(*self.parsed.extent(index))

    def rule_extent(self, rule: int) -> Place:
        return self.extent(self.checked.rule_declarations[rule])

    def uses_in(self, index: int) -> Iterator[Use]:
        base = self.parsed.offsets[index]
        for each in occurrences(self.parsed.declarations[index]):
            yield Use(each, index, Place(self, base + each.start, base + each.end))

    def use_at(self, offset: int) -> Use | None:
        uses = self.uses_in(self.index_at(offset))
        return next((use for use in uses if use.place.start <= offset <= use.place.end), None)


def warm_up() -> None:
    """Build the parser, so that the first keystroke does not wait for it."""
    parse_declaration("symbols warm")
