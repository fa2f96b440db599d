"""One module for each LSP feature. Each has a table `HANDLERS`, by method."""

from rprs_server._features import (
    actions,
    commands,
    completion,
    folding,
    formatting,
    hover,
    inline,
    lifecycle,
    navigation,
    semantic_tokens,
    signatures,
    symbols,
    views,
)
from rprs_server._server import Server

_EDITING = (completion, signatures, navigation, symbols, folding, semantic_tokens, formatting)


def register_all(server: Server) -> None:
    for module in (lifecycle, inline, hover, actions, commands, views, *_EDITING):
        for method, handler in module.HANDLERS.items():
            server.feature(method)(handler)
