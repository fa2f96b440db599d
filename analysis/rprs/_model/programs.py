"""A checked program. It has no positions: a *site* numbers a statement within its procedure."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import accumulate, chain
from typing import NamedTuple

from rprs._model.content import Content
from rprs._model.expressions import Expression, Value, Values

DONE, AT = "`done", "`at "
"""The variable that a condition reads for `done`, and the start of the one for `at L`."""


class Variable(NamedTuple):
    name: str
    values: Values
    site: int = 0
    """Where a local is declared; 0 for a parameter or a global."""


class Global(NamedTuple):
    variable: Variable
    initial: Value | None
    """None for `any`."""


class Statement(NamedTuple):
    word: str
    """`assign`, `local`, `call`, `case`, or the keyword."""
    site: int
    label: str | None = None
    name: str = ""
    """The counter, or the variable that is assigned or declared."""
    operands: tuple[Expression, ...] = ()
    """There is none for `any`, for `*`, and where the value or the test may be left out."""
    blocks: tuple[tuple["Statement", ...], ...] = ()
    values: Values = ()
    """The type of a new local."""

    @property
    def chooses(self) -> bool:
        is_free = self.word in ("assign", "local", "if", "while") and not self.operands
        return is_free or self.word == "choose"


def _with_nested(block: Iterable[Statement]) -> Iterator[Statement]:
    for statement in block:
        yield statement
        yield from _with_nested(chain(*statement.blocks))


class Procedure(Content):
    name: str
    parameters: tuple[Variable, ...]
    result: Values | None
    body: tuple[Statement, ...]
    labels: tuple[str | None, ...]
    """One for each site. Site 0 is the procedure itself."""
    callees: tuple[str, ...]

    def statements(self) -> Iterator[Statement]:
        """Nested ones too, in the order of the text."""
        return _with_nested(self.body)


class Program(Content):
    """The procedures that some entries can call. Their sites are numbered in one row."""

    globals: tuple[Global, ...]
    procedures: tuple[Procedure, ...]
    entries: tuple[str, ...]

    @cached_property
    def first_sites(self) -> list[int]:
        return [0, *accumulate(len(procedure.labels) for procedure in self.procedures)]

    @cached_property
    def labels(self) -> list[str | None]:
        return [label for procedure in self.procedures for label in procedure.labels]

    def locate(self, site: int) -> tuple[str, int]:
        """The procedure of a site, and its number there."""
        index = bisect_right(self.first_sites, site) - 1
        return self.procedures[index].name, site - self.first_sites[index]
