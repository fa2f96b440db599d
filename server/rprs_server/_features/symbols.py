"""The outline of a document, and the search for a name in all specs of the workspace."""

import asyncio
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.uris import to_fs_path

from rprs._syntax.decoding import decode, read_bytes
from rprs._syntax.faults import FaultError
from rprs._syntax.files import specs_in
from rprs._syntax.values import Rule
from rprs_server._documents import OpenDocument, Use
from rprs_server._server import Server

Kind = types.SymbolKind
# Only kinds that every client knows.
_KINDS = {
    "symbols": Kind.Constant,
    "counters": Kind.Variable,
    "rule": Kind.Method,
    "set": Kind.Class,
    "relation": Kind.Interface,
    "def": Kind.Function,
    "query": Kind.Property,
}
_MOST_OF_A_KIND = 500
_LARGEST_CLOSED_FILE = 1_000_000


def _declared(document: OpenDocument, search: str = "") -> Iterator[tuple[str, Use]]:
    """Generated specs have thousands of symbols and rules, so those are cut off."""
    room = {"symbols": _MOST_OF_A_KIND, "rule": _MOST_OF_A_KIND}
    for index, declaration in enumerate(document.parsed.declarations):
        keyword, rule = declaration.keyword, declaration.tree
        if room.get(keyword, 1) <= 0 or (
            isinstance(rule, Rule) and search not in (rule.label or "").lower()
        ):
            continue
        if keyword in _KINDS and not (isinstance(rule, Rule) and rule.label is None):
            for use in document.uses_in(index):
                space, name, _, _, declares, _ = use.occurrence
                if declares and space not in ("variable", "state") and search in name.lower():
                    room[keyword] = room.get(keyword, 1) - (keyword in ("symbols", "rule"))
                    yield keyword, use


def _flat(document: OpenDocument, search: str = "") -> list[types.SymbolInformation]:
    return [
        types.SymbolInformation(
            document.location(use.start, use.end), use.occurrence.name, _KINDS[keyword]
        )
        for keyword, use in _declared(document, search)
    ]


def document_symbols(
    ls: Server, params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    document = ls.document(params)
    if not ls.client.get("text_document.document_symbol.hierarchical_document_symbol_support"):
        return _flat(document)
    found = []
    for keyword, use in _declared(document):
        name = whole = document.range(use.start, use.end)
        if keyword not in ("symbols", "counters"):
            whole = document.range(*document.parsed.extent(use.declaration))
        shown = use.occurrence.name if use.occurrence.name.strip() else f"`{use.occurrence.name}`"
        found.append(
            types.DocumentSymbol(shown, _KINDS[keyword], whole, name, keyword.removesuffix("s"))
        )
    return found


def _closed_documents(
    server: Server, folders: list[str], opened: set[str | None]
) -> list[OpenDocument]:
    documents = []
    for folder in filter(None, map(to_fs_path, folders)):
        for path in islice(specs_in(folder), _MOST_OF_A_KIND):
            with suppress(FaultError, OSError):
                if path not in opened and os.path.getsize(path) <= _LARGEST_CLOSED_FILE:
                    text = decode(read_bytes(path))
                    documents.append(
                        OpenDocument(Path(path).as_uri(), None, text, server.client.encoding)
                    )
    return documents


async def workspace_symbols(
    ls: Server, params: types.WorkspaceSymbolParams
) -> list[types.SymbolInformation]:
    search, opened = params.query.lower(), {to_fs_path(uri) for uri in ls.analyses}

    def in_closed_files() -> list[types.SymbolInformation]:
        documents = _closed_documents(ls, list(ls.folders), opened)
        return [symbol for document in documents for symbol in _flat(document, search)]

    others = await asyncio.to_thread(in_closed_files)
    return [
        s for analysis in ls.analyses.values() for s in _flat(analysis.document, search)
    ] + others


HANDLERS: dict[str, Callable[..., Any]] = {
    types.TEXT_DOCUMENT_DOCUMENT_SYMBOL: document_symbols,
    types.WORKSPACE_SYMBOL: workspace_symbols,
}
