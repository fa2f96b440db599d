"""Each query's state, as an inlay hint and as a code lens.

A client that cannot be told to ask again would show `running` for good, so its reply is held.
"""

import asyncio
import time
from collections.abc import Callable
from typing import Any

from lsprotocol import types

from rprs._editing.query_states import QueryState
from rprs_server._analysis import Analysis
from rprs_server._markup import inert
from rprs_server._server import Server

_LONGEST_HOLD_SECONDS = 3.0
_HOLD_STEP_SECONDS = 0.01


def control(uri: str, state: QueryState) -> tuple[types.Command, str]:
    """What can be done with a query now, and a few words for that after its label."""
    arguments = [uri, state.query.name]
    if state.status == "running":
        return types.Command("Cancel this query", "rprs.cancel", arguments=arguments), " · cancel"
    if state.outcome and state.outcome.stopped and state.outcome.stopped.startswith("out of"):
        retry = types.Command("Retry with ten times the budget", "rprs.retry", arguments=arguments)
        return retry, " · retry with 10× the budget"
    is_settled = state.status in ("holds", "fails", "blocked")
    return types.Command("Run this query", "rprs.run", arguments=arguments), " · run" * (
        not is_settled
    )


async def _hold(server: Server, analysis: Analysis) -> None:
    deadline = time.monotonic() + _LONGEST_HOLD_SECONDS
    while (not server.is_configured or analysis.is_unsettled) and time.monotonic() < deadline:
        await asyncio.sleep(_HOLD_STEP_SECONDS)


async def inlay_hints(ls: Server, params: types.InlayHintParams) -> list[types.InlayHint]:
    analysis, client = ls.analysis(params.text_document.uri), ls.client
    if client.has_views and client.shows_lenses:
        return []
    if not (can_refresh := client.get("workspace.inlay_hint.refresh_support")):
        await _hold(ls, analysis)
    source, hints = analysis.document.source, []
    for state in analysis.states():
        position = client.positions.position(source, source.extent(state.query.declaration).end)
        is_asked = params.range.start.line <= position.line <= params.range.end.line
        if is_asked and (can_refresh or state.status != "running"):
            hints.append(types.InlayHint(position, inert(state.hint), padding_left=True))
    return hints


def lens_labels(states: list[QueryState]) -> list[tuple[str, str, bool]]:
    """All that the lenses show."""
    return [(state.status, state.label, state.has_witness) for state in states]


async def code_lenses(ls: Server, params: types.CodeLensParams) -> list[types.CodeLens]:
    analysis = ls.analysis(params.text_document.uri)
    if not ls.client.get("workspace.code_lens.refresh_support"):
        await _hold(ls, analysis)
    source, states, lenses = analysis.document.source, analysis.states(), []
    analysis.served_lenses = lens_labels(states)
    for state in states:
        place = ls.client.positions.range(source.place(state.query.start, state.query.end))
        command, suffix = control(source.uri, state)
        command.title = inert(state.label) + suffix
        views = [("Show run", "rprs.showRun")] * state.has_witness
        views += [("Debug", "rprs.debug")] * state.has_run
        more = [types.Command(title, name, arguments=command.arguments) for title, name in views]
        lenses += [types.CodeLens(place, each) for each in [command, *more * ls.client.has_views]]
    return lenses


HANDLERS: dict[str, Callable[..., Any]] = {
    types.TEXT_DOCUMENT_INLAY_HINT: inlay_hints,
    types.TEXT_DOCUMENT_CODE_LENS: code_lenses,
}
