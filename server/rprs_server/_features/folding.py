"""Folding ranges, as many as the client takes."""

from collections.abc import Callable
from typing import Any

from lsprotocol import types

from rprs._editing.folding import folds
from rprs_server._server import Server


def folding_ranges(ls: Server, params: types.FoldingRangeParams) -> list[types.FoldingRange]:
    most = ls.client.get("text_document.folding_range.range_limit")
    return [
        types.FoldingRange(first, last, kind=types.FoldingRangeKind.Comment if is_comment else None)
        for first, last, is_comment in folds(ls.document(params).source)[:most]
    ]


HANDLERS: dict[str, Callable[..., Any]] = {types.TEXT_DOCUMENT_FOLDING_RANGE: folding_ranges}
