"""The content of `rprs/status` and `rprs/witness`, as JSON. `docs/protocol.md` describes it.

Costs go out as decimal strings, because JavaScript would round a large number.
"""

import re
from dataclasses import dataclass
from typing import Any

from rprs._editing.diagnostics import reason_for
from rprs._editing.query_states import QueryState
from rprs._editing.run_reading import Reader
from rprs._editing.scheduling import Ask
from rprs._editing.shown_runs import Limit, ShownRun, given_limits
from rprs._editing.source import Source
from rprs._model import terms
from rprs._model.outcome import MOST_STEPS, Evidence, Measurement, Outcome, RuleSequence
from rprs._model.recording import names_of
from rprs._model.sites import Sites
from rprs._model.tasks import Solve
from rprs._report import wording
from rprs._report.notes import notes as notes_of
from rprs._report.result import pattern_json

_MOST_SYMBOLS = 24


def _quoted(text: str) -> str:
    """No name holds a line end, so that can mark where a quotation starts and ends."""
    return f"\n{text}\n"


def _note(source: Source, label: str, marked: str) -> dict[str, Any]:
    parts = [source.with_short_paths(f" of {part}")[len(" of ") :] for part in marked.split("\n")]
    return {"label": label, "text": "".join(parts), "parts": parts}


def summary(source: Source, state: QueryState) -> dict[str, Any]:
    """A query's name, state and notes."""
    query, outcome = state.query, state.outcome
    sites = Sites(source.checked, query.question)
    notes = notes_of(sites, query, outcome, _quoted, None, _MOST_SYMBOLS) if outcome else []
    if outcome and (reason := reason_for(outcome)):
        notes.append(("stopped", reason))
    for fault in outcome.faults if outcome else ():
        where = "" if fault.site is None else f"{wording.site_name(sites, fault.site, _quoted)}: "
        notes.append(("error", where + fault.message.replace("`", "\n")))
    extent = source.extent(query.declaration)
    return {
        "name": query.name,
        "lines": [source.line_at(extent.start), source.line_at(extent.end)],
        "status": state.status,
        "label": state.label,
        "notes": [_note(source, *note) for note in notes],
    }


@dataclass
class Witness:
    source: Source
    state: QueryState
    samples: dict[int, Measurement]
    runs: list[ShownRun]
    passing: ShownRun | None
    """For a family: a member's run that passes the expected limit."""
    corners: list[tuple[tuple[int, int], ShownRun | None]]

    @property
    def all_runs(self) -> list[ShownRun]:
        others = [self.passing, *[run for _, run in self.corners]]
        return self.runs + [run for run in others if run]


def _limits(state: QueryState, outcome: Outcome, run: RuleSequence) -> list[Limit]:
    """A run under `possible` may cost more than its query, and gets no line for that."""
    overrun = outcome.evidence.overrun if outcome.evidence else None
    expected, value = state.query.limit, outcome.value
    if overrun:
        kind, number = "within", overrun.limit
    elif expected is not None and (value is None or run.cost <= value):
        kind, number = "expect", expected
    elif value is not None and run.cost <= value:
        kind, number = "bound", value
    else:
        return []
    is_blocked = outcome.verdict == "impossible" and not overrun
    return [] if is_blocked else [Limit(counter, number, kind) for counter in run.measured]


