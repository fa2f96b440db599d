"""Semantic tokens, in LSP's relative encoding."""

import asyncio
from collections.abc import Callable
from typing import Any

from lsprotocol import types

from rprs._editing.colouring import coloured_tokens
from rprs_server._documents import OpenDocument
from rprs_server._positions import Positions
from rprs_server._protocol import RefusedError
from rprs_server._server import Server

_TYPES = {
    "word": "enumMember",
    "set": "type",
    "counter": "property",
    "label": "method",
    "predicate": "function",
    "query": "class",
    "variable": "parameter",
    "state": "variable",
    **{word: word for word in ("keyword", "comment", "number", "operator", "string")},
    "constant": "variable",
    "type": "type",
    "member": "enumMember",
    "procedure": "function",
    "global": "variable",
    "parameter": "parameter",
    "local": "variable",
}
LEGEND = types.SemanticTokensLegend([*dict.fromkeys(_TYPES.values())], ["declaration", "readonly"])
_NUMBER_OF = {kind: LEGEND.token_types.index(name) for kind, name in _TYPES.items()}
_DECLARATIONS_PER_TURN = 40


async def _encoded(
    document: OpenDocument, positions: Positions, start: int, end: int
) -> types.SemanticTokens:
    source, revision = document.source, document.revision
    data: list[int] = []
    last_line = last_column = 0
    for index in source.indices_between(start, end):
        # A large file must not hold up the keystroke that will make this answer obsolete.
        if index % _DECLARATIONS_PER_TURN == _DECLARATIONS_PER_TURN - 1:
            await asyncio.sleep(0)
            if document.revision != revision:
                raise RefusedError("the text has changed", types.LSPErrorCodes.ContentModified)
        for token in coloured_tokens(source, index):
            line, column = source.lines.locate(token.start)
            column = positions.units(source.text[token.start - column : token.start])
            length = positions.units(source.text[token.start : token.end])
            step = column - last_column if line == last_line else column
            modifiers = token.declares + 2 * (token.kind == "constant")
            data += line - last_line, step, length, _NUMBER_OF[token.kind], modifiers
            last_line, last_column = line, column
    return types.SemanticTokens(data)


async def full(ls: Server, params: types.SemanticTokensParams) -> types.SemanticTokens:
    document = ls.document(params)
    return await _encoded(document, ls.client.positions, 0, len(document.source.text))


async def in_range(ls: Server, params: types.SemanticTokensRangeParams) -> types.SemanticTokens:
    document = ls.document(params)
    start, end = map(document.offset, (params.range.start, params.range.end))
    return await _encoded(document, ls.client.positions, start, end)


HANDLERS: dict[str, Callable[..., Any]] = {
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL: full,
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE: in_range,
}
