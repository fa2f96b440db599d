"""Where a query stands, and the few words that say so."""

from dataclasses import dataclass

from rprs._model import terms
from rprs._model.checker import CheckedQuery
from rprs._model.outcome import Outcome
from rprs._report import wording
from rprs._syntax.tokens import spell

_MOST_LISTED = 4
_MARKS = {"holds": "✓", "fails": "✗"}


@dataclass(frozen=True)
class QueryState:
    query: CheckedQuery
    status: str
    """`holds`, `fails`, `unknown`, `running`, `waiting` (for a save or a request) or `blocked`."""
    label: str
    outcome: Outcome | None = None
    """Proven for the current text."""

    @property
    def hint(self) -> str:
        """For the end of the query's line, where the label alone would read as more of it."""
        return f"{_MARKS.get(self.status, '○')} {self.label}"

    @property
    def has_run(self) -> bool:
        outcome = self.outcome or Outcome()
        runs = [fault.run for fault in outcome.faults] + [each.run for each in outcome.front or ()]
        if evidence := outcome.evidence:
            runs += [*evidence.runs, *[run for each in evidence.samples for run in each.runs]]
        return any(runs)

    @property
    def has_witness(self) -> bool:
        return self.has_run or bool(self.outcome and self.outcome.evidence)


def _few(items: list[str]) -> str:
    return ", ".join(items[:_MOST_LISTED] + ["…"] * (len(items) > _MOST_LISTED))


def headline(query: CheckedQuery, outcome: Outcome) -> str:
    """The answer in the terms of its question."""
    body, text = query.question.body if query.question else None, wording.headline(outcome)
    if outcome.faults:
        is_at_run_time = any(fault.code == "runtime-error" for fault in outcome.faults)
        return f"blocked by {'a run-time error' if is_at_run_time else 'an error'}"
    if outcome.value is None:
        return text
    if isinstance(body, terms.Bounds):
        return " does bound ".join(map(spell, body.names))
    if isinstance(body, terms.Deepest):
        return f"stack size {outcome.value}"
    if isinstance(body, terms.Reach) and body.against:
        text += f" against {_few([spell(label) for label in body.against])}"
    if outcome.front:
        text += f", front {_few([str(corner.limits) for corner in outcome.front])}"
    if outcome.by_counter:
        text += f" ({_few([f'{spell(name)} {value}' for name, value in outcome.by_counter])})"
    return text + ", vacuous" * bool(outcome.evidence and outcome.evidence.is_vacuous)


def finished(query: CheckedQuery, outcome: Outcome) -> QueryState:
    is_unmet = outcome.meets(query.expectation) is False and not outcome.faults
    label = headline(query, outcome) + wording.expectation_note(query, outcome) * is_unmet
    return QueryState(query, wording.status(query, outcome), label, outcome)


def running(query: CheckedQuery, so_far: Outcome, is_slow: bool) -> QueryState:
    """A slow query shows a failing verdict without waiting for its witness."""
    if is_slow and so_far.verdict in ("unbounded", "impossible"):
        return QueryState(query, "running", f"running, {so_far.verdict}", so_far)
    low = f", at least {so_far.at_least}" * bool(so_far.at_least)
    return QueryState(query, "running", f"running{low}")


def idle(query: CheckedQuery, earlier: str | None, is_pending: bool = False) -> QueryState:
    """Nothing works on the query. `earlier` is its last headline, if it had one."""
    if query.question or is_pending:
        return QueryState(query, "waiting", f"stale, was {earlier}" if earlier else "not checked")
    return QueryState(
        query, "blocked", "stale: mend the error" if earlier else "not checked: error"
    )
