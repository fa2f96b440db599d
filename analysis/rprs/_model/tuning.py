"""Looks for the nearest value of a constant that makes a query meet its `expect <=`.

Each value needs a new check of the text, so the search runs beside the checker and hands its
questions out. It doubles its distance and then bisects, which finds the nearest value if the cost
only rises or only falls with the constant. Whatever it offers has been solved with that value.
"""

from collections.abc import Generator, Iterator

from rprs._model.checker import Checked, CheckedQuery
from rprs._model.kinds import NUMBER
from rprs._model.outcome import Outcome, Repair
from rprs._model.tasks import Solve
from rprs._model.terms import System
from rprs._syntax import code, tree

_MOST_CONSTANTS = 8
_DOUBLINGS_WITHOUT_GAIN = 3
_FARTHEST = 1 << 40

Asking = tuple[System, Solve]
Search = Generator[Asking, Outcome, Repair | None]


def tunings(checked: Checked, query: CheckedQuery, outcome: Outcome) -> Iterator[Search]:
    """A search for each constant that is written as a number. Send each its questions' outcomes."""
    if (
        query.limit is None
        or outcome.meets(query.expectation) is not False
        or outcome.verdict == "impossible"
    ):
        return
    names = []
    for name, at in checked.names.of_kind("value", "const").items():
        node, own = (
            checked.sources.declarations[at.declaration].tree,
            checked.definitions.constants.get(name),
        )
        if (
            own
            and own.kind == NUMBER
            and isinstance(node, tree.Setting)
            and isinstance(node.value, code.Number)
        ):
            names.append(name)
    for name in names[:_MOST_CONSTANTS]:
        yield _Tuning(checked, query, name).search(outcome.value)


class _Tuning:
    def __init__(self, checked: Checked, query: CheckedQuery, name: str) -> None:
        self._checked = checked
        self._query = query
        self._name = name
        self._now: int = checked.definitions.constants[name].expression.detail

    def _with(self, value: int) -> tuple[Checked, CheckedQuery] | None:
        """None if the value is an error, or changes nothing in the model."""
        old, asked = self._checked, self._query.question
        setting = old.setting._replace(
            constants={**old.setting.constants, self._name: value}, patience=None
        )
        new = Checked(old.document, old, setting)
        query = new.queries[old.queries.index(self._query)]
        if query.question is None or asked is None or len(new.faults) > len(old.faults):
            return None
        return (
            None
            if new.system.key_for(query.question) == old.system.key_for(asked)
            else (new, query)
        )

    def _try(self, value: int) -> Generator[Asking, Outcome, tuple[bool | None, int | None]]:
        """Whether the limit is met, or None if there is no saying; and the cost."""
        found = self._with(value) if value >= 0 else None
        if found is None or found[1].question is None:
            return None, None
        outcome = yield found[0].system, Solve(found[1].question, no_witness=True)
        return outcome.meets(found[1].expectation), outcome.value

    def _along(self, sign: int, cost: int | None) -> Generator[Asking, Outcome, int | None]:
        """The nearest value in one direction at which the limit is met."""
        near, far, idle = 0, 1, 0
        while True:
            met, own = yield from self._try(self._now + sign * far)
            if met is not False:
                break
            idle = 0 if own is not None and (cost is None or own < cost) else idle + 1
            is_worse = cost is not None and (own is None or own > cost)
            if is_worse or far > _FARTHEST or (sign > 0 and idle > _DOUBLINGS_WITHOUT_GAIN):
                return None
            near, far, cost = far, 2 * far, own
        while far - near > 1:
            middle = (near + far) // 2
            between, _ = yield from self._try(self._now + sign * middle)
            near, far, met = (middle, far, met) if between is False else (near, middle, between)
        return self._now + sign * far if met else None

    def search(self, cost: int | None) -> Search:
        lower, higher = (yield from self._along(-1, cost)), (yield from self._along(1, cost))
        values = [value for value in (lower, higher) if value is not None]
        found = (
            self._with(value := min(values, key=lambda v: abs(v - self._now))) if values else None
        )
        if found is None or found[1].question is None:
            return None
        checked, query = found
        outcome = yield checked.system, Solve(found[1].question)
        if outcome.value is None or outcome.evidence is None or outcome.evidence.is_vacuous:
            return None
        if value == outcome.value == 0:
            # It switches the work off.
            return None
        for old, new in zip(self._checked.queries, checked.queries, strict=True):
            if new is not query and new.expectation and new.question and old.question:
                after = yield checked.system, Solve(new.question, no_witness=True)
                if not after.meets(new.expectation):
                    before = yield self._checked.system, Solve(old.question, no_witness=True)
                    if before.meets(old.expectation) is not False:
                        return None
        return Repair(outcome.value, constant=(self._name, value))
