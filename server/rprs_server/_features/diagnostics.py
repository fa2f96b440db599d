"""Diagnostics, with as much detail as the client can show."""

from lsprotocol import types

from rprs._editing import diagnostics
from rprs._editing.page import visible
from rprs._editing.unused import dimmed
from rprs_server._analysis import Analysis
from rprs_server._client import Client

_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "hint": types.DiagnosticSeverity.Hint,
}


def translated(found: diagnostics.Diagnostic, client: Client) -> types.Diagnostic:
    place, severity = client.positions.range(found.place), _SEVERITIES[found.severity]
    text = "\n".join(map(visible, found.message.split("\n")))
    diagnostic = types.Diagnostic(place, text, severity, found.code, source="rprs")
    if found.related and client.get("text_document.publish_diagnostics.related_information"):
        diagnostic.related_information = [
            types.DiagnosticRelatedInformation(client.positions.location(other), visible(message))
            for other, message in found.related
        ]
    if found.severity == "hint":
        diagnostic.tags = [types.DiagnosticTag.Unnecessary]
    return diagnostic


def diagnostics_of(analysis: Analysis, client: Client) -> list[types.Diagnostic]:
    source, states = analysis.document.source, analysis.states()
    found = diagnostics.diagnostics_of(source, states, analysis.known_value)
    tags = client.get("text_document.publish_diagnostics.tag_support.value_set") or ()
    if types.DiagnosticTag.Unnecessary in tags:
        found += dimmed(source, states, analysis.known_value)
    return [translated(each, client) for each in found]
