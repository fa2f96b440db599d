"""A spec as users of the library see it."""

import os
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from rprs._model.checker import Checked, CheckedQuery
from rprs._syntax import limits
from rprs._syntax.decoding import decode, read_bytes
from rprs._syntax.document import Document
from rprs._syntax.faults import Fault, FaultError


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


@dataclass(frozen=True)
class Query:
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
        locate = self._checked.document.lines.locate
        return [
            Diagnostic(
                fault.severity,
                fault.code,
                fault.message,
                *(number + 1 for number in (*locate(fault.start), *locate(fault.end))),
            )
            for fault in ([self._refusal] if self._refusal else self._checked.faults)
        ]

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


def parse(text: str) -> Spec:
    """Check a text. Its faults are in `diagnostics`; none is raised."""
    text = text.removeprefix("\ufeff")
    if is_too_large(text):
        return refused(Fault("limit", limits.FILE_TOO_LARGE, 0, 0))
    if not text or text.isspace():
        return refused(Fault("empty-file", "the file is empty", 0, 0))
    return Spec(Checked(Document(text)))


def load(path: str | os.PathLike[str]) -> Spec:
    """Read and check a file. One that cannot be read gives a spec with one diagnostic."""
    try:
        return parse(decode(read_bytes(os.fspath(path))))
    except FaultError as error:
        return refused(error.fault)
