"""Folds a declaration of several lines, a block of rules, and a block of comments."""

from itertools import groupby
from typing import NamedTuple

from rprs._editing.source import Source
from rprs._syntax.lines import LINE_END


class Fold(NamedTuple):
    """Lines count from 0, and both are included."""

    first_line: int
    last_line: int
    is_comment: bool = False


def _kind_of(line: str) -> str | None:
    code = line.lstrip()
    return (
        "comment" if code.startswith(("#", "//")) else "rule" if code.startswith("rule ") else None
    )


def folds(source: Source) -> list[Fold]:
    found = []
    for index in source.checked.names.others:
        first, last = map(source.line_at, source.parsed.extent(index))
        if last > first:
            found.append(Fold(first, last))
    first = 0
    for kind, lines in groupby(LINE_END.split(source.text), _kind_of):
        count = len(list(lines))
        if kind and count > 1:
            found.append(Fold(first, first + count - 1, kind == "comment"))
        first += count
    return sorted(found, key=lambda fold: fold.first_line)
