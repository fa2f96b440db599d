"""The requests that a debug adapter is made of. `docs/protocol.md` describes them."""

import asyncio
import secrets
import sys
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import cache, partial
from typing import Any

from pygls.uris import to_fs_path

from rprs._editing import debugging
from rprs._editing.debugging import Session
from rprs._editing.debugging_play import Perform, start_labels
from rprs._editing.scheduling import CheckedQuery
from rprs._editing.shown_runs import ShownRun
from rprs._editing.source import Source
from rprs_server._features.view_requests import (
    field,
    invalid,
    number,
    optional_text,
    perform,
    refusing,
    runs_of,
)
from rprs_server._features.views import gather
from rprs_server._protocol import RefusedError
from rprs_server._server import Server

_SESSIONS_KEPT = 16


@cache
def _sessions(server: Server) -> dict[str, tuple[Session, asyncio.Lock]]:
    return {}


@asynccontextmanager
async def _session(ls: Server, params: Any) -> AsyncIterator[Session]:
    """One request at a time, in their order."""
    if (found := _sessions(ls).get(str(field(params, "session")))) is None:
        raise invalid("this debugging session has ended")
    async with found[1]:
        with refusing():
            yield found[0]


async def _subject(ls: Server, params: Any) -> tuple[Source, CheckedQuery | None, Perform]:
    """The source, the query if one is named, and what runs their tasks."""
    uri, name = field(params, "uri"), field(params, "name")
    source = await ls.analysis(uri).whole_source()
    query = None if name is None else ls.query(uri, name)[1]
    return source, query, partial(perform, ls, source.system, affinity=(uri, name))


async def _witness(ls: Server, params: Any) -> ShownRun:
    if field(params, "run") is not None:
        return runs_of(ls).named(params)
    found = await gather(ls, params)
    runs = [*filter(None, [found.passing]), *found.runs]
    if not runs:
        raise RefusedError(f"`{found.state.query.name}` has no run to replay: {found.state.label}")
    return runs[0]


async def starts(ls: Server, params: Any) -> dict[str, Any]:
    source, query, work = await _subject(ls, params)
    with refusing():
        text = optional_text(params, "start")
        sites, listed = await debugging.listed_starts(source, query, text, work)
    return {
        "starts": start_labels(listed),
        "complete": listed.is_complete,
        "program": source.checked.names.is_program,
        "game": sites.against is not None,
    }


async def start(ls: Server, params: Any) -> dict[str, Any]:
    if field(params, "play") is True:
        source, query, work = await _subject(ls, params)
        index = 0 if field(params, "index") is None else number(params, "index", 0, sys.maxsize)
        where, has_strategy = optional_text(params, "start"), field(params, "strategy") is True
        with refusing():
            session = await debugging.begin_play(source, query, (where, index), has_strategy, work)
    else:
        run, affinity = await _witness(ls, params), (field(params, "uri"), field(params, "name"))
        session = Session(run, partial(perform, ls, run.sites.checked.system, affinity=affinity))
        if field(params, "step") is not None:
            session.position = number(params, "step", 0, run.reader.length)
    sessions, key = _sessions(ls), secrets.token_hex(6)
    sessions[key] = session, asyncio.Lock()
    for old in list(sessions)[:-_SESSIONS_KEPT]:
        del sessions[old]
    with refusing():
        stop = await asyncio.to_thread(session.stop, "entry")
    return {"session": key, "title": session.run.title, "stop": stop}


async def move(ls: Server, params: Any) -> dict[str, Any]:
    how = field(params, "how")
    async with _session(ls, params) as session:
        if how == "branch":
            return await session.branch(field(params, "strategy") is True)
        if how not in debugging.MOVES:
            raise invalid(f"`how` is one of {', '.join(debugging.MOVES)}, or branch")
        step = number(params, "step", 0, session.run.reader.length) if how == "to" else 0
        has_choice = field(params, "choice") is not None
        choice = number(params, "choice", 0, sys.maxsize) if has_choice else None
        return await session.move(how, step, choice)


async def breakpoints(ls: Server, params: Any) -> list[dict[str, Any]]:
    uri, given = optional_text(params, "uri") or "", field(params, "breakpoints")
    if not isinstance(given, list):
        raise invalid("`breakpoints` is a list")
    wishes = [(number(b, "line", 0, sys.maxsize), optional_text(b, "condition")) for b in given]
    async with _session(ls, params) as session:
        path = None if uri == session.run.uri else to_fs_path(uri) or uri
        return await asyncio.to_thread(session.set_breakpoints, path, wishes)


async def evaluate(ls: Server, params: Any) -> dict[str, Any]:
    frame = 0 if field(params, "frame") is None else number(params, "frame", 0, sys.maxsize)
    text = optional_text(params, "expression") or ""
    async with _session(ls, params) as session:
        return {"value": await asyncio.to_thread(session.evaluate, text, frame)}


def end(ls: Server, params: Any) -> None:
    _sessions(ls).pop(str(field(params, "session")), None)


HANDLERS: dict[str, Callable[..., Any]] = {
    "rprs/debug/starts": starts,
    "rprs/debug/start": start,
    "rprs/debug/move": move,
    "rprs/debug/breakpoints": breakpoints,
    "rprs/debug/evaluate": evaluate,
    "rprs/debug/end": end,
}
