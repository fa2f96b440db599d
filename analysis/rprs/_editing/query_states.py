"""Where a query stands, and the few words that say so."""

from dataclasses import dataclass

from rprs._model.checker import CheckedQuery
from rprs._model.outcome import Outcome
from rprs._report import wording


@dataclass(frozen=True)
class QueryState:
    query: CheckedQuery
    status: str
    """`holds`, `fails`, `unknown`, `running`, `waiting` (for a save or a request) or `blocked`."""
    label: str
    outcome: Outcome | None = None
    """Proven for the current text."""


def headline(outcome: Outcome) -> str:
    """What to remember of an outcome, for when it has gone stale."""
    return wording.headline(outcome)


def finished(query: CheckedQuery, outcome: Outcome) -> QueryState:
    is_unmet = outcome.meets(query.expectation) is False
    label = headline(outcome) + wording.expectation_note(query, outcome) * is_unmet
    return QueryState(query, wording.status(query, outcome), label, outcome)


def running(query: CheckedQuery, so_far: Outcome, is_slow: bool) -> QueryState:
    """A slow query shows a failing verdict without waiting for its witness."""
    if is_slow and so_far.verdict in ("unbounded", "impossible"):
        return QueryState(query, "running", f"running, {so_far.verdict}", so_far)
    low = f", at least {so_far.at_least}" * bool(so_far.at_least)
    return QueryState(query, "running", f"running{low}")


def idle(query: CheckedQuery, earlier: str | None) -> QueryState:
    """Nothing works on the query. `earlier` is its last headline, if it had one."""
    if query.question:
        return QueryState(query, "waiting", f"stale, was {earlier}" if earlier else "not checked")
    return QueryState(
        query, "blocked", "stale: mend the error" if earlier else "not checked: error"
    )
