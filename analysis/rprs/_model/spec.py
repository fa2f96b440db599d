"""A spec as users of the library see it."""

import os
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from rprs._model.checker import Checked, CheckedQuery, Setting
from rprs._model.definitions import Replacements
from rprs._model.sources import Home
from rprs._syntax import limits
from rprs._syntax.decoding import decode, read_bytes
from rprs._syntax.document import Document
from rprs._syntax.faults import Fault, FaultError
from rprs._syntax.spelling import not_found


@dataclass(frozen=True)
class Diagnostic:
    """A fault of the text. Lines and columns count from 1, columns in code points."""

    severity: Literal["error", "warning"]
    code: str
    message: str
    line: int
    column: int
    end_line: int
    end_column: int
    file: str | None = None
    """The path of the imported file in which it lies, if it does."""


def diagnostic_of(checked: Checked, fault: Fault) -> Diagnostic:
    start, end = checked.sources.place(fault.start), checked.sources.place(fault.end)
    return Diagnostic(fault.severity, fault.code, fault.message, *start[1:], *end[1:], start.file)


@dataclass(frozen=True)
class Query:
    """A query of a spec."""

    name: str
    line: int
    expect: str | None
    """What follows `expect`, such as `<= 2`."""
    blocked: bool
    """Whether an error, in it or in something that it depends on, keeps it from a verdict."""
    _checked: CheckedQuery = field(repr=False, compare=False)


class Spec:
    """A checked `.rprs` text. Make one with `rprs.load` or `rprs.parse`."""

    def __init__(self, checked: Checked, refusal: Fault | None = None) -> None:
        self._checked = checked
        self._refusal = refusal

    @cached_property
    def diagnostics(self) -> list[Diagnostic]:
        faults = [self._refusal] if self._refusal else self._checked.faults
        return [diagnostic_of(self._checked, fault) for fault in faults]

    @cached_property
    def queries(self) -> list[Query]:
        locate = self._checked.document.lines.locate
        return [
            Query(
                query.name,
                locate(query.start)[0] + 1,
                query.expectation and str(query.expectation),
                query.question is None,
                query,
            )
            for query in self._checked.queries
        ]


def is_too_large(text: str) -> bool:
    could_be = len(text) > limits.FILE_BYTES // 4
    return could_be and len(text.encode("utf-8", "surrogatepass")) > limits.FILE_BYTES


def refused(fault: Fault) -> Spec:
    return Spec(Checked(Document("")), fault)


def parse(text: str, *, constants: Replacements | None = None) -> Spec:
    """Check a text. Its faults are in `diagnostics`; none is raised.

    `constants` replaces the values of some. Imports are relative to the working folder.
    """
    return _strict(_checked(text, Setting(Home(), constants or {})))


def load(path: str | os.PathLike[str], *, constants: Replacements | None = None) -> Spec:
    """Read and check a file. One that cannot be read gives a spec with one diagnostic."""
    return _strict(load_leniently(os.fspath(path), constants or {}))


def load_leniently(path: str, constants: Replacements) -> Spec:
    """The file need not have all the constants."""
    try:
        return _checked(decode(read_bytes(path)), Setting(Home(path * (path != "-")), constants))
    except FaultError as error:
        return refused(error.fault)


def with_constants(spec: Spec, constants: Replacements) -> Spec:
    """The same text again, which is not read or parsed anew."""
    old = spec._checked
    return (
        spec
        if spec._refusal
        else Spec(Checked(old.document, old, old.setting._replace(constants=constants)))
    )


def _checked(text: str, setting: Setting) -> Spec:
    text = text.removeprefix("\ufeff")
    if is_too_large(text):
        return refused(Fault("limit", limits.FILE_TOO_LARGE, 0, 0))
    if not text or text.isspace():
        return refused(Fault("empty-file", "the file is empty", 0, 0))
    return Spec(Checked(Document(text), None, setting))


def _strict(spec: Spec) -> Spec:
    """A mistyped constant must not leave the verdicts for the old value."""
    known = list(spec._checked.names.of_kind("value", "const"))
    for name in spec._checked.setting.constants:
        if name not in known and "symbols" not in spec._checked.names.broken:
            return refused(Fault("unknown-constant", not_found("constant", name, known), 0, 0))
    return spec
