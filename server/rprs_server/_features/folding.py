"""Folds a declaration of several lines, a block of rules, and a block of comments."""

from collections.abc import Callable
from itertools import groupby
from typing import Any

from lsprotocol import types

from rprs._syntax.lines import LINE_END
from rprs_server._server import Server


def _kind_of(line: str) -> str | None:
    code = line.lstrip()
    return (
        "comment" if code.startswith(("#", "//")) else "rule" if code.startswith("rule ") else None
    )


def folding_ranges(ls: Server, params: types.FoldingRangeParams) -> list[types.FoldingRange]:
    document = ls.document(params)
    found = []
    for index in document.checked.names.others:
        first, last = (document.lines.locate(offset)[0] for offset in document.parsed.extent(index))
        if last > first:
            found.append(types.FoldingRange(first, last))
    first = 0
    for kind, lines in groupby(LINE_END.split(document.lines.text), _kind_of):
        count = len(list(lines))
        if kind and count > 1:
            marked = types.FoldingRangeKind.Comment if kind == "comment" else None
            found.append(types.FoldingRange(first, first + count - 1, kind=marked))
        first += count
    found.sort(key=lambda each: each.start_line)
    return found[: ls.client.get("text_document.folding_range.range_limit")]


HANDLERS: dict[str, Callable[..., Any]] = {types.TEXT_DOCUMENT_FOLDING_RANGE: folding_ranges}
