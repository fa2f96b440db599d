"""Faults of the text, verdicts and empty domains, as diagnostics."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Literal, NamedTuple

from rprs._editing.query_states import QueryState
from rprs._editing.source import Place, Source
from rprs._model.emptiness import universal_domains
from rprs._model.sites import Sites
from rprs._model.tasks import DescribeSet, SetFacts
from rprs._report import wording
from rprs._report.notes import notes as notes_of
from rprs._syntax.faults import Fault

_MOST_FAULTS = 200
_MOST_RELATED = 20
_MOST_SYMBOLS = 40
_KnownFacts = Callable[[DescribeSet], SetFacts | None]


class Diagnostic(NamedTuple):
    place: Place
    severity: Literal["error", "warning", "hint"]
    code: str
    message: str
    related: tuple[tuple[Place, str], ...] = ()
    """Other places, each with its part in the matter."""


def of_fault(source: Source, fault: Fault) -> Diagnostic:
    place = source.place(fault.start, fault.end)
    return Diagnostic(place, fault.severity, fault.code, fault.message)


def of_verdict(source: Source, state: QueryState) -> Diagnostic | None:
    """None if the query holds, or has no outcome."""
    query, outcome, checked = state.query, state.outcome, source.checked
    if outcome is None or wording.status(query, outcome) == "holds":
        return None
    met, sites = outcome.meets(query.expectation), Sites(checked, query.question)
    notes = notes_of(sites, query, outcome, str, partial(wording.site_name, sites), _MOST_SYMBOLS)
    lines = [wording.headline(outcome) + wording.expectation_note(query, outcome)]
    # An editor shows this above the hover, which has the rest.
    left_out = ("costs", "loop", "note") + (() if "…" in lines[0] else ("family", "input"))
    lines += [f"{label}: {text}" for label, text in notes if label not in left_out]
    lines += filter(None, [wording.reason(outcome)])
    code = (
        "expectation-failed"
        if met is False
        else "unknown"
        if query.expectation
        else outcome.verdict
    )
    blames = outcome.evidence.blame if outcome.evidence else ()
    related = tuple(
        (source.rule_extent(rule), f"this rule raises `{blame.counter}`")
        for blame in blames[: None if outcome.verdict == "unbounded" else 1]
        for rule in blame.raised_by[:_MOST_RELATED]
    )
    place, message = source.place(query.start, query.end), "\n".join(lines)
    return Diagnostic(place, "error" if met is False else "warning", code, message, related)


def _of_faults(source: Source) -> Iterator[Diagnostic]:
    faults = source.checked.faults
    yield from (of_fault(source, fault) for fault in faults[:_MOST_FAULTS])
    if rest := faults[_MOST_FAULTS:]:
        place = source.place(rest[0].start, rest[0].end)
        yield Diagnostic(place, "error", "limit", f"{len(rest)} more faults follow")


def _of_empty_domains(source: Source, known_facts: _KnownFacts) -> Iterator[Diagnostic]:
    message = "this set is empty, so the formula holds for nothing and costs 0"
    for domain in universal_domains(source.checked):
        facts = known_facts(DescribeSet(domain.language)) if domain.is_empty is None else None
        if domain.is_empty or (facts and not facts.shortest):
            place = source.place(domain.start, domain.end)
            yield Diagnostic(place, "warning", "empty-domain", message)


def diagnostics_of(
    source: Source, states: Iterable[QueryState], known_facts: _KnownFacts
) -> list[Diagnostic]:
    """`known_facts` gives the answer to one of `scheduling.doubtful_sets`, if it is there yet."""
    verdicts = filter(None, (of_verdict(source, state) for state in states))
    return [*_of_faults(source), *verdicts, *_of_empty_domains(source, known_facts)]
