"""Formats a document, with one edit for the stretch that changes."""

from collections.abc import Callable
from typing import Any

from lsprotocol import types

from rprs._syntax.formatting import format_text
from rprs_server._server import Server


def format_document(ls: Server, params: types.DocumentFormattingParams) -> list[types.TextEdit]:
    document = ls.document(params)
    old = document.lines.text
    if document.parsed.text != old:
        return []
    new = "\ufeff" * old.startswith("\ufeff") + format_text(document.parsed)
    if new == old:
        return []
    same = next(
        (i for i, (a, b) in enumerate(zip(old, new, strict=False)) if a != b),
        min(len(old), len(new)),
    )
    start = document.lines.starts[document.lines.locate(max(same - 1, 0))[0]]
    return [types.TextEdit(document.range(start, len(old)), new[start:])]


HANDLERS: dict[str, Callable[..., Any]] = {types.TEXT_DOCUMENT_FORMATTING: format_document}
