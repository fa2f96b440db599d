"""Code actions: quick fixes, proven repairs, running a query, exports and the expansion."""

from collections.abc import Callable, Iterator
from typing import Any

from lsprotocol import types

from rprs._editing.exports import Offer, export_offers, offers_expansion, plottable_at
from rprs._editing.fixes import edits_of, quick_fixes
from rprs_server._analysis import Analysis
from rprs_server._client import Client
from rprs_server._features.diagnostics import translated
from rprs_server._features.inline import control
from rprs_server._markup import inert
from rprs_server._server import Server

_REPAIR_PATIENCE_SECONDS = 1.0
_Action = types.Command | types.CodeAction


def _fixes(analysis: Analysis, client: Client, start: int, end: int) -> Iterator[_Action]:
    document, source = analysis.document, analysis.document.source
    has_literals = client.get("text_document.code_action.code_action_literal_support")
    for fix in quick_fixes(source, start, end, analysis.states(), analysis.repairs):
        if has_literals:
            edit = client.positions.workspace_edit(edits_of(source, fix.changes))
            related = [translated(fix.diagnostic, client)] if fix.diagnostic else None
            yield types.CodeAction(
                inert(fix.title), types.CodeActionKind.QuickFix, related, edit=edit
            )
        elif client.get("workspace.apply_edit"):
            arguments = [document.uri, document.revision, [list(each) for each in fix.changes]]
            yield types.Command(inert(fix.title), "rprs.edit", arguments=arguments)


def _choice_of(uri: str, offers: list[Offer]) -> types.Command:
    """A choice that needs another selector than the first has its own `query`."""
    first = offers[0].options
    selector = {key: first[key] for key in ("definition", "query") if key in first}
    choices = [
        {"title": inert(title)} | {key: own for key, own in options.items() if key not in selector}
        for title, options in offers
    ]
    return types.Command("Export…", "rprs.chooseExport", arguments=[uri, selector, choices])


def _commands(analysis: Analysis, client: Client, offset: int) -> Iterator[types.Command]:
    source = analysis.document.source
    uri, index = source.uri, source.index_at(offset)
    state = next((each for each in analysis.states() if each.query.declaration == index), None)
    if state and state.status != "blocked":
        yield control(uri, state)[0]
    offers = list(export_offers(source, index, state))
    for offer in offers:
        if offer.is_view == client.has_views:
            command = "rprs.showTransducer" if offer.is_view else "rprs.export"
            yield types.Command(inert(offer.title), command, arguments=[uri, offer.options])
    if client.has_views and offers:
        yield _choice_of(uri, [offer for offer in offers if not offer.is_view])
    if offers_expansion(source, index):
        yield types.Command("Expand to plain rules", "rprs.expand", arguments=[uri])
    if client.has_views and (name := plottable_at(source, offset)):
        title = inert(f"Plot the queries against `{name}`…")
        yield types.Command(title, "rprs.plotConstant", arguments=[uri, name])


async def code_actions(ls: Server, params: types.CodeActionParams) -> list[_Action]:
    analysis = ls.analysis(params.text_document.uri)
    document = analysis.document
    index = document.source.index_at(document.offset(params.range.start))
    if query := next((q for q in document.source.queries if q.declaration == index), None):
        await analysis.await_repairs(query, _REPAIR_PATIENCE_SECONDS)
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
