"""The outline of a document, and the search for a name in all specs of the workspace."""

import asyncio
from collections.abc import Callable, Iterable
from typing import Any

from lsprotocol import types

from rprs._editing.outline import outline
from rprs._editing.source import Source
from rprs._editing.workspace import closed_sources
from rprs_server._positions import Positions
from rprs_server._server import Server

Kind = types.SymbolKind
# Only kinds that every client knows.
KINDS = {
    "symbol": Kind.Constant,
    "counter": Kind.Variable,
    "rule": Kind.Method,
    "set": Kind.Class,
    "relation": Kind.Interface,
    "def": Kind.Function,
    "query": Kind.Property,
    "constant": Kind.Constant,
    "type": Kind.Enum,
    "member": Kind.Constant,
    "variable": Kind.Variable,
    "procedure": Kind.Function,
    "label": Kind.Field,
}


def _flat(
    positions: Positions, sources: Iterable[Source], search: str = ""
) -> list[types.SymbolInformation]:
    return [
        types.SymbolInformation(positions.location(entry.place), entry.name, KINDS[entry.kind])
        for source in sources
        for entry in outline(source, search)
    ]


def document_symbols(
    ls: Server, params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    source, positions = ls.document(params).source, ls.client.positions
    if not ls.client.get("text_document.document_symbol.hierarchical_document_symbol_support"):
        return _flat(positions, [source])
    symbols: list[types.DocumentSymbol] = []
    for entry in outline(source):
        extent, name = map(positions.range, (entry.extent, entry.place))
        symbol = types.DocumentSymbol(entry.title, KINDS[entry.kind], extent, name, entry.kind)
        if entry.kind in ("member", "label") and symbols:
            symbols[-1].children = [*(symbols[-1].children or ()), symbol]
        else:
            symbols.append(symbol)
    return symbols


async def workspace_symbols(
    ls: Server, params: types.WorkspaceSymbolParams
) -> list[types.SymbolInformation]:
    closed = (source for folder in ls.folder_paths for source in closed_sources(folder, ls.files))
    others = await asyncio.to_thread(_flat, ls.client.positions, closed, params.query)
    opened = [analysis.document.source for analysis in ls.analyses.values()]
    return _flat(ls.client.positions, opened, params.query) + others


HANDLERS: dict[str, Callable[..., Any]] = {
    types.TEXT_DOCUMENT_DOCUMENT_SYMBOL: document_symbols,
    types.WORKSPACE_SYMBOL: workspace_symbols,
}
