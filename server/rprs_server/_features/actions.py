"""Code actions: quick fixes, proven repairs, running a query, and exports."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from lsprotocol import types

from rprs._editing.exports import export_offers
from rprs._editing.fixes import quick_fixes
from rprs._editing.scheduling import CheckedQuery, Repair
from rprs_server._analysis import Analysis
from rprs_server._client import Client
from rprs_server._features.diagnostics import translated
from rprs_server._features.inline import control
from rprs_server._markup import inert
from rprs_server._server import Server

_REPAIR_PATIENCE_SECONDS = 1.0
_Action = types.Command | types.CodeAction


def _fixes(analysis: Analysis, client: Client, start: int, end: int) -> Iterator[_Action]:
    def known_repairs(query: CheckedQuery) -> Iterable[Repair]:
        work = analysis.repairs(query)
        return (work.value or ()) if work else ()

    document = analysis.document
    has_literals = client.get("text_document.code_action.code_action_literal_support")
    for fix in quick_fixes(document.source, start, end, analysis.states(), known_repairs):
        title, (place, text) = inert(fix.title), fix.edit
        if has_literals:
            edit = client.positions.workspace_edit([fix.edit])
            related = [translated(fix.diagnostic, client)] if fix.diagnostic else None
            yield types.CodeAction(title, types.CodeActionKind.QuickFix, related, edit=edit)
        elif client.get("workspace.apply_edit"):
            arguments = [document.uri, document.version, place.start, place.end, text]
            yield types.Command(title, "rprs.fix", arguments=arguments)


def _commands(analysis: Analysis, client: Client, offset: int) -> Iterator[types.Command]:
    source = analysis.document.source
    index = source.index_at(offset)
    state = next((each for each in analysis.states() if each.query.declaration == index), None)
    if state and state.status != "blocked":
        yield control(source.uri, state)[0]
    for offer in export_offers(source, index, state):
        if client.has_views or not offer.is_view:
            command = "rprs.showTransducer" if offer.is_view else "rprs.export"
            yield types.Command(inert(offer.title), command, arguments=[source.uri, offer.options])


async def code_actions(ls: Server, params: types.CodeActionParams) -> list[_Action]:
    analysis = ls.analysis(params.text_document.uri)
    document = analysis.document
    index = document.source.index_at(document.offset(params.range.start))
    for query in document.source.queries:
        if query.declaration == index and (search := analysis.repairs(query)):
            await search.wait(_REPAIR_PATIENCE_SECONDS)
            break
    start, end = map(document.offset, (params.range.start, params.range.end))
    kinds = params.context.only or [""]
    actions: list[_Action] = []
    if "" in kinds or types.CodeActionKind.QuickFix in kinds:
        actions += _fixes(analysis, ls.client, start, end)
    if "" in kinds:
        # Every client takes a bare command, and lsprotocol's own misreads an action that holds one.
        actions += _commands(analysis, ls.client, start)
    return actions


HANDLERS: dict[str, Callable[..., Any]] = {types.TEXT_DOCUMENT_CODE_ACTION: code_actions}
