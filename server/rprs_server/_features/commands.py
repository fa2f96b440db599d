"""The commands that lenses and actions name."""

import inspect
from collections.abc import Callable
from typing import Any

from lsprotocol import types

from rprs._editing.scheduling import CheckedQuery
from rprs._editing.source import Edit
from rprs_server._analysis import Analysis
from rprs_server._features.exports import export
from rprs_server._protocol import RefusedError
from rprs_server._server import Server

_RETRY_FACTOR = 10


def _chosen(server: Server, uri: str, name: str | None) -> tuple[Analysis, list[CheckedQuery]]:
    """One query, or all of them without a name."""
    analysis = server.analysis(uri)
    return analysis, analysis.document.source.queries if name is None else [
        server.query(uri, name)[1]
    ]


async def _run(server: Server, uri: str, name: str | None = None) -> None:
    analysis, queries = _chosen(server, uri, name)
    for query in queries:
        analysis.run_again(query)


async def _retry(server: Server, uri: str, name: str) -> None:
    analysis, query = server.query(uri, name)
    analysis.run_again(query, _RETRY_FACTOR)


async def _cancel(server: Server, uri: str, name: str | None = None) -> None:
    analysis, queries = _chosen(server, uri, name)
    analysis.cancel(queries)


async def _fix(server: Server, uri: str, version: int, start: int, end: int, text: str) -> None:
    """A quick fix, for a client whose actions cannot carry an edit."""
    document = server.analysis(uri).document
    if version != document.version:
        raise RefusedError("the text has changed since this fix was offered")
    edit = server.client.positions.workspace_edit([Edit(document.source.place(start, end), text)])
    await server.workspace_apply_edit_async(types.ApplyWorkspaceEditParams(edit))


COMMANDS: dict[str, Callable[..., Any]] = {
    "rprs.run": _run,
    "rprs.retry": _retry,
    "rprs.cancel": _cancel,
    "rprs.export": export,
    "rprs.fix": _fix,
}


async def execute(ls: Server, params: types.ExecuteCommandParams) -> Any:
    command, arguments = COMMANDS.get(params.command), params.arguments or ()
    if command is None:
        raise RefusedError(
            f"there is no command `{params.command}`", types.ErrorCodes.InvalidParams
        )
    try:
        inspect.signature(command).bind(ls, *arguments)
    except TypeError as error:
        raise RefusedError(f"`{params.command}`: {error}", types.ErrorCodes.InvalidParams) from None
    return await command(ls, *arguments)


HANDLERS: dict[str, Callable[..., Any]] = {types.WORKSPACE_EXECUTE_COMMAND: execute}
