"""Faults of the text, verdicts, run-time errors and empty domains, as diagnostics."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any, Literal, NamedTuple

from rprs._editing.query_states import QueryState
from rprs._editing.source import Place, Source
from rprs._model.emptiness import universal_domains
from rprs._model.outcome import Outcome, RuleSequence
from rprs._model.recording import TooTallError
from rprs._model.sites import Sites
from rprs._model.tasks import DescribeSet, Task
from rprs._report import notes, tables, wording
from rprs._report.placing import model_faults
from rprs._syntax.faults import Fault

_MOST_FAULTS = 200
_MOST_RELATED = 20
_MOST_SYMBOLS = 40
Known = Callable[[Task], Any]
"""The answer to a task, or None if it is not there yet."""
_Related = tuple[Place, str]


class Diagnostic(NamedTuple):
    place: Place
    severity: Literal["error", "warning", "hint"]
    code: str
    message: str
    related: tuple[_Related, ...] = ()
    """Other places, each with its part in the matter."""


class ModelError(NamedTuple):
    """An error that only running the model shows."""

    fault: Fault
    run: RuleSequence | None
    blocked: list[QueryState]
    """The run is the first one's."""


def of_fault(source: Source, fault: Fault) -> Diagnostic:
    """One in an imported file stands on the import."""
    place, message = source.place(fault.start, fault.end), source.with_short_paths(fault.message)
    related = [(source.place(start, end), text) for start, end, text in fault.related]
    if place.source is not source and (span := source.checked.sources.root_import(fault.start)):
        related.insert(0, (place, message))
        file = os.path.basename(place.source.path or "")
        message = f"on line {place.source.line_at(place.start) + 1} of {file}: {message}"
        place = source.place(*span)
    return Diagnostic(place, fault.severity, fault.code, message, tuple(related))


def model_errors(source: Source, states: Iterable[QueryState]) -> list[ModelError]:
    """Each once, however many queries it blocks."""
    found: dict[tuple[int, str], ModelError] = {}
    for state in states:
        outcome = state.outcome
        for fault, run in model_faults(source.checked, state.query, outcome) if outcome else ():
            error = found.setdefault((fault.start, fault.code), ModelError(fault, run, []))
            error.blocked.append(state)
    return list(found.values())


def _last_steps(source: Source, sites: Sites, run: RuleSequence) -> Iterator[_Related]:
    first = max(0, run.length - _MOST_RELATED)
    with suppress(TooTallError):
        before, *moments = run.recording.moments(first, run.length)
        for number, moment in enumerate(moments, first + 1):
            if moment.move:
                site, changes = moment.move.site, sites.program and tables.changes(before, moment)
                text = f"step {number:,}: `{sites.name(site)}`" + f", then {changes}" * bool(
                    changes
                )
                yield source.place(*sites.extent(site)), text
            before = moment


def _of_model_error(source: Source, error: ModelError) -> Diagnostic:
    found, sites = (
        of_fault(source, error.fault),
        Sites(source.checked, error.blocked[0].query.question),
    )
    names = wording.listed([f"`{state.query.name}`" for state in error.blocked])
    steps = tuple(_last_steps(source, sites, error.run)) if error.run else ()
    lines = [found.message, f"this blocks {names}"]
    if error.run:
        lines[1] = f"a run gets there in {wording.counted(error.run.length, 'step')}, so {lines[1]}"
    return found._replace(message="\n".join(lines), related=found.related + steps)


def _raisers(source: Source, sites: Sites, outcome: Outcome) -> Iterator[_Related]:
    """A family of rules stands once."""
    noun = "statement" if sites.program else "rule"
    for blame in notes.blamed(outcome):
        firsts = {
            site if sites.program else sites.declaration(site): site for site in blame.raised_by
        }
        for site in list(firsts.values())[:_MOST_RELATED]:
            yield source.place(*sites.extent(site)), f"this {noun} raises `{blame.counter}`"


def of_verdict(source: Source, state: QueryState) -> Diagnostic | None:
    """None if the query holds, is blocked, or has no outcome."""
    query, outcome = state.query, state.outcome
    if outcome is None or wording.status(query, outcome) in ("holds", "blocked"):
        return None
    met, sites = outcome.meets(query.expectation), Sites(source.checked, query.question)
    found = notes.notes(
        sites, query, outcome, str, lambda site: wording.site_name(sites, site), _MOST_SYMBOLS
    )
    lines = [wording.headline(outcome) + wording.expectation_note(query, outcome)]
    # An editor shows this above the hover, which has the rest.
    left_out = ("costs", "loop", "note") + (() if "…" in lines[0] else ("family", "input"))
    lines += [f"{label}: {text}" for label, text in found if label not in left_out]
    lines += filter(None, [reason_for(outcome)])
    unsettled = "unknown" if query.expectation else outcome.verdict
    return Diagnostic(
        source.place(query.start, query.end),
        "error" if met is False else "warning",
        "expectation-failed" if met is False else unsettled,
        source.with_short_paths("\n".join(lines)),
        tuple(_raisers(source, sites, outcome)),
    )


def reason_for(outcome: Outcome) -> str | None:
    """Why the work ended early. An editor has settings where the command has flags."""
    reason = wording.reason(outcome)
    if reason is None or not (outcome.stopped or "").startswith("out of"):
        return reason
    setting = (
        "larger `rprs.memory`" if "memory" in (outcome.stopped or "") else "longer `rprs.timeout`"
    )
    return f"{reason.rpartition('; try a ')[0] or reason}; try a {setting}"


def _of_faults(source: Source) -> Iterator[Diagnostic]:
    faults = source.checked.faults
    yield from (of_fault(source, fault) for fault in faults[:_MOST_FAULTS])
    if rest := faults[_MOST_FAULTS:]:
        place = of_fault(source, rest[0]).place
        yield Diagnostic(place, "error", "limit", f"{len(rest)} more faults follow")


def _of_empty_domains(source: Source, known: Known) -> Iterator[Diagnostic]:
    message = "this set is empty, so the formula holds for nothing and costs 0"
    for domain in () if source.is_pending else universal_domains(source.checked):
        facts = known(DescribeSet(domain.language)) if domain.is_empty is None else None
        if domain.is_empty or (facts and not facts.shortest):
            place = source.place(domain.start, domain.end)
            yield Diagnostic(place, "warning", "empty-domain", message)


def diagnostics_of(source: Source, states: list[QueryState], known: Known) -> list[Diagnostic]:
    errors = (_of_model_error(source, error) for error in model_errors(source, states))
    verdicts = filter(None, (of_verdict(source, state) for state in states))
    return [*_of_faults(source), *errors, *verdicts, *_of_empty_domains(source, known)]
