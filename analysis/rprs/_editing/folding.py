"""Folds a declaration of several lines, a block of statements, and a row of rules or comments."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from rprs._editing.source import Source
from rprs._syntax.lines import LINE_END
from rprs._syntax.tokens import significant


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


def _inner_blocks(source: Source, index: int) -> Iterator[Fold]:
    """The line of the `}` stays in sight, as an `else` may stand on it."""
    base, opened = source.parsed.offsets[index], []
    for token in significant(source.declarations[index].text):
        if token.kind == "{":
            opened.append(source.line_at(base + token.start))
        elif token.kind == "}" and opened:
            first, last = opened.pop(), source.line_at(base + token.start) - 1
            if opened and last > first:
                yield Fold(first, last)


def folds(source: Source) -> list[Fold]:
    found = []
    for index in source.checked.names.others:
        if source.checked.sources.is_imported(index):
            break
        first, last = map(source.line_at, source.parsed.extent(index))
        if last > first:
            found.append(Fold(first, last))
        if source.declarations[index].keyword == "proc":
            found += _inner_blocks(source, index)
    first = 0
    for kind, lines in groupby(LINE_END.split(source.text), _kind_of):
        count = len(list(lines))
        if kind and count > 1:
            found.append(Fold(first, first + count - 1, kind == "comment"))
        first += count
    return sorted(found, key=lambda fold: fold.first_line)
