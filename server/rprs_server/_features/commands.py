"""The commands that lenses and actions name."""

import inspect
from collections.abc import Callable
from typing import Any

from lsprotocol import types

from rprs._editing.fixes import edits_of
from rprs._editing.scheduling import CheckedQuery
from rprs_server._analysis import Analysis
from rprs_server._features.exports import expand, export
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


def _is_change(change: Any) -> bool:
    kinds = [type(part) for part in change] if isinstance(change, list) else []
    return kinds == [int, int, str] and 0 <= change[0] <= change[1]


async def _edit(server: Server, uri: str, revision: int | None, changes: Any) -> None:
    """A quick fix, for a client whose actions cannot carry an edit."""
    document = server.analysis(uri).document
    if revision != document.revision:
        raise RefusedError("the text has changed since this fix was offered")
    if not (isinstance(changes, list) and all(map(_is_change, changes))):
        raise RefusedError("a change is a start, an end and a text", types.ErrorCodes.InvalidParams)
    edit = server.client.positions.workspace_edit(edits_of(document.source, changes))
    await server.workspace_apply_edit_async(types.ApplyWorkspaceEditParams(edit))


async def _fix(server: Server, uri: str, version: int, start: int, end: int, text: str) -> None:
    """One change, to the text of a version."""
    document = server.analysis(uri).document
    revision = document.revision if version == document.version else None
    await _edit(server, uri, revision, [[start, end, text]])


COMMANDS: dict[str, Callable[..., Any]] = {
    "rprs.run": _run,
    "rprs.retry": _retry,
    "rprs.cancel": _cancel,
    "rprs.export": export,
    "rprs.expand": expand,
    "rprs.edit": _edit,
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
