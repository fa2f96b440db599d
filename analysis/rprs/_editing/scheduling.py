"""The tasks that a source needs, and what their answers depend on. The caller runs them.

This module also hands on the model's types that a scheduler must name.
"""

from collections.abc import Awaitable, Callable, Hashable, Iterator
from copy import copy
from dataclasses import replace
from typing import Any, NamedTuple

from rprs._editing.source import Source
from rprs._model.checker import CheckedQuery
from rprs._model.coverage import usable_task
from rprs._model.emptiness import universal_domains
from rprs._model.outcome import Outcome, Repair
from rprs._model.requests import suggestion_for
from rprs._model.tasks import (
    DescribeSet,
    Expand,
    Export,
    Exported,
    RefusalError,
    Solve,
    Suggest,
    Task,
    Usable,
)
from rprs._model.terms import System
from rprs._model.tuning import Search, tunings

__all__ = [
    "Answer",
    "Ask",
    "CheckedQuery",
    "DescribeSet",
    "Expand",
    "Export",
    "Exported",
    "Outcome",
    "RefusalError",
    "Repair",
    "Search",
    "Solve",
    "Suggest",
    "System",
    "Task",
    "Usable",
    "constant_searches",
    "key_of",
    "limit_task",
    "repair_task",
    "side_tasks",
    "without_limit",
]


class Answer(NamedTuple):
    """How far a task has got."""

    value: Any
    """The latest, of the type that the task names; None if there is none."""
    is_running: bool = False
    stopped: str | None = None
    """Why it ended early."""


Ask = Callable[[Task], Awaitable[Answer]]
"""Runs a task on the source's system, and waits as long as the caller sees fit."""


def key_of(source: Source, task: Task) -> Hashable:
    """Tasks with equal keys have the same answer, in any version of the text."""
    system = source.system
    if isinstance(task, Solve):
        options = task.sample, task.limit, task.verdict_only, task.no_witness
        return system.key_for(task.question), options
    return system.alphabet_digest if isinstance(task, DescribeSet) else system.digest, task


def limit_task(query: CheckedQuery, solved: Task, outcome: Outcome) -> Solve | None:
    """A limit changes only the witness of `unbounded`, so only that is solved again for another."""
    if not isinstance(solved, Solve) or query.limit in (None, solved.limit):
        return None
    return replace(solved, limit=query.limit) if outcome.verdict == "unbounded" else None


def without_limit(outcome: Outcome) -> Outcome:
    """What stands of an outcome whatever limit it was solved for."""
    evidence = outcome.evidence
    return replace(outcome, evidence=replace(evidence, passing=None)) if evidence else outcome


def repair_task(source: Source, query: CheckedQuery, outcome: Outcome) -> Suggest | None:
    """The search for resets, if the outcome calls for one."""
    return suggestion_for(source.checked, query, outcome)


def constant_searches(
    source: Source, query: CheckedQuery, outcome: Outcome, keep_going: Callable[[], None]
) -> Iterator[Search]:
    """The searches for a constant's value. Each step checks the text again, which may take long
    unless `keep_going` raises.
    """
    checked = copy(source.checked)
    checked.setting = checked.setting._replace(keep_going=keep_going)
    return tunings(checked, query, outcome)


def side_tasks(source: Source) -> list[Task]:
    """For diagnostics beside the verdicts: doubtful domains, and the rules that runs can use."""
    if source.is_pending:
        return []
    domains = universal_domains(source.checked)
    doubtful = [DescribeSet(domain.language) for domain in domains if domain.is_empty is None]
    return [*doubtful, *filter(None, [usable_task(source.checked)])]
