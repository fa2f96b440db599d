"""The custom requests that views draw from. `docs/protocol.md` describes them."""

import asyncio
from collections.abc import Callable
from typing import Any

from lsprotocol import types

from rprs._editing import views
from rprs._editing.query_states import QueryState
from rprs._editing.scheduling import Answer, Task
from rprs._editing.source import Source
from rprs_server._analysis import HOVER_PRIORITY, Analysis
from rprs_server._client import Client
from rprs_server._features import exports
from rprs_server._features.view_requests import field, number, refusing, runs_of
from rprs_server._protocol import RefusedError
from rprs_server._server import Server

STATUS = "rprs/status"
_LARGEST_N = 1000
_MOST_ROWS = 1000


def _range(source: Source, state: QueryState, client: Client) -> types.Range:
    return client.positions.range(source.place(state.query.start, state.query.end))


def status_of(analysis: Analysis, client: Client) -> dict[str, Any]:
    document, source = analysis.document, analysis.document.source
    return {
        "uri": document.uri,
        "version": document.version,
        "queries": [
            views.summary(source, state) | {"range": _range(source, state, client)}
            for state in analysis.states()
        ],
        "solved": analysis.solved,
        "saturations": analysis.saturations,
    }


def status(ls: Server, params: Any) -> dict[str, Any]:
    return status_of(ls.analysis(field(params, "uri")), ls.client)


async def gather(ls: Server, params: Any) -> views.Witness:
    uri, name, n = (field(params, key) for key in ("uri", "name", "n"))
    if n is not None and not (type(n) is int and 1 <= n <= _LARGEST_N):
        raise RefusedError(
            f"`n` is a number from 1 to {_LARGEST_N}", types.ErrorCodes.InvalidParams
        )
    analysis, query = ls.query(uri, name)
    document, state = analysis.document, analysis.state(query)
    source = document.source

    async def ask(task: Task) -> Answer:
        work = analysis.ask(task, HOVER_PRIORITY, (uri, name))
        await work.wait()
        if document.source is not source:
            raise RefusedError("the text has changed", types.LSPErrorCodes.ContentModified)
        return work.answer

    return await views.gather(source, state, n, ask)


async def witness(ls: Server, params: Any) -> dict[str, Any]:
    version = ls.analysis(field(params, "uri")).document.version
    found = await gather(ls, params)
    ids, is_brief = runs_of(ls).keep(found.all_runs), field(params, "brief") is True
    content = views.witness_json(found, ids, is_brief)
    return content | {"range": _range(found.source, found.state, ls.client), "version": version}


async def run(ls: Server, params: Any) -> dict[str, Any]:
    return await asyncio.to_thread(runs_of(ls).named(params).overview)


async def steps(ls: Server, params: Any) -> list[dict[str, Any]]:
    shown = runs_of(ls).named(params)
    first = number(params, "first", 0, shown.reader.length)
    with refusing():
        return await asyncio.to_thread(shown.rows, first, number(params, "count", 1, _MOST_ROWS))


async def state(ls: Server, params: Any) -> dict[str, Any]:
    shown = runs_of(ls).named(params)
    with refusing():
        return await asyncio.to_thread(shown.state, number(params, "step", 0, shown.reader.length))


async def transducer(ls: Server, params: Any) -> dict[str, Any] | None:
    options = {key: field(params, key) for key in ("definition", "query", "within")}
    built = await exports.build(ls, ls.analysis(field(params, "uri")), options | {"format": "dot"})
    if built is None:
        return None
    task, (text, states, edges, is_exact) = built
    return {
        "name": task.name,
        "dot": text,
        "states": states,
        "edges": edges,
        "exact": is_exact,
        "counters": views.transducer_counters(text),
    }


HANDLERS: dict[str, Callable[..., Any]] = {
    STATUS: status,
    "rprs/witness": witness,
    "rprs/run": run,
    "rprs/steps": steps,
    "rprs/state": state,
    "rprs/transducer": transducer,
}
