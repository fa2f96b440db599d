"""The report for people, in the manner of a compiler's."""

import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import partial

from rprs._cli.results import Entry
from rprs._cli.terminal import Line, printable
from rprs._model.checker import Checked, CheckedQuery
from rprs._model.coverage import Unused
from rprs._model.outcome import Outcome, Repair, RuleSequence
from rprs._model.sites import Sites
from rprs._model.spec import Spec
from rprs._report import notes, tables, wording
from rprs._syntax.faults import Fault

_COLOURS = {
    "holds": "bold green",
    "fails": "bold red",
    "unknown": "bold yellow",
    "error": "bold red",
    "warning": "bold yellow",
}
_MOST_DIAGNOSTICS = 50
_MOST_UNUSED = 10
_MOST_REPAIRS = 8
_SOURCE_WIDTH = 140
_MOST_ROWS = 24
_MOST_SYMBOLS = 16
_MOST_SYMBOLS_IN_NOTES = 60


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(char) in "WF" for char in text)
    return len(text) + wide - sum(bool(unicodedata.combining(char)) for char in text)


def _source(text: str, line: int, marks: range | None, style: str) -> Iterator[Line]:
    skipped = max(0, marks.start - _SOURCE_WIDTH // 2) if marks and len(text) > _SOURCE_WIDTH else 0
    shown = text[skipped : skipped + _SOURCE_WIDTH] + "…" * (len(text) > skipped + _SOURCE_WIDTH)
    yield [(f"{line:5} | ", "dim"), (unicodedata.normalize("NFC", shown), "")]
    if marks is not None:
        before = _width(shown[: marks.start - skipped])
        under = max(1, _width(shown[marks.start - skipped : marks.stop - skipped]))
        yield [(" " * len(f"{line:5}") + " | ", "dim"), (" " * before + "^" * under, style)]


def _fault_head(place: str, fault: Fault) -> Line:
    severity = (f"{fault.severity}:", _COLOURS[fault.severity])
    return [
        (f"{place}: ", "bold"),
        severity,
        (f" {fault.message} ", ""),
        (f"[{fault.code}]", "dim"),
    ]


def _where(path: str, checked: Checked, offset: int) -> str:
    file, line, column = checked.sources.place(offset)
    return f"{file or path}:{line}:{column}"


def _fault(path: str, checked: Checked, fault: Fault) -> Iterator[Line]:
    start, end = checked.sources.place(fault.start), checked.sources.place(fault.end)
    last = end.column if end.line == start.line else start.column + _SOURCE_WIDTH
    yield _fault_head(_where(path, checked, fault.start), fault)
    yield from _source(
        checked.sources.line_text(fault.start),
        start.line,
        range(start.column - 1, last - 1),
        _COLOURS[fault.severity],
    )


def diagnostics(path: str, spec: Spec) -> Iterator[Line]:
    if spec._refusal:
        yield _fault_head(path, spec._refusal)
        return
    faults = spec._checked.faults
    for fault in faults[:_MOST_DIAGNOSTICS]:
        yield from _fault(path, spec._checked, fault)
        yield []
    if (more := len(faults) - _MOST_DIAGNOSTICS) > 0:
        yield [(f"{path}: and {more} more; `--format json` lists them all", "")]


def _note(label: str, text: str, style: str = "bold") -> Line:
    return [("      = ", "dim"), (f"{label}: ", style), (text, "")]


def aligned(
    rows: Sequence[Sequence[str]], left: Collection[int], indent: int = 8
) -> Iterator[Line]:
    """A table whose first row is its head. A row with fewer cells runs on to the right."""
    rows = [[*map(printable, row)] for row in rows]
    whole = [row for row in rows if len(row) == len(rows[0])]
    widths = [max(map(_width, column)) for column in zip(*whole, strict=True)]
    for row in rows:
        gaps = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=False)]
        cells = [row[i] + gap if i in left else gap + row[i] for i, gap in enumerate(gaps)]
        yield [
            (
                " " * indent + "  ".join(cells),
                "" if row is not rows[0] and len(row) == len(widths) else "dim",
            )
        ]


def _run(
    sites: Sites, outcome: Outcome, run: RuleSequence, focus: int | None, from_step: int | None
) -> Iterator[Line]:
    yield [
        ("      = ", "dim"),
        (wording.run_title(sites, outcome, run) + ":" * bool(run.length), "bold"),
    ]
    if not run.length:
        return
    table = tables.run_table(sites, run, _MOST_ROWS, _MOST_SYMBOLS, focus, from_step)
    filled = [
        i
        for i in range(len(table.word_headings))
        if any(r.number is not None and r.words[i] for r in table.rows)
    ]
    rows = [
        [
            "step",
            table.site_heading,
            *[table.word_headings[i] for i in filled],
            *table.value_headings,
        ]
    ]
    for number, site, words, values in table.rows:
        name = "" if site is None else wording.site_name(sites, site, str)
        rows.append(
            ["…", words[0]]
            if number is None
            else [str(number), name, *[words[i] for i in filled], *values]
        )
    yield from aligned(rows, range(1, len(filled) + 2))


