"""Each query's state, as an inlay hint and as a code lens."""

from collections.abc import Callable
from typing import Any

from lsprotocol import types

from rprs._editing.query_states import QueryState
from rprs_server._markup import inert
from rprs_server._server import Server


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


def inlay_hints(ls: Server, params: types.InlayHintParams) -> list[types.InlayHint]:
    analysis = ls.analysis(params.text_document.uri)
    source = analysis.document.source
    hints = []
    for state in analysis.states():
        position = ls.client.positions.position(source, source.extent(state.query.declaration).end)
        if params.range.start.line <= position.line <= params.range.end.line:
            hints.append(types.InlayHint(position, state.label, padding_left=True))
    return hints


def code_lenses(ls: Server, params: types.CodeLensParams) -> list[types.CodeLens]:
    analysis = ls.analysis(params.text_document.uri)
    source = analysis.document.source
    lenses = []
    for state in analysis.states():
        place = ls.client.positions.range(source.place(state.query.start, state.query.end))
        command, suffix = control(source.uri, state)
        command.title = inert(state.label) + suffix
        lenses.append(types.CodeLens(place, command))
        if ls.client.has_views and state.outcome and state.outcome.evidence:
            show = types.Command("Show run", "rprs.showRun", arguments=command.arguments)
            lenses.append(types.CodeLens(place, show))
    return lenses


HANDLERS: dict[str, Callable[..., Any]] = {
    types.TEXT_DOCUMENT_INLAY_HINT: inlay_hints,
    types.TEXT_DOCUMENT_CODE_LENS: code_lenses,
}
