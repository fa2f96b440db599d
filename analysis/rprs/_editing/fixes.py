"""Quick fixes: mending a fault, making a proven repair, and pinning a result."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from rprs._editing import declaring, repairing
from rprs._editing.diagnostics import Diagnostic, of_fault, of_verdict
from rprs._editing.query_states import QueryState
from rprs._editing.source import Edit, Source
from rprs._model.checker import CheckedQuery
from rprs._model.outcome import Outcome, Repair
from rprs._model.sites import Sites
from rprs._report import wording
from rprs._syntax import tree
from rprs._syntax.faults import Fault, Fix, shortened
from rprs._syntax.limits import DIGITS

_MOST_FAULTS = 20
Change = tuple[int, int, str]
"""A span, which may lie in an imported file, and its new text."""


class QuickFix(NamedTuple):
    title: str
    changes: list[Change]
    diagnostic: Diagnostic | None
    """What it answers."""


def edits_of(source: Source, changes: Iterable[Change]) -> list[Edit]:
    return [Edit(source.place(start, end), text) for start, end, text in changes]


def _offer(title: str, fixes: Iterable[Fix], diagnostic: Diagnostic | None) -> QuickFix:
    return QuickFix(shortened(title), [(f.start, f.end, f.text) for f in fixes], diagnostic)


def _mending(source: Source, faults: list[Fault]) -> Iterator[QuickFix]:
    can_declare = False
    for fault in faults:
        diagnostic = of_fault(source, fault)
        yield from (_offer(fix.title, [fix], diagnostic) for fix in fault.fixes)
        for missing in declaring.missing_at(source, fault):
            can_declare = True
            yield _offer(missing.title, declaring.declarations_of(source, [missing]), diagnostic)
    if can_declare and len(every := declaring.all_missing(source)) > 1:
        title = f"Declare all {len(every):,} undeclared names"
        yield _offer(title, declaring.declarations_of(source, every), None)


def _pinning(source: Source, query: CheckedQuery, outcome: Outcome) -> Fix | None:
    """Write the result as the query's `expect`."""
    node = source.parsed.declarations[query.declaration].tree
    if not isinstance(node, tree.QueryDeclaration) or outcome.verdict == "unknown":
        return None
    if outcome.meets(query.expectation) or (outcome.value or 0) >= 10**DIGITS:
        return None
    text = f"expect {outcome.verdict if outcome.value is None else f'== {outcome.value}'}"
    title, base = f"Pin the result: `{text}`", source.parsed.offsets[query.declaration]
    if node.expect:
        return Fix(title, base + node.expect.start, base + node.expect.end, text)
    return Fix(title, base + node.end, base + node.end, f" {text}")


def _faults_near(source: Source, start: int, end: int) -> list[Fault]:
    """Those that a stretch touches, or else those that start on its first line."""
    faults = [fault for fault in source.checked.faults if fault.start <= len(source.text)]
    touched = [fault for fault in faults if fault.start <= end and start <= fault.end]
    line = source.line_at(start)
    return touched or [fault for fault in faults if source.line_at(fault.start) == line]


def _shares_a_line(source: Source, span: tuple[int, int], lines: range) -> bool:
    first, last = map(source.line_at, span)
    return span[0] <= len(source.text) and first <= lines[-1] and lines[0] <= last


def quick_fixes(
    source: Source,
    start: int,
    end: int,
    states: Iterable[QueryState],
    known_repairs: Callable[[CheckedQuery], Iterable[Repair]],
) -> Iterator[QuickFix]:
    """The fixes for a stretch. A repair is offered on its query, and on the lines that it edits."""
    start, end = sorted((start, end))
    yield from _mending(source, _faults_near(source, start, end)[:_MOST_FAULTS])
    at = source.indices_between(start, end)
    lines = range(source.line_at(start), source.line_at(end) + 1)
    for state in states:
        query = state.query
        is_on_query, sites = query.declaration in at, Sites(source.checked, query.question)
        for repair in known_repairs(query):
            spans = repairing.spans_of(source, sites, repair)
            is_near = is_on_query or any(_shares_a_line(source, span, lines) for span in spans)
            if is_near and (changes := repairing.changes_for(source, sites, repair)):
                title = source.with_short_paths(wording.repair_title(sites, repair))
                title += f" for `{query.name}`" * (not is_on_query and len(source.queries) > 1)
                yield _offer(title, changes, of_verdict(source, state))
        if is_on_query and state.outcome and (fix := _pinning(source, query, state.outcome)):
            yield _offer(fix.title, [fix], of_verdict(source, state))