def headline(query: CheckedQuery, outcome: Outcome) -> str:
    return _verdict_text(outcome) + wording.expectation_note(query, outcome)


def _verdict_text(outcome: Outcome) -> str:
    return "bounded, " * (outcome.value is not None) + wording.headline(outcome)


def notes_on(entry: Entry) -> list[notes.Note]:
    link = partial(wording.site_name, entry.sites)
    return notes.notes(
        entry.sites, entry.query, entry.outcome, _quote, link, _MOST_SYMBOLS_IN_NOTES
    )


def remarks_on(entry: Entry) -> list[tuple[str, str]]:
    """What follows the runs: why the work ended early, and the repairs."""
    reason = wording.reason(entry.outcome)
    titles = (
        []
        if entry.repairs is None
        else _repair_titles(entry.sites, entry.repairs, entry.why_no_more)
    )
    return [*([("stopped", reason)] if reason else []), *[("repair", title) for title in titles]]


def model_faults(path: str, entry: Entry) -> Iterator[Line]:
    for fault, run in entry.faults:
        yield from _fault(path, entry.sites.checked, fault)
        yield from _run(entry.sites, entry.outcome, run, run.length, None) if run else ()
        yield []


def entry(path: str, entry: Entry, from_step: int | None) -> Iterator[Line]:
    sites, query, outcome, checked = entry.sites, entry.query, entry.outcome, entry.sites.checked
    yield from model_faults(path, entry)
    head = (f"{_where(path, checked, query.start)}: {query.name}: ", "bold")
    if entry.is_blocked:
        yield [head, ("not checked, because of an error above", "dim")]
        return
    yield [
        head,
        (_verdict_text(outcome), _COLOURS[wording.status(query, outcome)]),
        (wording.expectation_note(query, outcome), ""),
    ]
    yield from _source(
        checked.sources.line_text(query.start), checked.sources.place(query.start).line, None, ""
    )
    yield from (_note(label, text) for label, text in notes_on(entry))
    if outcome.front:
        yield _note("front", "the least pairs of limits within which the query holds")
        yield from aligned(tables.front_table(sites, outcome), [2])
    for run, focus in tables.shown_runs(query, outcome):
        yield from _run(sites, outcome, run, focus, from_step)
    for label, text in remarks_on(entry):
        yield _note(label, text, "bold cyan" if label == "repair" else "bold yellow")
    yield []


def _quote(text: str) -> str:
    return text if " = " in text else wording.ticked(text)


def _repair_titles(sites: Sites, repairs: Sequence[Repair], stopped: str | None) -> list[str]:
    titles = [wording.repair_title(sites, repair) for repair in repairs[:_MOST_REPAIRS]]
    if (more := len(repairs) - _MOST_REPAIRS) > 0:
        titles.append(f"and {more:,} more; `--format json` lists them all")
    if stopped:
        return [*titles, f"the search for repairs ended early: {stopped}"]
    return titles or ["none of the edits that were tried mends this and keeps every other `expect`"]


def unused(path: str, checked: Checked, parts: Sequence[Unused]) -> Iterator[Line]:
    if parts:
        counts = [wording.counted(n, noun) for noun, n in Counter(p.noun for p in parts).items()]
        yield [
            (f"{path}: ", "bold"),
            ("unused:", "bold yellow"),
            (f" no run from any query's start can use {wording.listed(counts)}", ""),
        ]
        for part in parts[:_MOST_UNUSED]:
            text, place = checked.sources.line_text(part.start), checked.sources.place(part.start)
            shares_line = bool(text[: place.column - 1].strip())
            marks = range(place.column - 1, place.column - 1 + part.end - part.start)
            yield from _source(text, place.line, marks if shares_line else None, "bold yellow")
        if (more := len(parts) - _MOST_UNUSED) > 0:
            yield [(f"      and {more:,} more; `--format json` lists them all", "dim")]
        yield []


def summary(tally: Counter[str]) -> Iterator[Line]:
    total = tally["holds"] + tally["fails"] + tally["unknown"]
    words = {"holds": "ok", "fails": "failed", "unknown": "unknown"}
    pieces = [
        (f", {tally[status]} {word}", _COLOURS[status])
        for status, word in words.items()
        if tally[status]
    ]
    if tally["error"]:
        pieces.append((f", {wording.counted(tally['error'], 'error')}", _COLOURS["error"]))
    yield [(f"{wording.counted(total, 'query', 'queries')} checked", "bold"), *pieces]
