"""The report for code scanning: SARIF 2.1.0, with a result for each fault and each failure.

Section numbers are those of the OASIS standard.
"""

import json
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

import rprs
from rprs._cli import text_report
from rprs._cli.results import Entry, FileCheck
from rprs._model.outcome import RuleSequence
from rprs._model.recording import TooTallError
from rprs._model.spec import Diagnostic, diagnostic_of
from rprs._report import notes, tables, wording
from rprs._report.placing import steps_of
from rprs._report.result import Step

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_QUERY_RULES = {
    "failed-expectation": "A query does not meet its `expect`.",
    "unbounded": "No bound serves every input of a query.",
    "impossible": "A query fails whatever the bound.",
    "unknown": "A query was not settled within its budget.",
}
_MOST_STEPS = 200
_MOST_SYMBOLS = 16
_LINK = re.compile(r"\](?=\()")
_Json = dict[str, Any]


def _message(text: str) -> _Json:
    """Braces would be placeholders (3.11.5), and `[…](…)` a link (3.11.6)."""
    return {"text": _LINK.sub(r"\\]", text.replace("{", "{{").replace("}", "}}"))}


def _artifact(path: str) -> _Json:
    """Relative to the working folder if it lies in that, as code scanning expects."""
    if path == "-":
        return {"uri": "stdin", "description": {"text": "standard input"}}
    whole, here = Path(os.path.abspath(path)), Path.cwd()
    if whole.is_relative_to(here):
        return {"uri": quote(os.fsencode(whole.relative_to(here).as_posix()))}
    return {"uri": whole.as_uri()}


class _File:
    def __init__(self, check: FileCheck) -> None:
        self._check = check
        self._prefix = f"With {check.constants_text}: " * bool(check.constants_text)

    def _location(self, file: str | None, text: str | None = None, **region: int) -> _Json:
        physical = {"artifactLocation": _artifact(file or self._check.path), "region": region}
        return {"physicalLocation": physical} | ({"message": _message(text)} if text else {})

    def _span(self, start: int, end: int, text: str | None = None) -> _Json:
        first, last = map(self._check.checked.sources.place, (start, end))
        return self._location(
            first.file,
            text,
            startLine=first.line,
            startColumn=first.column,
            endLine=last.line,
            endColumn=last.column,
        )

    def _result(self, rule: str, level: str, text: str, place: _Json, flows: list[_Json]) -> _Json:
        result = {"ruleId": rule, "level": level, "message": _message(self._prefix + text)}
        return result | {"locations": [place]} | ({"codeFlows": flows} if flows else {})

    def _diagnostic(self, found: Diagnostic, flows: list[_Json]) -> _Json:
        place = self._location(
            found.file,
            startLine=found.line,
            startColumn=found.column,
            endLine=found.end_line,
            endColumn=found.end_column,
        )
        return self._result(found.code, found.severity, found.message, place, flows)

    def _step(self, number: int, step: Step) -> _Json:
        stack = wording.pattern_text(step.configuration, _MOST_SYMBOLS)
        values = {**(step.globals or {}), **step.counters}
        values |= {} if step.size is None else {"stack size": step.size}
        state = [f"{name} = {json.dumps(value).strip(chr(34))}" for name, value in values.items()]
        rule = f" {wording.ticked(step.rule)}" if step.rule else ""
        text = f"Step {number}{rule}: " + ", ".join([wording.ticked(stack), *state])
        place = self._location(step.file, text, startLine=step.rule_line)
        depth = {"nestingLevel": max(len(step.frames) - 1, 0)} if step.frames is not None else {}
        return {"location": place} | depth

    def _run(self, entry: Entry, run: RuleSequence, focus: int | None) -> list[_Json]:
        """A long run is shown around the step that matters, or else from its start."""
        last = min(run.length, max(focus or 0, _MOST_STEPS))
        first = max(last - _MOST_STEPS, 0)
        try:
            steps = steps_of(entry.sites, run, first, last)
        except TooTallError:
            return []
        places = [self._step(number, step) for number, step in enumerate(steps, first + 1)]
        if focus and places:
            places[focus - first - 1]["importance"] = "essential"
        title = wording.run_title(entry.sites, entry.outcome, run)
        part = f"; steps {first + 1:,} to {last:,}" * (len(places) < run.length)
        return [_flow(title + part, places)] if places else []

    def _causes(self, entry: Entry, start: _Json) -> list[_Json]:
        """Without a run, the witness leads from the query to the rules that raise a counter."""
        places = [
            self._span(*entry.sites.extent(site), f"raises {wording.ticked(blame.counter)}")
            for blame in notes.blamed(entry.outcome)
            for site in blame.raised_by
        ][:_MOST_STEPS]
        steps = [{"location": place} for place in [start, *places]]
        return [_flow("where the cost grows", steps)] if places else []

    def _query(self, entry: Entry, status: str) -> _Json:
        query, outcome = entry.query, entry.outcome
        headline = text_report.headline(query, outcome)
        said = [f"{label}: {text}" for label, text in text_report.notes_on(entry)]
        said += [f"{label}: {text}" for label, text in text_report.remarks_on(entry)]
        shown = tables.shown_runs(query, outcome)
        flows = [flow for run, focus in shown for flow in self._run(entry, run, focus)]
        flows = flows or self._causes(entry, self._span(query.start, query.end, headline))
        is_expected = status == "fails" and query.expectation is not None
        rule = "failed-expectation" if is_expected else outcome.verdict
        return self._result(
            "unknown" if status == "unknown" else rule,
            "warning" if status == "unknown" else "error",
            "\n".join([f"{wording.ticked(query.name)}: {headline}", *said]),
            self._span(query.start, query.end),
            flows,
        )

    def results(self, entries: Sequence[Entry]) -> Iterator[_Json]:
        check = self._check
        yield from (self._diagnostic(each, []) for each in check.spec.diagnostics)
        for entry in entries:
            for fault, run in entry.faults:
                flows = self._run(entry, run, run.length) if run else []
                yield self._diagnostic(diagnostic_of(check.checked, fault), flows)
            status = "blocked" if entry.is_blocked else wording.status(entry.query, entry.outcome)
            if status in ("fails", "unknown"):
                yield self._query(entry, status)
        for noun, start, end in check.unused():
            text = f"no run from any query's start can use this {noun}"
            yield self._result("unused", "note", text, self._span(start, end), [])


def _flow(title: str, places: list[_Json]) -> _Json:
    return {"message": _message(title), "threadFlows": [{"locations": places}]}


def report(files: Sequence[tuple[FileCheck, Sequence[Entry]]], status: int) -> str:
    results = [result for check, entries in files for result in _File(check).results(entries)]
    texts = _QUERY_RULES | {"unused": "No query can use a rule or a statement."}
    rules = [
        {"id": rule, "shortDescription": {"text": texts.get(rule, f"A fault in a spec: {rule}.")}}
        for rule in sorted({result["ruleId"] for result in results})
    ]
    run = {
        "tool": {"driver": {"name": "rprs", "version": rprs.__version__, "rules": rules}},
        "invocations": [{"executionSuccessful": status != 2, "exitCode": status}],
        "columnKind": "unicodeCodePoints",
        "newlineSequences": ["\r\n", "\n", "\r"],
        "results": results,
    }
    return json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]})
