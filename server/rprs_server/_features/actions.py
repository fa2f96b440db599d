"""Code actions: quick fixes, proven repairs, running a query, and exports."""

from collections.abc import Callable, Iterator
from typing import Any

from lsprotocol import types

from rprs._syntax.faults import Fix
from rprs_server._analysis import Analysis, QueryState
from rprs_server._features import diagnostics, exports, fixes
from rprs_server._features.inline import control
from rprs_server._markup import inert
from rprs_server._server import Server

_REPAIR_PATIENCE_SECONDS = 1.0
_MOST_FAULTS = 20
_Offer = tuple[Fix, types.Diagnostic | None]


def _repairs(server: Server, analysis: Analysis, state: QueryState, at: range) -> Iterator[_Offer]:
    """On the query, all of them; on a rule, those that edit it."""
    document, work = analysis.document, analysis.repairs(state.query)
    for repair in (work.value or ()) if work else ():
        if state.query.declaration in at or document.checked.rule_declarations[repair.rule] in at:
            yield (
                fixes.repairing(document, repair),
                diagnostics.of_verdict(document, state, server.client),
            )


def _offers(
    server: Server, analysis: Analysis, start: int, end: int, at: range
) -> Iterator[_Offer]:
    document = analysis.document
    faults = [
        fault for fault in document.checked.faults if fault.start <= end and start <= fault.end
    ]
    line = document.lines.locate(start)[0]
    faults = faults or [
        f for f in document.checked.faults if document.lines.locate(f.start)[0] == line
    ]
    for fault in faults[:_MOST_FAULTS]:
        yield from (
            (fix, diagnostics.of_fault(document, fault)) for fix in fixes.for_fault(document, fault)
        )
    for state in analysis.states():
        yield from _repairs(server, analysis, state, at)
        outcome = state.outcome if state.query.declaration in at else None
        if outcome and (fix := fixes.pinning(document, state.query, outcome)):
            yield fix, diagnostics.of_verdict(document, state, server.client)


async def code_actions(
    ls: Server, params: types.CodeActionParams
) -> list[types.Command | types.CodeAction]:
    analysis = ls.analysis(params.text_document.uri)
    document, client = analysis.document, ls.client

    def declarations() -> range:
        first, last = (
            document.parsed.index_at(document.offset(p))
            for p in (params.range.start, params.range.end)
        )
        return range(first, last + 1)

    for query in document.checked.queries:
        if query.declaration == declarations().start and (search := analysis.repairs(query)):
            await search.wait(_REPAIR_PATIENCE_SECONDS)
            break
    at, start, end = (
        declarations(),
        document.offset(params.range.start),
        document.offset(params.range.end),
    )
    has_literals = client.get("text_document.code_action.code_action_literal_support")
    only = params.context.only
    actions: list[types.Command | types.CodeAction] = []
    wants_fixes = not only or types.CodeActionKind.QuickFix in only or "" in only
    for fix, diagnostic in _offers(ls, analysis, start, end, at) if wants_fixes else ():
        place, title = document.range(fix.start, fix.end), inert(fix.title)
        if has_literals:
            edit = types.WorkspaceEdit(changes={document.uri: [types.TextEdit(place, fix.text)]})
            related = [diagnostic] if diagnostic else None
            actions.append(
                types.CodeAction(title, types.CodeActionKind.QuickFix, related, edit=edit)
            )
        elif client.get("workspace.apply_edit"):
            arguments = [document.uri, document.version, fix.start, fix.end, fix.text]
            actions.append(types.Command(title, "rprs.fix", arguments=arguments))
    if only and "" not in only:
        return actions
    state = next((each for each in analysis.states() if each.query.declaration == at.start), None)
    commands = [control(document.uri, state)[0]] if state and state.status != "blocked" else []
    commands += exports.offers(document, at.start, state, client.has_views)
    # Every client takes a bare command, and lsprotocol's own misreads an action that holds one.
    for command in commands:
        command.title = inert(command.title)
    return actions + commands


HANDLERS: dict[str, Callable[..., Any]] = {types.TEXT_DOCUMENT_CODE_ACTION: code_actions}
