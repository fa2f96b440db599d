"""The hover of a query."""

import json
from urllib.parse import quote

from rprs._model.checker import CheckedQuery
from rprs._model.outcome import Outcome, RuleSequence
from rprs._report import wording
from rprs._report.placing import replay
from rprs_server._analysis import QueryState
from rprs_server._documents import OpenDocument
from rprs_server._markup import Page

_MOST_ROWS = 16
_MOST_SYMBOLS = 12
_MOST_SYMBOLS_IN_NOTES = 400


def rule_link(page: Page, document: OpenDocument, rule: int) -> str:
    name = wording.rule_name(document.checked, rule, page.quote)
    return page.link(name, f"{document.uri}#L{document.checked.rule_line(rule)}")


def _add_run(
    page: Page,
    document: OpenDocument,
    query: CheckedQuery,
    outcome: Outcome,
    sequence: RuleSequence,
) -> None:
    run = replay(document.checked, sequence)
    peaks = ", ".join(f"{page.quote(name)} {peak}" for name, peak in run.peaks.items())
    page.add(
        wording.run_title(query, outcome, run).capitalize()
        + (f". Peaks: {peaks}." if peaks else ".")
    )
    if run.steps:
        rows = [["#", "rule", "configuration", *map(page.quote, run.peaks)]]
        for index, (number, word, *values) in wording.run_rows(run, _MOST_ROWS, _MOST_SYMBOLS):
            rule = (
                ""
                if index is None or index < 0
                else rule_link(page, document, sequence.rules[index])
            )
            rows.append([number, rule, word and page.quote(word), *values])
        page.add_table(rows, left=(1, 2))


def describe_query(page: Page, document: OpenDocument, state: QueryState, has_views: bool) -> None:
    query, outcome = state.query, state.outcome
    if outcome is None:
        page.add(f"{page.quote(query.name)}: {page.plain(state.label)}")
        return
    verdict, colon, family = wording.headline(outcome).partition(": ")
    head = page.bold(verdict) + (colon + page.quote(family) if family else "")
    head = "bounded, " * (outcome.value is not None) + head
    page.add(f"{page.quote(query.name)}: {head}{wording.expectation_note(query, outcome)}")
    notes = wording.notes(
        query,
        outcome,
        page.quote,
        lambda rule: rule_link(page, document, rule),
        _MOST_SYMBOLS_IN_NOTES,
    )
    page.add_list([f"{label}: {text}" for label, text in notes])
    if reason := wording.reason(outcome):
        page.add(page.plain(reason))
    if has_views and outcome.evidence:
        arguments = quote(json.dumps([document.uri, query.name]), safe="")
        page.add(page.link("Show run", f"command:rprs.showRun?{arguments}"))
    for sequence in outcome.evidence.runs if outcome.evidence else ():
        _add_run(page, document, query, outcome, sequence)
