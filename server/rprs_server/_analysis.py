"""Schedules the work for one document, and caches it by what each answer depends on.

An answer is only ever looked up under the key of the text as it is now. So a late one cannot be
shown for newer text, and an edit that changes no key solves nothing.
"""

import asyncio
import time
from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from rprs._editing import query_states
from rprs._editing.query_states import QueryState
from rprs._editing.scheduling import (
    CheckedQuery,
    DescribeSet,
    Outcome,
    Repair,
    Solve,
    Suggest,
    Task,
    Usable,
    key_of,
    limit_task,
    repair_task,
    side_tasks,
    without_limit,
)
from rprs._editing.source import Source
from rprs._work.messages import Budget
from rprs._work.pool import Pool
from rprs_server._background import Completion, Tuning
from rprs_server._documents import OpenDocument
from rprs_server._protocol import RefusedError
from rprs_server._settings import Settings
from rprs_server._work import CANCELLED, Work

_DEBOUNCE_SECONDS = 0.02
_PAUSE_SECONDS = 0.3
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
        self.served_lenses: object = None
        """What the lenses said when the client last asked for them."""
        self._pool = pool
        self._settings = settings
        self._on_news = on_news
        self._works: dict[Hashable, Work] = {}
        self._earlier: dict[str, tuple[str, float]] = {}
        self._start_timer: asyncio.TimerHandle | None = None
        self._later_timer: asyncio.TimerHandle | None = None
        self._tunings: dict[str, Tuning] = {}
        self._completion: Completion | None = None
        # An abandoned expansion may take a while to end, and two at once would double the memory.
        self._expander = ThreadPoolExecutor(1)
        self._deferred: dict[str | None, Callable[[], None]] = {}
        """What waits for the families, by the name of its query, or by None for all."""
        self._is_closed = False

    def _key(self, task: Task) -> Hashable:
        return key_of(self.document.source, task)

    def known(self, task: Task) -> Work | None:
        return self._works.get(self._key(task))

    def known_value(self, task: Task) -> Any:
        """None if there is none yet. This starts no work."""
        work = self.known(task)
        return work.value if work else None

    def ask(
        self,
        task: Task,
        priority: float,
        affinity: Hashable = None,
        budget: Budget | None = None,
        key: Hashable = None,
    ) -> Work:
        """The work for a task on the current text, started if there is none."""
        key = key or self._key(task)
        work = self._works.pop(key, None)
        if work is None:
            system, budget = self.document.source.system, budget or self._settings.budget
            work = Work(self._pool, system, task, budget, self._news, priority, affinity)
        self._works[key], work.revision = work, self.document.revision
        return work

    def complete(self) -> None:
        """Have the large families expanded, if there are any and that is not under way."""
        if self.document.source.is_pending and not (self._completion or self._is_closed):
            self._completion = Completion(self.document.source, self._expander, self._completed)

    def _completed(self, source: Source) -> None:
        self.document.source, self._completion = source, None
        deferred, self._deferred = self._deferred, {}
        for action in deferred.values():
            action()
        self._on_news(True)

    async def whole_source(self) -> Source:
        """The source, once its families are expanded."""
        self.complete()
        if self._completion:
            await self._completion.wait()
        if self.document.source.is_pending:
            raise RefusedError("the text has changed while its families were being expanded")
        return self.document.source

    def errand(self, task: Task) -> Work:
        system = self.document.source.system
        self.errands = {work for work in self.errands if work.is_running}
        self.errands.add(work := Work(self._pool, system, task, self._settings.budget))
        return work

    def _news(self, work: Work) -> None:
        if isinstance(work.task, Solve) and work.ending not in (None, CANCELLED):
            self.solved += 1
            self.saturations += work.saturations
            self._later()
        if isinstance(work.task, Solve | DescribeSet | Usable) and (
            work.ending != CANCELLED or work in self._works.values()
        ):
            self._on_news(not work.is_running or _is_slow(work))

    def work_of(self, query: CheckedQuery) -> Work | None:
        """It may have been started for another limit than the query has now."""
        question = None if self.document.source.is_pending else query.question
        return self.known(Solve(question)) if question else None

    def _limit_task(self, query: CheckedQuery) -> Solve | None:
        work = self.work_of(query)
        return (
            limit_task(query, work.task, work.outcome) if work and work.ending == "done" else None
        )

    def _outcome(self, query: CheckedQuery, work: Work) -> Outcome:
        if isinstance(work.task, Solve) and work.task.limit == query.limit:
            return work.outcome
        task = self._limit_task(query)
        better = self.known(task) if task else None
        return better.outcome if better and better.ending == "done" else without_limit(work.outcome)

    def state(self, query: CheckedQuery) -> QueryState:
        work, is_pending = self.work_of(query), self.document.source.is_pending
        if work and not work.is_running:
            outcome = self._outcome(query, work)
            self._earlier[query.name] = query_states.headline(query, outcome), outcome.seconds
            return query_states.finished(query, outcome)
        if work:
            return query_states.running(query, self._outcome(query, work), _is_slow(work))
        is_due = self._start_timer or None in self._deferred or query.name in self._deferred
        if is_due and (query.question or is_pending):
            return query_states.running(query, Outcome(), is_slow=False)
        earlier = self._earlier.get(query.name)
        return query_states.idle(query, earlier[0] if earlier else None, is_pending)

    def states(self) -> list[QueryState]:
        return [self.state(query) for query in self.document.source.queries]

    @property
    def is_busy(self) -> bool:
        return any(work.is_running for work in self._works.values() if isinstance(work.task, Solve))

    @property
    def is_unsettled(self) -> bool:
        """Whether a query runs, or is about to."""
        works = filter(None, map(self.work_of, self.document.source.queries))
        return bool(self._start_timer or self._deferred) or any(work.is_running for work in works)

    def _repair_task(self, query: CheckedQuery) -> Suggest | None:
        work = self.work_of(query)
        if work is None or work.is_running:
            return None
        return repair_task(self.document.source, query, work.outcome)

    def _searches(self, query: CheckedQuery) -> tuple[Tuning | None, Work | None]:
        """For a constant and for resets. They start if the query calls for them."""
        work, task, budget = self.work_of(query), self._repair_task(query), self._settings.budget
        budget = budget._replace(seconds=min(budget.seconds, _REPAIR_SECONDS))
        resets = self.ask(task, _BACKGROUND_PRIORITY, budget=budget) if task else None
        if (
            work
            and work.ending == "done"
            and query.limit is not None
            and query.name not in self._tunings
        ):
            self._tunings[query.name] = Tuning(
                self._pool, self.document.source, query, work.outcome, budget, _BACKGROUND_PRIORITY
            )
        return self._tunings.get(query.name), resets

    def repairs(self, query: CheckedQuery) -> list[Repair]:
        """Those that are proven so far."""
        tuning, resets = self._searches(query)
        return [*(tuning.repairs if tuning else ()), *((resets and resets.value) or ())]

    async def await_repairs(self, query: CheckedQuery, seconds: float) -> None:
        await asyncio.gather(*[each.wait(seconds) for each in self._searches(query) if each])

    def _ask_the_rest(self) -> None:
        """All that can wait until the user pauses."""
        for query in self.document.source.queries:
            self._pass_limit(query)
            self._searches(query)
        for task in side_tasks(self.document.source):
            self.ask(task, _BACKGROUND_PRIORITY)

    def _pass_limit(self, query: CheckedQuery) -> None:
        if task := self._limit_task(query):
            self.ask(task, _UNKNOWN_PRIORITY, (self.document.uri, query.name))

    def _later(self) -> None:
        if self._later_timer:
            self._later_timer.cancel()
        loop = asyncio.get_running_loop()
        self._later_timer = loop.call_later(_PAUSE_SECONDS, self._ask_the_rest)

    def _stop_timers(self) -> None:
        for timer in (self._start_timer, self._later_timer):
            if timer:
                timer.cancel()
        self._start_timer = self._later_timer = None

    def _stop_background(self) -> None:
        for each in filter(None, (self._completion, *self._tunings.values())):
            each.cancel()
        self._completion, self._tunings, self._deferred = None, {}, {}

    def edited(self) -> None:
        """The document has a new source."""
        self._stop_timers()
        self._stop_background()
        if self._settings.analyse == "onChange":
            self.start_soon(_DEBOUNCE_SECONDS)
        self._on_news(True)

    def start_soon(self, seconds: float) -> None:
        self._stop_timers()
        self._start_timer = asyncio.get_running_loop().call_later(seconds, self.start)

    def drop_obsolete(self) -> None:
        """Stop the work that the current text does not need, and keep only good old answers."""
        queries = self.document.source.queries
        tasks: list[Task | None] = [Solve(query.question) for query in queries if query.question]
        tasks += [*map(self._repair_task, queries), *map(self._limit_task, queries)]
        tasks += side_tasks(self.document.source)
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
        if document.source.is_pending:
            self._defer(None, self.start)
            return
        edited = (
            None if document.last_edit is None else document.source.index_at(document.last_edit)
        )

        def priority(query: CheckedQuery) -> float:
            last = self._earlier.get(query.name, ("", _UNKNOWN_PRIORITY))[1]
            return _EDITED_PRIORITY if query.declaration == edited else last

        for query in sorted(document.source.queries, key=priority):
            self._solve(query, priority(query))
        self._later()
        self._on_news(False)

    def _defer(self, name: str | None, action: Callable[[], None]) -> None:
        self._deferred[name] = action
        self.complete()
        self._on_news(False)

    def _solve(self, query: CheckedQuery, priority: float, budget: Budget | None = None) -> None:
        if query.question:
            task, key = Solve(query.question, limit=query.limit), self._key(Solve(query.question))
            self.ask(task, priority, (self.document.uri, query.name), budget, key)
            self._pass_limit(query)

    def _run_named(self, name: str, factor: int) -> None:
        if query := self.document.source.query_named(name):
            self.run_again(query, factor)

    def run_again(self, query: CheckedQuery, factor: int = 1) -> None:
        """With a factor, the last time grows by it, and the memory too if that is what ran out."""
        if self.document.source.is_pending:
            self._defer(query.name, partial(self._run_named, query.name, factor))
            return
        work, budget = self.work_of(query), self._settings.budget
        if factor > 1:
            budget = work.budget if work else budget
            is_memory = work is not None and work.ending == "memory"
            budget = Budget(
                budget.seconds * factor, budget.megabytes * (factor if is_memory else 1)
            )
        if work and query.question:
            self._works.pop(self._key(Solve(query.question))).cancel()
        self._solve(query, _EDITED_PRIORITY, budget)
        self._on_news(True)

    def cancel(self, queries: list[CheckedQuery]) -> None:
        if self._start_timer:
            self.start()
        for work in filter(None, map(self.work_of, queries)):
            work.cancel()
        if self._deferred:
            waiting = [state.query for state in self.states() if state.status == "running"]
            rest = {query.name for query in waiting} - {query.name for query in queries}
            self._deferred = {name: partial(self._run_named, name, 1) for name in rest}
            self._on_news(False)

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
        self._is_closed = True
        self._stop_timers()
        self._stop_background()
        self._expander.shutdown(wait=False)
        works, self._works = self._works, {}
        for work in (*works.values(), *self.errands):
            work.cancel()
