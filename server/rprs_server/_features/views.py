"""The custom requests that views draw from. `docs/protocol.md` describes them.

Costs go out as decimal strings, because JavaScript would round a large number.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from lsprotocol import types

from rprs._model.outcome import Evidence, Outcome, RuleSequence
from rprs._model.tasks import Solve
from rprs._report import wording
from rprs._report.placing import replay
from rprs._report.result import pattern_json
from rprs_server._analysis import HOVER_PRIORITY, Analysis, QueryState
from rprs_server._documents import OpenDocument
from rprs_server._features import exports
from rprs_server._protocol import RefusedError
from rprs_server._server import Server

STATUS = "rprs/status"
_LARGEST_N = 1000
_MOST_SYMBOLS = 24


def _field(params: Any, name: str) -> Any:
    return getattr(params, name, None)


def _summary(document: OpenDocument, state: QueryState) -> dict[str, Any]:
    query, outcome = state.query, state.outcome
    name_rule = partial(wording.rule_name, document.checked, quote=str)
    notes = list(wording.notes(query, outcome, str, name_rule, _MOST_SYMBOLS)) if outcome else []
    if outcome and (reason := wording.reason(outcome)):
        notes.append(("stopped", reason))
    return {
        "name": query.name,
        "range": document.range(query.start, query.end),
        "status": state.status,
        "label": state.label,
        "notes": [{"label": label, "text": text} for label, text in notes],
    }


def status_of(analysis: Analysis) -> dict[str, Any]:
    document = analysis.document
    return {
        "uri": document.uri,
        "version": document.version,
        "queries": [_summary(document, state) for state in analysis.states()],
        "solved": analysis.solved,
        "saturations": analysis.saturations,
    }


def status(ls: Server, params: Any) -> dict[str, Any]:
    return status_of(ls.analysis(_field(params, "uri")))


def _run(document: OpenDocument, state: QueryState, sequence: RuleSequence) -> dict[str, Any]:
    run, rules = replay(document.checked, sequence), document.checked.system.rules
    steps = [
        {
            "line": step.rule_line - 1,
            "label": rules[number].label,
            "popped": len(rules[number].left),
            "pushed": rules[number].right,
            "values": [*map(str, step.counters.values())],
            "peaks": [*map(str, step.peaks.values())],
        }
        for number, step in zip(sequence.rules, run.steps, strict=True)
    ]
    return {
        "title": wording.run_title(state.query, state.outcome or Outcome(), run),
        "start": run.start,
        "cost": str(sequence.cost),
        "truncated": run.truncated,
        "counters": list(run.peaks),
        "steps": steps,
    }


async def witness(ls: Server, params: Any) -> dict[str, Any]:
    uri, name, n = (_field(params, key) for key in ("uri", "name", "n"))
    if n is not None and not (type(n) is int and 1 <= n <= _LARGEST_N):
        raise RefusedError(
            f"`n` is a number from 1 to {_LARGEST_N}", types.ErrorCodes.InvalidParams
        )
    analysis, query = ls.query(uri, name)
    document, state = analysis.document, analysis.state(query)
    evidence = (state.outcome.evidence if state.outcome else None) or Evidence()
    samples, runs = {sample.n: sample for sample in evidence.samples}, evidence.runs
    if query.question and evidence.family and n is not None and (n not in samples or evidence.loop):
        lines = document.lines
        work = analysis.ask(Solve(query.question, sample=n), HOVER_PRIORITY, (uri, name))
        await work.wait()
        if document.lines is not lines:
            raise RefusedError("the text has changed", types.LSPErrorCodes.ContentModified)
        more = work.outcome.evidence
        if more and more.family == evidence.family:
            samples, runs = samples | {sample.n: sample for sample in more.samples}, more.runs
    if n in samples and not runs:
        runs = samples[n].runs
    value = state.outcome.value if state.outcome else None
    limit = (
        query.expectation.number if query.expectation and query.expectation.kind == "<=" else None
    )
    return _summary(document, state) | {
        "version": document.version,
        "value": None if value is None else str(value),
        "limit": None if limit is None else str(limit),
        "assignment": [{"name": key, "word": word} for key, word in evidence.assignment.items()],
        "family": [{"name": key, "pattern": pattern_json(p)} for key, p in evidence.family.items()],
        "samples": [
            {"n": size, "cost": None if samples[size].cost is None else str(samples[size].cost)}
            for size in sorted(samples)
        ],
        "runs": [_run(document, state, sequence) for sequence in runs],
    }


async def transducer(ls: Server, params: Any) -> dict[str, Any] | None:
    options = {key: _field(params, key) for key in ("definition", "query", "within")}
    built = await exports.build(ls, ls.analysis(_field(params, "uri")), options | {"format": "dot"})
    if built is None:
        return None
    task, (text, states, edges, is_exact) = built
    return {"name": task.name, "dot": text, "states": states, "edges": edges, "exact": is_exact}


HANDLERS: dict[str, Callable[..., Any]] = {
    STATUS: status,
    "rprs/witness": witness,
    "rprs/transducer": transducer,
}
