"""The report for people, in the manner of a compiler's."""

import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from rprs._cli.terminal import Line
from rprs._model.checker import Checked, CheckedQuery
from rprs._model.outcome import Outcome, Repair, RuleSequence
from rprs._model.spec import Diagnostic, Spec
from rprs._report import wording
from rprs._report.placing import replay

_COLOURS = {
    "holds": "bold green",
    "fails": "bold red",
    "unknown": "bold yellow",
    "error": "bold red",
    "warning": "bold yellow",
}
_MOST_DIAGNOSTICS = 50
_SOURCE_WIDTH = 140
_MOST_ROWS = 24
_MOST_SYMBOLS = 16
_MOST_SYMBOLS_IN_NOTES = 60


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(char) in "WF" for char in text)
    return len(text) + wide - sum(bool(unicodedata.combining(char)) for char in text)


def _source(checked: Checked, line: int, marks: range | None, style: str) -> Iterator[Line]:
    text = checked.document.lines.content(line - 1)
    skipped = max(0, marks.start - _SOURCE_WIDTH // 2) if marks and len(text) > _SOURCE_WIDTH else 0
    shown = text[skipped : skipped + _SOURCE_WIDTH] + "…" * (len(text) > skipped + _SOURCE_WIDTH)
    yield [(f"{line:5} | ", "dim"), (unicodedata.normalize("NFC", shown), "")]
    if marks is not None:
        before = _width(shown[: marks.start - skipped])
        under = max(1, _width(shown[marks.start - skipped : marks.stop - skipped]))
        yield [(" " * len(f"{line:5}") + " | ", "dim"), (" " * before + "^" * under, style)]


def diagnostics(path: str, spec: Spec) -> Iterator[Line]:
    def head(place: str, diagnostic: Diagnostic) -> Line:
        severity = (f"{diagnostic.severity}:", _COLOURS[diagnostic.severity])
        return [
            (f"{place}: ", "bold"),
            severity,
            (f" {diagnostic.message} ", ""),
            (f"[{diagnostic.code}]", "dim"),
        ]

    if spec._refusal:
        yield head(path, spec.diagnostics[0])
        return
    for each in spec.diagnostics[:_MOST_DIAGNOSTICS]:
        yield head(f"{path}:{each.line}:{each.column}", each)
        end = each.end_column if each.end_line == each.line else each.column + _SOURCE_WIDTH
        yield from _source(
            spec._checked, each.line, range(each.column - 1, end - 1), _COLOURS[each.severity]
        )
        yield []
    if (more := len(spec.diagnostics) - _MOST_DIAGNOSTICS) > 0:
        yield [(f"{path}: and {more} more; `--format json` lists them all", "")]


def _table(
    checked: Checked, query: CheckedQuery, outcome: Outcome, sequence: RuleSequence
) -> Iterator[Line]:
    run = replay(checked, sequence)
    yield [
        ("      = ", "dim"),
        (wording.run_title(query, outcome, run) + ":" * bool(run.steps), "bold"),
    ]
    if not run.steps:
        return
    rows = [["step", "rule", "configuration", *run.peaks]]
    for index, (number, *cells) in wording.run_rows(run, _MOST_ROWS, _MOST_SYMBOLS):
        is_step = index is not None and index >= 0
        rule = wording.rule_name(checked, sequence.rules[index or 0], str) if is_step else ""
        rows.append([number, rule, *cells])
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        gaps = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = [row[i] + gap if i in (1, 2) else gap + row[i] for i, gap in enumerate(gaps)]
        yield [("        " + "  ".join(cells), "dim" if row is rows[0] else "")]


def verdict(
    path: str, checked: Checked, query: CheckedQuery, outcome: Outcome, repairs: Sequence[str]
) -> Iterator[Line]:
    line, column = (number + 1 for number in checked.document.lines.locate(query.start))
    headline = wording.headline(outcome)
    yield [
        (f"{path}:{line}:{column}: {query.name}: ", "bold"),
        (
            "bounded, " * (outcome.value is not None) + headline,
            _COLOURS[wording.status(query, outcome)],
        ),
        (wording.expectation_note(query, outcome), ""),
    ]
    yield from _source(checked, line, None, "")
    name_rule = partial(wording.rule_name, checked)
    for label, text in wording.notes(query, outcome, _quote, name_rule, _MOST_SYMBOLS_IN_NOTES):
        yield [("      = ", "dim"), (f"{label}: ", "bold"), (text, "")]
    for sequence in outcome.evidence.runs if outcome.evidence else ():
        yield from _table(checked, query, outcome, sequence)
    if reason := wording.reason(outcome):
        yield [("      = ", "dim"), ("stopped: ", "bold yellow"), (reason, "")]
    for title in repairs:
        yield [("      = ", "dim"), ("repair: ", "bold cyan"), (title, "")]
    yield []


def _quote(text: str) -> str:
    return text if " = " in text else wording.ticked(text)


def repair_titles(checked: Checked, repairs: Sequence[Repair], stopped: str | None) -> list[str]:
    titles = [wording.repair_title(checked, repair) for repair in repairs]
    if stopped:
        return [*titles, f"the search for repairs ended early: {stopped}"]
    return titles or ["no single reset mends this and keeps every other `expect`"]


def blocked(path: str, checked: Checked, query: CheckedQuery) -> Iterator[Line]:
    line, column = (number + 1 for number in checked.document.lines.locate(query.start))
    yield [
        (f"{path}:{line}:{column}: {query.name}: ", "bold"),
        ("not checked, because of an error above", "dim"),
    ]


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
