"""A spec with another value for one constant, and the point that each query then gives a plot."""

from typing import Any

from rprs._editing.source import Source
from rprs._model.checker import Checked, CheckedQuery
from rprs._model.kinds import NUMBER
from rprs._model.outcome import Outcome
from rprs._model.tasks import RefusalError, Solve
from rprs._report import wording
from rprs._syntax.spelling import not_found


def value_of(source: Source, name: str) -> int:
    """Raises a `RefusalError` unless this is a constant that holds a number."""
    checked = source.checked
    known = list(checked.names.of_kind("value", "const"))
    if name not in known:
        raise RefusalError(not_found("constant", name, known))
    found = checked.definitions.constants.get(name)
    if found is None or found.kind != NUMBER:
        raise RefusalError(f"only a number can be plotted against, and `{name}` holds none")
    return int(found.expression.detail)


def variant(source: Source, name: str, value: int) -> Checked:
    """This expands families of any size, so call it off the event loop."""
    old = source.checked
    setting = old.setting._replace(constants={name: value}, patience=None, keep_going=lambda: None)
    return Checked(old.document, None, setting)


def task_of(query: CheckedQuery) -> Solve | None:
    return Solve(query.question, no_witness=True) if query.question else None


def point(checked: Checked, query: CheckedQuery, outcome: Outcome | None) -> dict[str, Any]:
    if outcome is None or outcome.faults:
        errors = [fault.message for fault in checked.faults if fault.severity == "error"]
        reason = outcome.faults[0].message if outcome else next(iter(errors), None)
        status, label, value = "blocked", "error", None
    else:
        status, label = wording.status(query, outcome), wording.headline(outcome)
        reason, value = outcome.stopped, outcome.value
    return {
        "name": query.name,
        "status": status,
        "label": label,
        "value": None if value is None else str(value),
        "limit": None if query.limit is None else str(query.limit),
        "reason": reason,
    }
