"""The hover of a query."""

import json
from urllib.parse import quote

from rprs._editing.page import Page
from rprs._editing.query_states import QueryState
from rprs._editing.source import Source
from rprs._model.checker import CheckedQuery
from rprs._model.outcome import Outcome, RuleSequence
from rprs._report import wording
from rprs._report.placing import replay

_MOST_ROWS = 16
_MOST_SYMBOLS = 12
_MOST_SYMBOLS_IN_NOTES = 400


def _rule_link(page: Page, source: Source, rule: int) -> str:
    name = wording.rule_name(source.checked, rule, page.quote)
    return page.link(name, f"{source.uri}#L{source.checked.rule_line(rule)}")


def _add_run(
    page: Page,
    source: Source,
    query: CheckedQuery,
    outcome: Outcome,
    sequence: RuleSequence,
) -> None:
    run = replay(source.checked, sequence)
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
                else _rule_link(page, source, sequence.rules[index])
            )
            rows.append([number, rule, word and page.quote(word), *values])
        page.add_table(rows, left=(1, 2))


def describe_query(page: Page, source: Source, state: QueryState, has_views: bool) -> None:
    """With `has_views`, the page links to the editor's view of the run."""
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
        lambda rule: _rule_link(page, source, rule),
        _MOST_SYMBOLS_IN_NOTES,
    )
    page.add_list([f"{label}: {text}" for label, text in notes])
    if reason := wording.reason(outcome):
        page.add(page.plain(reason))
    if has_views and outcome.evidence:
        arguments = quote(json.dumps([source.uri, query.name]), safe="")
        page.add(page.link("Show run", f"command:rprs.showRun?{arguments}"))
    for sequence in outcome.evidence.runs if outcome.evidence else ():
        _add_run(page, source, query, outcome, sequence)
