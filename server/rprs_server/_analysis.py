"""Schedules the work for one document, and caches it by what each answer depends on.

An answer is only ever looked up under the key of the text as it is now. So a late one cannot be
shown for newer text, and an edit that changes no key solves nothing.
"""

import asyncio
import time
from collections.abc import Callable, Hashable
from typing import Any

from rprs._editing import query_states
from rprs._editing.query_states import QueryState
from rprs._editing.scheduling import (
    CheckedQuery,
    DescribeSet,
    Outcome,
    Solve,
    Suggest,
    Task,
    doubtful_sets,
    key_of,
    repair_task,
)
from rprs._work.messages import Budget
from rprs._work.pool import Pool
from rprs_server._documents import OpenDocument
from rprs_server._settings import Settings
from rprs_server._work import CANCELLED, Work

_DEBOUNCE_SECONDS = 0.05
_REPAIR_DELAY_SECONDS = 0.3
_REPAIR_SECONDS = 10.0
_OLD_ANSWERS_KEPT = 64
_WITNESS_PATIENCE_SECONDS = 2.0
# The order of jobs; queries stand at their last known seconds.
HOVER_PRIORITY, _EDITED_PRIORITY, _UNKNOWN_PRIORITY, _BACKGROUND_PRIORITY = -2.0, -1.0, 0.05, 1e9


def _is_slow(work: Work) -> bool:
    return time.monotonic() - work.began > _WITNESS_PATIENCE_SECONDS


