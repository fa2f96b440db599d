"""Semantic tokens, which colour a name by what it is."""

import asyncio
from collections.abc import Callable
from typing import Any

from lsprotocol import types

from rprs._syntax.occurrences import occurrences
from rprs._syntax.tokens import RESERVED, UNRESERVED, scan
from rprs_server._documents import OpenDocument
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
    **{word: word for word in ("keyword", "comment", "number", "operator")},
}
LEGEND = types.SemanticTokensLegend(list(_TYPES.values()), ["declaration"])
_NUMBER_OF = {kind: number for number, kind in enumerate(_TYPES)}
_PLAIN = dict.fromkeys(RESERVED | UNRESERVED, "keyword") | {
    "comment": "comment",
    "number": "number",
}
_PLAIN |= dict.fromkeys(
    ["->", "->*", "=", "!=", "==", "<=", "|", "&", "~", "*", "+", "?"], "operator"
)
_DECLARATIONS_PER_TURN = 40


async def _encoded(document: OpenDocument, indices: range) -> types.SemanticTokens:
    parsed, lines, words = document.parsed, document.lines, document.checked.names.spaces["word"]
    data: list[int] = []
    last_line = last_column = 0
    for index in indices:
        # A large file must not hold up the keystroke that will make this answer obsolete.
        if index % _DECLARATIONS_PER_TURN == _DECLARATIONS_PER_TURN - 1:
            await asyncio.sleep(0)
            if document.lines is not lines:
                raise RefusedError("the text has changed", types.LSPErrorCodes.ContentModified)
        declaration, base = parsed.declarations[index], parsed.offsets[index]
        names = {each.start: each for each in occurrences(declaration)}
        for token in scan(declaration.text):
            name = names.get(token.start)
            kind = name.space if name else _PLAIN.get(token.kind)
            if kind == "word" and token.text in words and words[token.text].keyword == "set":
                kind = "set"
            if kind:
                line, column = lines.locate(base + token.start)
                column = document.units(
                    lines.text[base + token.start - column : base + token.start]
                )
                length = document.units(declaration.text[token.start : token.end])
                step = column - last_column if line == last_line else column
                data += (
                    line - last_line,
                    step,
                    length,
                    _NUMBER_OF[kind],
                    int(bool(name and name.declares)),
                )
                last_line, last_column = line, column
    return types.SemanticTokens(data)


async def full(ls: Server, params: types.SemanticTokensParams) -> types.SemanticTokens:
    document = ls.document(params)
    return await _encoded(document, range(len(document.parsed.declarations)))


async def in_range(ls: Server, params: types.SemanticTokensRangeParams) -> types.SemanticTokens:
    document = ls.document(params)
    ends = params.range.start, params.range.end
    first, last = (document.parsed.index_at(document.offset(end)) for end in ends)
    return await _encoded(document, range(first, last + 1))


HANDLERS: dict[str, Callable[..., Any]] = {
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL: full,
    types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE: in_range,
}
