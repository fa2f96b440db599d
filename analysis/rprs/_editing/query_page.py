"""The hover of a query, and that of a statement at which a run fails."""

import json
from functools import partial
from urllib.parse import quote

from rprs._editing.diagnostics import ModelError, model_errors, reason_for
from rprs._editing.page import Page
from rprs._editing.query_states import QueryState, headline
from rprs._editing.source import Source
from rprs._model import terms
from rprs._model.outcome import Outcome, RuleSequence
from rprs._model.sites import Sites
from rprs._report import tables, wording
from rprs._report.notes import notes as notes_of

_MOST_ROWS = 16
_MOST_SYMBOLS = 12
_MOST_SYMBOLS_IN_NOTES = 400


def _line_link(page: Page, source: Source, offset: int, name: str | None) -> str:
    place, other = source.checked.sources.place(offset), source.place(offset, offset).source
    where = page.plain(source.with_short_paths(str(place)))
    text = where if name is None else f"{page.quote(name)} ({where})"
    return page.link(text, f"{other.uri}#L{place.line}")


def _site_link(page: Page, source: Source, sites: Sites, site: int) -> str:
    return _line_link(page, source, sites.extent(site)[0], sites.name(site))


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
        table = tables.run_table(sites, run, _MOST_ROWS, _MOST_SYMBOLS, focus, is_hurried=True)
        rows = [
            ["#", table.site_heading, *table.word_headings, *map(page.quote, table.value_headings)]
        ]
        for number, site, words, values in table.rows:
            name = "" if site is None else _site_link(page, source, sites, site)
            cells = (
                ["…", page.plain(source.with_short_paths(words[0]))]
                if number is None
                else [str(number), name, *[word and page.quote(word) for word in words], *values]
            )
            rows.append(cells + [""] * (len(rows[0]) - len(cells)))
        page.add_table(rows, left=range(1, len(table.word_headings) + 2))


def _add_front(page: Page, source: Source, sites: Sites, outcome: Outcome) -> None:
    (*counters, last), *corners = tables.front_table(sites, outcome)
    page.add("The front, of the least pairs of limits that do:")
    rows = [[*limits, page.plain(source.with_short_paths(run))] for *limits, run in corners]
    if len(rows) > _MOST_ROWS:
        rows[_MOST_ROWS - 2 : -1] = [["…", "…", ""]]
    page.add_table([[*map(page.quote, counters), last], *rows], left=[2])


def describe_error(page: Page, source: Source, error: ModelError) -> None:
    """With the run that gets there."""
    fault, run, (state, *_) = error
    where = _line_link(page, source, fault.start, None)
    page.add(f"{page.bold('Error')} on {where}: {page.sentence(fault.message)}")
    if run and state.outcome:
        sites = Sites(source.checked, state.query.question)
        _add_run(page, source, sites, state.outcome, run, run.length)


def _head(page: Page, state: QueryState, outcome: Outcome) -> str:
    body = state.query.question.body if state.query.question else None
    if isinstance(body, terms.Deepest) and outcome.value is not None:
        return f"bounded, {page.bold(headline(state.query, outcome))}"
    verdict, colon, family = wording.headline(outcome).partition(": ")
    head = page.bold(verdict) + (colon + page.quote(family) if family else "")
    return "bounded, " * (outcome.value is not None) + head


def describe_query(page: Page, source: Source, state: QueryState, has_views: bool) -> None:
    """With `has_views`, the page links to the editor's view of the run."""
    query, outcome = state.query, state.outcome
    if outcome is None or outcome.faults:
        page.add(f"{page.quote(query.name)}: {page.plain(state.label)}")
        for error in model_errors(source, [state])[:1]:
            describe_error(page, source, error)
        return
    note = wording.expectation_note(query, outcome)
    page.add(f"{page.quote(query.name)}: {_head(page, state, outcome)}{note}")
    sites = Sites(source.checked, query.question)
    link = partial(_site_link, page, source, sites)
    notes = notes_of(sites, query, outcome, page.quote, link, _MOST_SYMBOLS_IN_NOTES)
    page.add_list([f"{label}: {text}" for label, text in notes])
    if reason := reason_for(outcome):
        page.add(page.sentence(reason))
    if outcome.front:
        _add_front(page, source, sites, outcome)
    if has_views and outcome.evidence:
        arguments = quote(json.dumps([source.uri, query.name]), safe="")
        page.add(page.link("Show run", f"command:rprs.showRun?{arguments}"))
    for run, focus in tables.shown_runs(query, outcome):
        _add_run(page, source, sites, outcome, run, focus)
