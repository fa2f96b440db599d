"""Which limit an outcome fails, and the step at which its run first passes it."""

from typing import NamedTuple

from rprs._model.checker import CheckedQuery
from rprs._model.outcome import Outcome, RuleSequence


class Passing(NamedTuple):
    limit: int
    cost: int | None
    n: int | None = None
    run: RuleSequence | None = None
    """None if the cost is a relation's, or the run is too long to write out."""
    counter: int = 0
    step: int = 0

    @property
    def value(self) -> int:
        """The counter's highest in that step."""
        assert self.run is not None
        *_, last = self.run.recording.moments(max(self.step - 1, 0), self.step)
        return last.peaks[self.counter]


def passing(query: CheckedQuery, outcome: Outcome) -> Passing | None:
    """For a failed `expect <=` or `within`."""
    evidence, limit, n = outcome.evidence, query.limit, None
    if evidence is None:
        return None
    if evidence.overrun:
        limit, cost, runs = evidence.overrun.limit, evidence.overrun.cost, evidence.runs
    elif limit is not None and evidence.passing:
        n, cost, runs, _ = evidence.passing
    elif limit is not None and outcome.value is not None and outcome.value > limit:
        cost, runs = outcome.value, evidence.runs
    else:
        return None
    for run in runs:
        steps = [(run.recording.first_above(counter, limit), counter) for counter in run.measured]
        if first := min(
            [(step, counter) for step, counter in steps if step is not None], default=None
        ):
            return Passing(limit, cost, n, run, first[1], first[0])
    return Passing(limit, cost, n)
