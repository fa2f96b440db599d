"""One spec under one choice of constants: its jobs, and what they have found."""

import time
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import dataclass, field

from rprs._cli.jobs import Jobs
from rprs._model import coverage
from rprs._model.checker import CheckedQuery
from rprs._model.outcome import Outcome, Repair, RuleSequence
from rprs._model.requests import suggestion_for
from rprs._model.sites import Sites
from rprs._model.spec import Spec
from rprs._model.tasks import Solve
from rprs._model.tuning import Search, tunings
from rprs._report import wording
from rprs._report.placing import model_faults
from rprs._syntax.faults import Fault
from rprs._work.pool import Job


@dataclass
class Entry:
    query: CheckedQuery
    sites: Sites
    job: Job | None = None
    outcome: Outcome = field(default_factory=Outcome)
    """The latest."""
    faults: list[tuple[Fault, RuleSequence | None]] = field(default_factory=list)
    """The errors that running it has shown, and no query before it."""
    repairs: list[Repair] | None = None
    """None if none were sought."""
    why_no_more: str | None = None
    """Why the search for repairs ended early."""

    @property
    def is_blocked(self) -> bool:
        return self.job is None or bool(self.outcome.faults)

    def remember(self, outcome: Outcome) -> None:
        self.outcome = outcome

    def doing(self) -> str:
        low = self.outcome.at_least
        return f"{self.query.name}: running" + f", at least {low}" * bool(low)


class FileCheck:
    """Starts its jobs at once. Iterating `finished` waits for them."""

    def __init__(self, path: str, spec: Spec, jobs: Jobs, options: Namespace) -> None:
        self.path = path
        self.spec = spec
        self.checked = checked = spec._checked
        self._jobs = jobs
        self._options = options
        asked = [q for q in checked.queries if not options.query or q.name in options.query]
        self.entries = [Entry(query, Sites(checked, query.question)) for query in asked]
        for entry in self.entries:
            if question := entry.query.question:
                task = Solve(
                    question, options.verdict_only, None, options.no_witness, entry.query.limit
                )
                entry.job = jobs.submit(checked.system, task, on_progress=entry.remember)
        usable = None if options.query or options.is_sweep else coverage.usable_task(checked)
        self._usable = jobs.submit(checked.system, usable) if usable else None

    @property
    def constants_text(self) -> str:
        """Such as `N = 3`; empty if no constant is replaced."""
        return wording.bindings_text(tuple(self.checked.setting.constants.items()))

    def finished(self) -> Iterator[Entry]:
        seen: set[Fault] = set()
        for entry in self.entries:
            if entry.job:
                entry.outcome = self._jobs.wait(entry.job, entry.doing).outcome
                found = model_faults(self.checked, entry.query, entry.outcome)
                entry.faults = [(fault, run) for fault, run in found if fault not in seen]
                seen.update(fault for fault, _ in entry.faults)
                if self._options.suggest:
                    self._suggest(entry)
            yield entry

    def _suggest(self, entry: Entry) -> None:
        def doing() -> str:
            return f"{entry.query.name}: looking for repairs"

        def tuned(search: Search) -> Repair | None:
            try:
                asking = next(search)
                while (left := deadline - time.monotonic()) > 0:
                    job = self._jobs.submit(
                        *asking, self._jobs.budget._replace(seconds=left), priority=-1
                    )
                    asking = search.send(self._jobs.wait(job, doing).outcome)
            except StopIteration as end:
                found: Repair | None = end.value
                return found
            entry.why_no_more = f"out of time after {self._jobs.budget.seconds:g} s"
            return None

        task, deadline = (
            suggestion_for(self.checked, entry.query, entry.outcome),
            time.monotonic() + self._jobs.budget.seconds,
        )
        resets = self._jobs.submit(self.checked.system, task, priority=-1) if task else None
        searches = list(tunings(self.checked, entry.query, entry.outcome))
        if resets or searches:
            entry.repairs = [repair for repair in map(tuned, searches) if repair]
        if resets:
            found = self._jobs.wait(resets, doing).finished.value or []
            entry.repairs, entry.why_no_more = (
                [*(entry.repairs or ()), *found],
                resets.why_stopped or entry.why_no_more,
            )

    def unused(self) -> list[coverage.Unused]:
        """Once all has finished."""
        if self._usable is None:
            outcomes = {entry.query.name: entry.outcome for entry in self.entries}
            return coverage.unused_statements(self.checked, outcomes)
        usable = self._jobs.wait(self._usable, lambda: "looking for unused rules").finished.value
        return [] if usable is None else coverage.unused_rules(self.checked, usable)
