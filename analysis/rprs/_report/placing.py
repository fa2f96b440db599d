"""Gives an outcome the lines of the text as it is now, and replays its runs."""

from collections.abc import Iterator
from functools import cache, partial

from rprs._model import terms
from rprs._model.checker import Checked, CheckedQuery
from rprs._model.outcome import MOST_STEPS, Evidence, Outcome, RuleSequence
from rprs._model.recording import Frame as RecordedFrame
from rprs._model.recording import Snapshot, TooTallError, names_of, snapshot_of
from rprs._model.sites import Sites
from rprs._report import limits, notes, wording
from rprs._report.folding import outline
from rprs._report.result import (
    Cause,
    Frame,
    Obstacle,
    Result,
    Run,
    Sample,
    Share,
    Step,
    Violation,
    Witness,
)
from rprs._syntax.faults import Fault

_STEPS_BEFORE_A_VIOLATION = 20
_NAMES_IN_AN_OUTLINE = 40


def _frame(sites: Sites, frame: RecordedFrame) -> Frame:
    place = sites.place(frame.site)
    return Frame(frame.procedure, place.line, dict(frame.locals), place.file)


def _state(
    sites: Sites, snapshot: Snapshot | None
) -> tuple[dict[str, object] | None, tuple[Frame, ...] | None]:
    if snapshot is None:
        return None, None
    return dict(snapshot.globals), tuple(_frame(sites, frame) for frame in snapshot.frames)


def steps_of(sites: Sites, sequence: RuleSequence, first: int, last: int) -> tuple[Step, ...]:
    """The steps after the `first` up to the `last`. Raises `TooTallError`."""
    counters, frame, steps = sites.checked.system.counters, cache(partial(_frame, sites)), []
    for move, stack, values, peaks in sequence.recording.moments(first, last):
        if move:
            place, snapshot, name = (
                sites.place(move.site),
                snapshot_of(stack),
                sites.name(move.site),
            )
            step = Step(
                place.line,
                names_of(stack),
                dict(zip(counters, values, strict=False)),
                dict(zip(counters, peaks, strict=False)),
                place.file,
                name if name != sites.label(move.site) else None,
                sites.owner(move.site),
                dict(snapshot.globals) if snapshot else None,
                tuple(map(frame, snapshot.frames)) if snapshot else None,
                values[-1] if len(values) > len(counters) else None,
            )
            steps.append(step)
    return tuple(steps)


def replay(sites: Sites, sequence: RuleSequence) -> Run:
    recording, counters = sequence.recording, sites.checked.system.counters
    steps = steps_of(sites, sequence, 0, min(sequence.length, MOST_STEPS))
    shares = []
    for site, amount, times in notes.shares_by_line(sites, sequence):
        place = sites.place(site)
        shares.append(
            Share(
                counters[sequence.dearest or 0],
                place.line,
                sites.label(site),
                amount,
                times,
                place.file,
            )
        )
    return Run(
        sequence.start,
        steps,
        sequence.length > len(steps),
        sequence.length,
        dict(zip(counters, sequence.peaks, strict=True)),
        *_state(sites, snapshot_of([recording.meanings[symbol] for symbol in recording.start])),
        tuple(shares),
        partial(steps_of, sites, sequence),
    )


def _violation(sites: Sites, passing: limits.Passing) -> Violation:
    limit, cost, n, run, counter, step = passing
    if run is None:
        return Violation(limit, cost, n)
    counters = sites.checked.system.counters
    name = counters[counter] if counter < len(counters) else None
    try:
        value, steps = (
            passing.value,
            steps_of(sites, run, max(step - _STEPS_BEFORE_A_VIOLATION, 0), step),
        )
    except TooTallError:
        return Violation(limit, cost, n, name, step)
    folded = outline(
        run.recording, 0, step, partial(wording.short_name, sites), _NAMES_IN_AN_OUTLINE
    )
    return Violation(limit, cost, n, name, step, value, steps, folded)


def _witness(sites: Sites, query: CheckedQuery, outcome: Outcome, evidence: Evidence) -> Witness:
    blamed = notes.blamed(outcome)
    lines = tuple(
        dict.fromkeys(sites.place(site).line for blame in blamed for site in blame.raised_by)
    )
    passing, obstacle = (
        limits.passing(query, outcome),
        notes.obstacle(sites, outcome, wording.ticked),
    )
    runs, ending = tuple(replay(sites, run) for run in evidence.runs), evidence.ending
    # The `runs` of a formula are cheapest runs between its words, and a run that fails is none.
    is_formula = query.question is not None and isinstance(query.question.body, terms.Formula)
    return Witness(
        dict(evidence.assignment),
        () if ending and is_formula else runs,
        dict(evidence.family),
        tuple(Sample(sample.n, sample.cost, sample.bounding) for sample in evidence.samples),
        Cause(blamed[0].counter, lines, tuple(blame.counter for blame in blamed))
        if blamed
        else None,
        tuple(dict.fromkeys(sites.place(site).line for site in evidence.loop)),
        evidence.is_vacuous,
        evidence.descent,
        *_state(sites, evidence.start),
        _violation(sites, passing) if passing else None,
        Obstacle(*obstacle, ending.counters if ending else (), runs[0] if ending and runs else None)
        if obstacle
        else None,
    )


def place(checked: Checked, query: CheckedQuery, outcome: Outcome) -> Result:
    is_open = outcome.value is None and outcome.verdict in ("bounded", "unknown")
    sites, front = Sites(checked, query.question), outcome.front
    return Result(
        query.name,
        checked.sources.place(query.start).line,
        outcome.verdict,
        outcome.value,
        outcome.meets(query.expectation),
        outcome.seconds,
        _witness(sites, query, outcome, outcome.evidence) if outcome.evidence else None,
        wording.reason(outcome),
        outcome.at_least if is_open else None,
        dict(outcome.by_counter) or None,
        None if front is None else tuple(corner.limits for corner in front),
        tuple(replay(sites, corner.run) for corner in front or () if corner.run),
    )


def model_faults(
    checked: Checked, query: CheckedQuery, outcome: Outcome
) -> Iterator[tuple[Fault, RuleSequence | None]]:
    """The errors that block a query once it is run, each with the run that gets to it."""
    sites = Sites(checked, query.question)
    for code, message, site, run in outcome.faults:
        span = (query.start, query.end) if site is None else sites.extent(site)
        yield Fault(code, message, *span), run