class Analysis:
    def __init__(
        self,
        document: OpenDocument,
        pool: Pool,
        settings: Settings,
        on_news: Callable[[bool], None],
    ) -> None:
        """`on_news` is told whether diagnostics may have changed."""
        self.document = document
        self.solved = self.saturations = 0
        self.errands: set[Work] = set()
        """Exports and the like, which outlive edits but not the document."""
        self._pool = pool
        self._settings = settings
        self._on_news = on_news
        self._works: dict[Hashable, Work] = {}
        self._earlier: dict[str, tuple[str, float]] = {}
        self._start_timer: asyncio.TimerHandle | None = None
        self._repair_timer: asyncio.TimerHandle | None = None

    def _key(self, task: Task) -> Hashable:
        return key_of(self.document.source, task)

    def known(self, task: Task) -> Work | None:
        return self._works.get(self._key(task))

    def known_value(self, task: Task) -> Any:
        """None if there is none yet. This starts no work."""
        work = self.known(task)
        return work.value if work else None

    def ask(
        self, task: Task, priority: float, affinity: Hashable = None, budget: Budget | None = None
    ) -> Work:
        """The work for a task on the current text, started if there is none."""
        key = self._key(task)
        work = self._works.pop(key, None)
        if work is None:
            system, budget = self.document.source.system, budget or self._settings.budget
            work = Work(self._pool, system, task, budget, self._news, priority, affinity)
        self._works[key], work.revision = work, self.document.revision
        return work

    def errand(self, task: Task) -> Work:
        system = self.document.source.system
        self.errands = {work for work in self.errands if work.is_running}
        self.errands.add(work := Work(self._pool, system, task, self._settings.budget))
        return work

    def _news(self, work: Work) -> None:
        if isinstance(work.task, Solve) and work.ending not in (None, CANCELLED):
            self.solved += 1
            self.saturations += work.saturations
            self._later_repairs()
        if isinstance(work.task, Solve | DescribeSet) and (
            work.ending != CANCELLED or work in self._works.values()
        ):
            self._on_news(not work.is_running or _is_slow(work))

    def work_of(self, query: CheckedQuery) -> Work | None:
        return self.known(Solve(query.question)) if query.question else None

    def state(self, query: CheckedQuery) -> QueryState:
        work = self.work_of(query)
        if work and not work.is_running:
            outcome = work.outcome
            self._earlier[query.name] = query_states.headline(outcome), outcome.seconds
            return query_states.finished(query, outcome)
        if work:
            return query_states.running(query, work.outcome, _is_slow(work))
        if query.question and self._start_timer:
            return query_states.running(query, Outcome(), is_slow=False)
        earlier = self._earlier.get(query.name)
        return query_states.idle(query, earlier[0] if earlier else None)

    def states(self) -> list[QueryState]:
        return [self.state(query) for query in self.document.source.queries]

    @property
    def is_busy(self) -> bool:
        return any(work.is_running for work in self._works.values() if isinstance(work.task, Solve))

    def _repair_task(self, query: CheckedQuery) -> Suggest | None:
        work = self.work_of(query)
        if work is None or work.is_running:
            return None
        return repair_task(self.document.source, query, work.outcome)

    def repairs(self, query: CheckedQuery) -> Work | None:
        task, budget = self._repair_task(query), self._settings.budget
        budget = budget._replace(seconds=min(budget.seconds, _REPAIR_SECONDS))
        return self.ask(task, _BACKGROUND_PRIORITY, budget=budget) if task else None

    def _later_repairs(self) -> None:
        if self._repair_timer:
            self._repair_timer.cancel()
        self._repair_timer = asyncio.get_running_loop().call_later(
            _REPAIR_DELAY_SECONDS, lambda: [self.repairs(q) for q in self.document.source.queries]
        )

    def _stop_timers(self) -> None:
        for timer in (self._start_timer, self._repair_timer):
            if timer:
                timer.cancel()
        self._start_timer = self._repair_timer = None

    def edited(self) -> None:
        self._stop_timers()
        if self._settings.analyse == "onChange":
            self.start_soon(_DEBOUNCE_SECONDS)

    def start_soon(self, seconds: float) -> None:
        self._stop_timers()
        self._start_timer = asyncio.get_running_loop().call_later(seconds, self.start)

    def drop_obsolete(self) -> None:
        """Stop the work that the current text does not need, and keep only good old answers."""
        queries = self.document.source.queries
        tasks: list[Task | None] = [Solve(query.question) for query in queries if query.question]
        tasks += [*map(self._repair_task, queries), *doubtful_sets(self.document.source)]
        wanted = {self._key(task) for task in tasks if task}
        revision = self.document.revision
        old = [
            key
            for key, work in self._works.items()
            if key not in wanted and work.revision < revision
        ]
        for age, key in enumerate(reversed(old)):
            if age >= _OLD_ANSWERS_KEPT or self._works[key].ending != "done":
                self._works.pop(key).cancel()
        names = {query.name for query in queries}
        self._earlier = {name: last for name, last in self._earlier.items() if name in names}

    def start(self) -> None:
        """Solve every query that has no answer, the edited one and the cheap ones first."""
        self._stop_timers()
        self.drop_obsolete()
        document = self.document
        edited = (
            None if document.last_edit is None else document.source.index_at(document.last_edit)
        )

        def priority(query: CheckedQuery) -> float:
            last = self._earlier.get(query.name, ("", _UNKNOWN_PRIORITY))[1]
            return _EDITED_PRIORITY if query.declaration == edited else last

        for query in sorted(document.source.queries, key=priority):
            self._solve(query, priority(query))
        for task in doubtful_sets(self.document.source):
            self.ask(task, _BACKGROUND_PRIORITY)
        self._later_repairs()
        self._on_news(False)

    def _solve(self, query: CheckedQuery, priority: float, budget: Budget | None = None) -> None:
        if query.question:
            self.ask(Solve(query.question), priority, (self.document.uri, query.name), budget)

    def run_again(self, query: CheckedQuery, factor: int = 1) -> None:
        """With a factor, the last time grows by it, and the memory too if that is what ran out."""
        work, budget = self.work_of(query), self._settings.budget
        if factor > 1:
            budget = work.budget if work else budget
            is_memory = work is not None and work.ending == "memory"
            budget = Budget(
                budget.seconds * factor, budget.megabytes * (factor if is_memory else 1)
            )
        if work:
            self._works.pop(self._key(work.task)).cancel()
        self._solve(query, _EDITED_PRIORITY, budget)
        self._on_news(True)

    def cancel(self, queries: list[CheckedQuery]) -> None:
        if self._start_timer:
            self.start()
        for work in filter(None, map(self.work_of, queries)):
            work.cancel()

    def configure(self, settings: Settings) -> None:
        """What ran, or ran out, under another budget starts again."""
        old, self._settings = self._settings, settings
        if settings.budget != old.budget:
            unsettled = [
                q
                for q in self.document.source.queries
                if (w := self.work_of(q)) and w.ending != "done"
            ]
            for query in unsettled:
                self.run_again(query)
            for key, work in list(self._works.items()):
                if work.stopped and work.budget != settings.budget:
                    del self._works[key]
        if settings.analyse == "onChange" and old.analyse != "onChange":
            self.start()

    def close(self) -> None:
        self._stop_timers()
        works, self._works = self._works, {}
        for work in (*works.values(), *self.errands):
            work.cancel()
