"""Solving from Python."""

import atexit
import math
import os
import unicodedata
from functools import cache

from rprs._model.sites import Sites
from rprs._model.spec import Diagnostic, Query, Spec, diagnostic_of
from rprs._model.tasks import Solve
from rprs._report.placing import model_faults, place, replay
from rprs._report.result import Result, Run
from rprs._syntax.spelling import not_found
from rprs._work.messages import Budget
from rprs._work.pool import Pool


class SpecError(ValueError):
    """The query does not exist, or an error in the spec keeps it from a verdict."""

    diagnostic: Diagnostic | None = None
    """The error, if only running the model has shown it."""
    run: Run | None = None
    """For a run-time error: a run that ends just before the step that fails."""


@cache
def _pool(_process: int) -> Pool:
    """One for each process: a forked one must not talk to its parent's workers."""
    pool = Pool(os.cpu_count() or 1)
    atexit.register(lambda: pool.close() if os.getpid() == _process else None)
    return pool


def solve(
    spec: Spec,
    name: str | Query,
    timeout: float | None = 30.0,
    *,
    memory: int = 4096,
    verdict_only: bool = False,
    no_witness: bool = False,
) -> Result:
    """Decide a query in a worker process, in `timeout` seconds (None: any) and `memory` MB."""
    if not (timeout is None or timeout > 0) or memory <= 0:
        raise ValueError("the timeout and the memory must be positive")
    if not isinstance(spec, Spec):
        raise TypeError("`solve` takes the spec that `rprs.load` or `rprs.parse` returns")
    if spec._refusal:
        raise SpecError(spec._refusal.message)
    checked, name = spec._checked, name.name if isinstance(name, Query) else name
    queries = {query.name: query for query in checked.queries}
    query = queries.get(unicodedata.normalize("NFC", name))
    if query is None or query.question is None:
        message = f"`{name}` has no verdict" if query else not_found("query", name, list(queries))
        errors = [each for each in spec.diagnostics if each.severity == "error"]
        first = (
            f" (the first error is on line {errors[0].line}: {errors[0].message})" if errors else ""
        )
        raise SpecError(message + first)
    budget = Budget(math.inf if timeout is None else timeout, memory)
    task = Solve(query.question, verdict_only, None, no_witness, query.limit)
    outcome = _pool(os.getpid()).run(checked.system, task, budget).outcome
    for fault, run in model_faults(checked, query, outcome):
        error = SpecError(
            f"`{name}` has no verdict ({checked.sources.place(fault.start)}: {fault.message})"
        )
        error.diagnostic = diagnostic_of(checked, fault)
        error.run = replay(Sites(checked, query.question), run) if run else None
        raise error
    return place(checked, query, outcome)
