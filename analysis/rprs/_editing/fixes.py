"""Quick fixes: mending a fault, making a proven repair, and pinning a result."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from rprs._editing.diagnostics import Diagnostic, of_fault, of_verdict
from rprs._editing.query_states import QueryState
from rprs._editing.source import Edit, Source
from rprs._model.checker import CheckedQuery
from rprs._model.outcome import Outcome, Repair
from rprs._model.sites import Sites
from rprs._report import wording
from rprs._syntax import tree
from rprs._syntax.faults import Fault, Fix
from rprs._syntax.limits import DIGITS
from rprs._syntax.tokens import spell

_MOST_FAULTS = 20


class QuickFix(NamedTuple):
    title: str
    edit: Edit
    diagnostic: Diagnostic | None
    """What it answers."""


def _mending(source: Source, fault: Fault) -> Iterator[Fix]:
    yield from fault.fixes
    if fault.undeclared:
        keyword, name = fault.undeclared
        title = f"Declare the {keyword.removesuffix('s')} `{name}`"
        parsed = source.parsed
        sound = [i for i in source.checked.of_kind(keyword) if parsed.declarations[i].tree]
        if sound:
            end = parsed.extent(sound[-1])[1]
            yield Fix(title, end, end, f" {spell(name)}")
        else:
            first = next(i for i, each in enumerate(parsed.declarations) if each.keyword)
            start = parsed.extent(first)[0]
            yield Fix(title, start, start, f"{keyword} {spell(name)}{source.lines.line_end}")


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


def _repairing(source: Source, repair: Repair) -> Fix:
    title = wording.repair_title(Sites(source.checked, None), repair)
    end = source.rule_extent(repair.resets[0].site).end
    reset = f"reset {spell(repair.resets[0].counter)}"
    if source.checked.system.rules[repair.resets[0].site].ops:
        return Fix(title, end - 1, end - 1, f", {reset}")
    return Fix(title, end, end, f" [{reset}]")


def _faults_near(source: Source, start: int, end: int) -> list[Fault]:
    """Those that a stretch touches, or else those that start on its first line."""
    faults, line = source.checked.faults, source.line_at(start)
    touched = [fault for fault in faults if fault.start <= end and start <= fault.end]
    return touched or [fault for fault in faults if source.line_at(fault.start) == line]


def quick_fixes(
    source: Source,
    start: int,
    end: int,
    states: Iterable[QueryState],
    known_repairs: Callable[[CheckedQuery], Iterable[Repair]],
) -> Iterator[QuickFix]:
    """The fixes for a stretch. A repair is offered on its query, and on the rule that it edits."""

    def offer(fix: Fix, diagnostic: Diagnostic | None) -> QuickFix:
        return QuickFix(fix.title, Edit(source.place(fix.start, fix.end), fix.text), diagnostic)

    for fault in _faults_near(source, start, end)[:_MOST_FAULTS]:
        yield from (offer(fix, of_fault(source, fault)) for fix in _mending(source, fault))
    at = source.indices_between(start, end)
    for state in states:
        is_on_query = state.query.declaration in at
        for repair in known_repairs(state.query):
            if len(repair.resets) != 1 or source.checked.names.is_program:
                continue
            if is_on_query or source.checked.rule_declarations[repair.resets[0].site] in at:
                yield offer(_repairing(source, repair), of_verdict(source, state))
        if is_on_query and state.outcome and (fix := _pinning(source, state.query, state.outcome)):
            yield offer(fix, of_verdict(source, state))
