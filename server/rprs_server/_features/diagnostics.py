"""Faults of the text, verdicts, empty domains and unused names, as diagnostics."""

from collections.abc import Iterator
from functools import partial

from lsprotocol import types

from rprs._report import wording
from rprs._syntax.faults import Fault
from rprs_server._analysis import Analysis, QueryState
from rprs_server._client import Client
from rprs_server._documents import OpenDocument, Use

_MOST = 200
_MOST_RELATED = 20
_MOST_SYMBOLS = 40
_ERROR, _WARNING = types.DiagnosticSeverity.Error, types.DiagnosticSeverity.Warning
_UNUSED = {
    "symbols": "symbol",
    "counters": "counter",
    "set": "set",
    "relation": "relation",
    "def": "def",
}


def _diagnostic(
    document: OpenDocument,
    start: int,
    end: int,
    severity: types.DiagnosticSeverity,
    code: str,
    text: str,
) -> types.Diagnostic:
    return types.Diagnostic(document.range(start, end), text, severity, code, source="rprs")


def of_fault(document: OpenDocument, fault: Fault) -> types.Diagnostic:
    severity = _ERROR if fault.severity == "error" else _WARNING
    return _diagnostic(document, fault.start, fault.end, severity, fault.code, fault.message)


def of_verdict(
    document: OpenDocument, state: QueryState, client: Client
) -> types.Diagnostic | None:
    query, outcome, checked = state.query, state.outcome, document.checked
    if outcome is None or wording.status(query, outcome) == "holds":
        return None
    met = outcome.meets(query.expectation)
    notes = wording.notes(query, outcome, str, partial(wording.rule_name, checked), _MOST_SYMBOLS)
    lines = [wording.headline(outcome) + wording.expectation_note(query, outcome)]
    # An editor shows this above the hover, which has the rest.
    left_out = ("costs", "loop", "note") + (() if "…" in lines[0] else ("family", "input"))
    lines += [f"{label}: {text}" for label, text in notes if label not in left_out]
    lines += filter(None, [wording.reason(outcome)])
    code = (
        "expectation-failed"
        if met is False
        else "unknown"
        if query.expectation
        else outcome.verdict
    )
    severity = _ERROR if met is False else _WARNING
    diagnostic = _diagnostic(document, query.start, query.end, severity, code, "\n".join(lines))
    if outcome.evidence and client.get("text_document.publish_diagnostics.related_information"):
        diagnostic.related_information = [
            types.DiagnosticRelatedInformation(
                document.location(*document.rule_extent(rule)),
                f"this rule raises `{blame.counter}`",
            )
            for blame in outcome.evidence.blame[: None if outcome.verdict == "unbounded" else 1]
            for rule in blame.raised_by[:_MOST_RELATED]
        ] or None
    return diagnostic


def _unused(document: OpenDocument) -> Iterator[tuple[str, Use]]:
    checked = document.checked
    if checked.names.broken:
        return
    used = {space: set(names) for space, names in checked.named_by_rules.items()}
    variables: dict[tuple[int, int | None], Use] = {}
    for index in checked.of_kind("set", "universe", "relation", "def", "query"):
        is_relation = document.parsed.declarations[index].keyword == "relation"
        for use in document.uses_in(index):
            space, name, _, _, declares, binder = use.occurrence
            if not declares:
                used.setdefault(space, set()).add(name)
                variables.pop((index, binder), None)
            elif space == "variable" and not is_relation:
                variables[index, binder] = use
    for space, declared in checked.names.spaces.items():
        for name in (
            sorted(declared.keys() - used.get(space, ()))[:_MOST] if space != "query" else ()
        ):
            if use_of_name := document.use_at(declared[name].start):
                yield _UNUSED[declared[name].keyword], use_of_name
    yield from (("variable", use) for use in variables.values())


def diagnostics_of(analysis: Analysis, client: Client) -> list[types.Diagnostic]:
    document = analysis.document
    faults = document.checked.faults
    found = [of_fault(document, fault) for fault in faults[:_MOST]]
    if len(faults) > _MOST:
        rest = Fault(
            "limit",
            f"{len(faults) - _MOST} more faults follow",
            faults[_MOST].start,
            faults[_MOST].end,
        )
        found.append(of_fault(document, rest))
    found += filter(None, (of_verdict(document, state, client) for state in analysis.states()))
    for domain in analysis.empty_domains():
        message = "this set is empty, so the formula holds for nothing and costs 0"
        found.append(
            _diagnostic(document, domain.start, domain.end, _WARNING, "empty-domain", message)
        )
    tags = client.get("text_document.publish_diagnostics.tag_support.value_set") or ()
    for noun, use in _unused(document) if types.DiagnosticTag.Unnecessary in tags else ():
        message = f"the {noun} `{use.occurrence.name}` is named nowhere else"
        hint = _diagnostic(
            document, use.start, use.end, types.DiagnosticSeverity.Hint, "unused", message
        )
        hint.tags = [types.DiagnosticTag.Unnecessary]
        found.append(hint)
    return found
