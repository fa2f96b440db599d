"""One module for each LSP feature. Each has a table `HANDLERS`, by method."""

from rprs_server._features import (
    actions,
    calls,
    commands,
    completion,
    debugging,
    folding,
    formatting,
    hover,
    imports,
    inline,
    lifecycle,
    navigation,
    pictures,
    plots,
    semantic_tokens,
    signatures,
    symbols,
    views,
)
from rprs_server._server import Server

_VIEWS = (views, pictures, plots, debugging)
_EDITING = (completion, signatures, folding, semantic_tokens, formatting)
_NAVIGATING = (navigation, symbols, calls, imports)


def register_all(server: Server) -> None:
    for module in (lifecycle, inline, hover, actions, commands, *_VIEWS, *_EDITING, *_NAVIGATING):
        for method, handler in module.HANDLERS.items():
            server.feature(method)(handler)
