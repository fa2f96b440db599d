"""One version of a text, its checked form, and places and edits in it.

Offsets and indices of declarations past the text's own lie in the files that it imports.
"""

import os
from collections.abc import Callable, Iterator
from copy import copy
from functools import cached_property, partial
from typing import NamedTuple

from rprs._editing.files import Files, Reading, identity_of, path_of
from rprs._model.checker import Checked, CheckedQuery, Setting
from rprs._model.sources import Home
from rprs._model.spec import is_too_large
from rprs._model.terms import System
from rprs._syntax.document import Declaration, Document
from rprs._syntax.faults import Fault, FaultError
from rprs._syntax.limits import FILE_TOO_LARGE
from rprs._syntax.lines import Lines
from rprs._syntax.occurrences import Occurrence, occurrences
from rprs._syntax.parser import parse_declaration

_PATIENCE = 5000
"""How many symbols and rules families may make between two keystrokes."""


class Place(NamedTuple):
    """A stretch of a source, which need not be the one that was asked about."""

    source: "Source"
    start: int
    end: int


class Edit(NamedTuple):
    place: Place
    text: str


class Use(NamedTuple):
    """A name at its place."""

    occurrence: Occurrence
    space: str
    """The occurrence's, corrected now that all names are known."""
    declaration: int
    place: Place

    @property
    def name(self) -> str:
        return self.occurrence.name


def _read_once(files: Files, readings: dict[str, Reading], path: str) -> str:
    if path not in readings:
        readings[path] = files.read(path)
    text = readings[path].text
    if isinstance(text, Fault):
        raise FaultError(text)
    return text


class Source:
    """A text that never changes. It is checked, and its imports read, when that is first needed."""

    def __init__(
        self, uri: str, text: str, previous: "Source | None" = None, files: Files | None = None
    ) -> None:
        """Checking reuses what it can of a previous version, whose files are the default."""
        self.uri = uri
        self.text = text
        self.lines = Lines(text)
        self.files: Files = files or (previous.files if previous else Files())
        self._readings: dict[str, Reading] = {}
        self._imported: dict[str, Source] = {}
        self._checked: Checked | None = None
        self._reusable: Checked | None = (
            previous._checked or previous._reusable if previous else None
        )

    @cached_property
    def path(self) -> str | None:
        return path_of(self.uri)

    @cached_property
    def identity(self) -> str:
        return identity_of(self.uri)

    @property
    def checked(self) -> Checked:
        if self._checked is None:
            previous, is_refused = self._reusable, is_too_large(self.text)
            document = Document(
                "" if is_refused else self.text, previous.document if previous else None
            )
            document.lines = self.lines
            home = Home(self.path, partial(_read_once, self.files, self._readings))
            checked = Checked(document, previous, Setting(home, patience=_PATIENCE))
            if is_refused:
                checked.faults.append(Fault("limit", FILE_TOO_LARGE, 0, 0))
            self._checked, self._reusable = checked, None
        return self._checked

    @property
    def is_pending(self) -> bool:
        """Whether it has large families, and no question can be asked until it is `completed`."""
        return self.checked.is_pending

    def completed(self, keep_going: Callable[[], None] = lambda: None) -> "Source":
        """The same with all families expanded, which may take long. `keep_going` may raise."""
        old, whole = self.checked, copy(self)
        setting = old.setting._replace(patience=None)
        whole._checked = Checked(old.document, old, setting._replace(keep_going=keep_going))
        whole._checked.setting = setting
        _ = whole.system.digest
        return whole

    def imports(self, identity: str) -> bool:
        """Whether it imports a file, directly or not."""
        files = self.checked.sources.files[1:]
        return any(self.imported(file.path).identity == identity for file in files)

    @property
    def is_outdated(self) -> bool:
        """Whether a file that it imports has changed, come or gone since it was checked."""
        return any(self.files.stamp(path) != own.stamp for path, own in self._readings.items())

    @property
    def parsed(self) -> Document:
        return self.checked.document

    @property
    def declarations(self) -> list[Declaration]:
        """Its own, and then the imported ones."""
        return self.checked.sources.declarations

    @property
    def system(self) -> System:
        return self.checked.system

    @property
    def queries(self) -> list[CheckedQuery]:
        return self.checked.queries

    def query_named(self, name: str) -> CheckedQuery | None:
        return next((query for query in self.queries if query.name == name), None)

    def own(self, *keywords: str) -> list[int]:
        """The indices of the declarations with these keywords that are not imported."""
        is_imported = self.checked.sources.is_imported
        return [index for index in self.checked.of_kind(*keywords) if not is_imported(index)]

    def imported(self, path: str) -> "Source":
        """One of the files that the check has read."""
        if path not in self._imported:
            uri, text, _ = self._readings[path]
            self._imported[path] = Source(uri, str(text), files=self.files)
        return self._imported[path]

    def place(self, start: int, end: int) -> Place:
        if start <= len(self.text):
            return Place(self, start, end)
        file = self.checked.sources.file_at(start)
        if file.imported_at is None:
            return Place(self, len(self.text), len(self.text))
        other = self.imported(file.path)
        shift = other.text.startswith("\ufeff") - file.offset
        return Place(other, start + shift, end + shift)

    def with_short_paths(self, message: str) -> str:
        """Makes each `line 3 of FILE` relative to this source's folder."""
        folder = os.path.join(os.path.dirname(self.path or ""), "")
        return message.replace(f" of {folder}", " of ") if len(folder) > 1 else message

    def line_at(self, offset: int) -> int:
        """Counted from 0."""
        return self.lines.locate(offset)[0]

    def index_at(self, offset: int) -> int:
        """The index of the declaration that holds an offset of the text itself."""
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
        return self.place(*self.checked.sources.extent(index))

    def uses_in(self, index: int) -> Iterator[Use]:
        base, space_of = self.checked.sources.offsets[index], self.checked.names.space_of
        for each in occurrences(self.declarations[index]):
            place = self.place(base + each.start, base + each.end)
            yield Use(each, space_of(each, index), index, place)

    def use_at(self, offset: int) -> Use | None:
        uses = self.uses_in(self.index_at(offset))
        return next((use for use in uses if use.place.start <= offset <= use.place.end), None)


def warm_up() -> None:
    """Build the parser, so that the first keystroke does not wait for it."""
    parse_declaration("symbols warm")
