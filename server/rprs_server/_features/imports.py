"""Links to imported files, and a new check of each open file when one that it imports changes."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from rprs._editing.imports import links
from rprs_server._server import Server

_POLL_SECONDS = 1.0


def follow_imports(server: Server, is_saved: bool) -> None:
    """A change on disk counts as a save of the importer."""
    for analysis in server.analyses.values():
        if analysis.document.follow_imports():
            analysis.edited()
            if is_saved:
                server.begin(analysis)


async def watch(server: Server) -> None:
    """Clients watch only their workspace, if anything, so the imported files are polled too."""
    loop = asyncio.get_running_loop()

    def poll() -> None:
        loop.call_later(_POLL_SECONDS, poll)
        follow_imports(server, is_saved=True)

    poll()
    if server.client.get("workspace.did_change_watched_files.dynamic_registration"):
        options = {"watchers": [{"globPattern": "**/*.rprs"}]}
        wish = types.Registration("rprs.imports", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
        with suppress(JsonRpcException):
            await server.client_register_capability_async(types.RegistrationParams([wish]))


def did_change_files(ls: Server, _: types.DidChangeWatchedFilesParams) -> None:
    follow_imports(ls, is_saved=True)


def document_links(ls: Server, params: types.DocumentLinkParams) -> list[types.DocumentLink]:
    return [
        types.DocumentLink(ls.client.positions.range(place), target.uri)
        for place, target in links(ls.document(params).source)
    ]


HANDLERS: dict[str, Callable[..., Any]] = {
    types.WORKSPACE_DID_CHANGE_WATCHED_FILES: did_change_files,
    types.TEXT_DOCUMENT_DOCUMENT_LINK: document_links,
}
