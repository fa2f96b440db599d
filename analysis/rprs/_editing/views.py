"""The content of `rprs/status` and `rprs/witness`, as JSON. `docs/protocol.md` describes it.

Costs go out as decimal strings, because JavaScript would round a large number.
"""

from typing import Any

from rprs._editing.query_states import QueryState
from rprs._editing.scheduling import Ask
from rprs._editing.source import Source
from rprs._model.outcome import Evidence, Outcome, RuleSequence
from rprs._model.recording import names_of
from rprs._model.sites import Sites
from rprs._model.tasks import Solve
from rprs._report import wording
from rprs._report.notes import notes as notes_of
from rprs._report.placing import replay
from rprs._report.result import pattern_json

_MOST_SYMBOLS = 24


def summary(source: Source, state: QueryState) -> dict[str, Any]:
    """A query's name, state and notes."""
    query, outcome = state.query, state.outcome
    sites = Sites(source.checked, query.question)
    notes = notes_of(sites, query, outcome, str, None, _MOST_SYMBOLS) if outcome else []
    if outcome and (reason := wording.reason(outcome)):
        notes.append(("stopped", reason))
    return {
        "name": query.name,
        "status": state.status,
        "label": state.label,
        "notes": [{"label": label, "text": text} for label, text in notes],
    }


def _run(source: Source, state: QueryState, sequence: RuleSequence) -> dict[str, Any]:
    sites = Sites(source.checked, state.query.question)
    run = replay(sites, sequence)
    moves = [each.move for each in sequence.recording.moments(0, len(run.steps)) if each.move]
    steps = [
        {
            "line": step.rule_line - 1,
            "label": sites.name(move.site),
            "popped": move.popped,
            "pushed": names_of([sequence.recording.meanings[s] for s in move.pushed]),
            "values": [*map(str, step.counters.values())],
            "peaks": [*map(str, step.peaks.values())],
        }
        for move, step in zip(moves, run.steps, strict=True)
    ]
    return {
        "title": wording.run_title(sites, state.outcome or Outcome(), sequence),
        "start": run.start,
        "cost": str(sequence.cost),
        "truncated": run.truncated,
        "counters": list(run.peaks),
        "steps": steps,
    }


async def witness(source: Source, state: QueryState, n: int | None, ask: Ask) -> dict[str, Any]:
    """The summary and the evidence of a query. With `n`, the runs are of a family's n-th member."""
    query = state.query
    evidence = (state.outcome.evidence if state.outcome else None) or Evidence()
    samples, runs = {sample.n: sample for sample in evidence.samples}, evidence.runs
    if query.question and evidence.family and n is not None and (n not in samples or evidence.loop):
        answer = await ask(Solve(query.question, sample=n))
        more = answer.value.evidence if answer.value else None
        if more and more.family == evidence.family:
            samples, runs = samples | {sample.n: sample for sample in more.samples}, more.runs
    if n in samples and not runs:
        runs = samples[n].runs
    value = state.outcome.value if state.outcome else None
    limit = (
        query.expectation.number if query.expectation and query.expectation.kind == "<=" else None
    )
    return summary(source, state) | {
        "value": None if value is None else str(value),
        "limit": None if limit is None else str(limit),
        "assignment": [{"name": key, "word": word} for key, word in evidence.assignment.items()],
        "family": [{"name": key, "pattern": pattern_json(p)} for key, p in evidence.family.items()],
        "samples": [
            {"n": size, "cost": None if samples[size].cost is None else str(samples[size].cost)}
            for size in sorted(samples)
        ],
        "runs": [_run(source, state, sequence) for sequence in runs],
    }
