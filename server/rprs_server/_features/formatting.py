"""Formatting of a whole document."""

from collections.abc import Callable
from typing import Any

from lsprotocol import types

from rprs._editing.formatting import formatting_edit
from rprs_server._server import Server


def format_document(ls: Server, params: types.DocumentFormattingParams) -> list[types.TextEdit]:
    edit = formatting_edit(ls.document(params).source)
    return [ls.client.positions.text_edit(edit)] if edit else []


HANDLERS: dict[str, Callable[..., Any]] = {types.TEXT_DOCUMENT_FORMATTING: format_document}
