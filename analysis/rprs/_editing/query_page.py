"""The hover of a query."""

import json
from urllib.parse import quote

from rprs._editing.page import Page
from rprs._editing.query_states import QueryState
from rprs._editing.source import Source
from rprs._model.outcome import Outcome, RuleSequence
from rprs._model.sites import Sites
from rprs._report import tables, wording
from rprs._report.notes import notes as notes_of

_MOST_ROWS = 16
_MOST_SYMBOLS = 12
_MOST_SYMBOLS_IN_NOTES = 400


def _rule_link(page: Page, source: Source, sites: Sites, site: int) -> str:
    name = wording.site_name(sites, site, page.quote)
    return page.link(name, f"{source.uri}#L{sites.place(site).line}")


def _add_run(
    page: Page, source: Source, sites: Sites, outcome: Outcome, run: RuleSequence, focus: int | None
) -> None:
    counters = zip(source.checked.system.counters, run.peaks, strict=True)
    peaks = ", ".join(f"{page.quote(name)} {peak}" for name, peak in counters)
    page.add(
        wording.run_title(sites, outcome, run).capitalize()
        + (f". Peaks: {peaks}." if peaks else ".")
    )
    if run.length:
        table = tables.run_table(sites, run, _MOST_ROWS, _MOST_SYMBOLS, focus)
        rows = [
            ["#", table.site_heading, *table.word_headings, *map(page.quote, table.value_headings)]
        ]
        for number, site, words, values in table.rows:
            name = "" if site is None else _rule_link(page, source, sites, site)
            cells = (
                ["…", page.plain(words[0])]
                if number is None
                else [str(number), name, *[word and page.quote(word) for word in words], *values]
            )
            rows.append(cells + [""] * (len(rows[0]) - len(cells)))
        page.add_table(rows, left=range(1, len(table.word_headings) + 2))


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
    sites = Sites(source.checked, query.question)
    notes = notes_of(
        sites,
        query,
        outcome,
        page.quote,
        lambda rule: _rule_link(page, source, sites, rule),
        _MOST_SYMBOLS_IN_NOTES,
    )
    page.add_list([f"{label}: {text}" for label, text in notes])
    if reason := wording.reason(outcome):
        page.add(page.plain(reason))
    if has_views and outcome.evidence:
        arguments = quote(json.dumps([source.uri, query.name]), safe="")
        page.add(page.link("Show run", f"command:rprs.showRun?{arguments}"))
    for run, focus in tables.shown_runs(query, outcome):
        _add_run(page, source, sites, outcome, run, focus)