async def gather(source: Source, state: QueryState, n: int | None, ask: Ask) -> Witness:
    """With `n`, the runs are of a family's n-th member."""
    question, outcome = state.query.question, state.outcome or Outcome()
    evidence, sites = outcome.evidence or Evidence(), Sites(source.checked, question)
    samples, runs = {sample.n: sample for sample in evidence.samples}, evidence.runs
    if question and evidence.family and n is not None and (n not in samples or evidence.loop):
        answer = await ask(Solve(question, sample=n))
        more = answer.value.evidence if answer.value else None
        if more and more.family == evidence.family:
            samples, runs = samples | {sample.n: sample for sample in more.samples}, more.runs
    if n in samples and not runs:
        runs = samples[n].runs

    def shown(run: RuleSequence, limits: list[Limit], ending: str | None = None) -> ShownRun:
        title, reader = wording.run_title(sites, outcome, run), Reader(run.recording)
        return ShownRun(source.uri, sites, reader, title, given_limits(sites) + limits, run, ending)

    def corner(limits: tuple[int, int], run: RuleSequence) -> ShownRun:
        assert question and question.measure
        counters = map(source.system.counters.index, question.measure.counters)
        return shown(run, [Limit(*each, "corner") for each in zip(counters, limits, strict=True)])

    passing = evidence.passing.runs if evidence.passing else ()
    return Witness(
        source,
        state,
        samples,
        [shown(run, _limits(state, outcome, run)) for run in runs]
        + [shown(fault.run, [], fault.message) for fault in outcome.faults if fault.run],
        shown(passing[0], _limits(state, outcome, passing[0])) if passing else None,
        [(limits, run and corner(limits, run)) for limits, run in outcome.front or ()],
    )


def _listed(run: ShownRun) -> dict[str, Any]:
    """The first steps, each as a change to the one before."""
    assert run.sequence is not None
    counters, steps, height = run.sites.checked.system.counters, [], 0
    for move, stack, values, peaks in run.reader.moments(0, min(run.reader.length, MOST_STEPS)):
        names = names_of(stack)
        if move:
            pushed = len(move.pushed)
            if run.sites.program:
                pushed = max(0, len(names) - height)
            steps.append(
                {
                    "line": run.sites.place(move.site).line - 1,
                    "label": run.sites.name(move.site),
                    "popped": height + pushed - len(names),
                    "pushed": names[:pushed],
                    "values": [*map(str, values[: len(counters)])],
                    "peaks": [*map(str, peaks[: len(counters)])],
                }
            )
        height = len(names)
    return {
        "start": run.sequence.start,
        "truncated": run.reader.length > len(steps),
        "counters": list(counters),
        "steps": steps,
    }


def _text(number: int | None) -> str | None:
    return None if number is None else str(number)


def witness_json(witness: Witness, ids: list[str], is_brief: bool) -> dict[str, Any]:
    """`ids` has one for each of `all_runs`. A brief answer lists no steps."""
    query, outcome = witness.state.query, witness.state.outcome or Outcome()
    evidence, question = outcome.evidence or Evidence(), query.question
    id_of = {id(run): own for run, own in zip(witness.all_runs, ids, strict=True)}
    traded = question.measure.counters if question and question.measure else ()
    body = question.body if question else None
    return summary(witness.source, witness.state) | {
        "value": _text(outcome.value),
        "limit": _text(query.limit),
        "program": bool(question and question.program),
        "assignment": [{"name": key, "word": word} for key, word in evidence.assignment.items()],
        "family": [{"name": key, "pattern": pattern_json(p)} for key, p in evidence.family.items()],
        "samples": [
            {"n": n, "cost": _text(sample.cost)}
            | ({"bounding": _text(sample.bounding)} if isinstance(body, terms.Bounds) else {})
            for n, sample in sorted(witness.samples.items())
        ],
        "compared": body.names if isinstance(body, terms.Bounds) else None,
        "runs": [
            {
                "id": id_of[id(run)],
                "title": run.title,
                "cost": _text(run.sequence and run.sequence.cost),
            }
            | ({} if is_brief else _listed(run))
            for run in witness.runs
        ],
        "passing": id_of.get(id(witness.passing)),
        "front": {
            "counters": traded,
            "corners": [
                {"limits": [*map(str, limits)], "run": id_of.get(id(run))}
                for limits, run in witness.corners
            ],
        }
        if witness.corners
        else None,
    }


def transducer_counters(dot: str) -> list[str]:
    """The counters of a drawn transducer, which are its own and not the system's."""
    return sorted(
        set(re.findall(r"(?:inc|reset|check) (c[0-9]+)\b", dot)), key=lambda c: int(c[1:])
    )
