"""The tasks that a source needs, and what their answers depend on. The caller runs them.

This module also hands on the model's types that a scheduler must name.
"""

from collections.abc import Awaitable, Callable, Hashable
from typing import Any, NamedTuple

from rprs._editing.source import Source
from rprs._model.checker import CheckedQuery
from rprs._model.emptiness import universal_domains
from rprs._model.outcome import Outcome, Repair
from rprs._model.requests import suggestion_for
from rprs._model.tasks import DescribeSet, Export, Exported, RefusalError, Solve, Suggest, Task
from rprs._model.terms import System

__all__ = [
    "Answer",
    "Ask",
    "CheckedQuery",
    "DescribeSet",
    "Export",
    "Exported",
    "Outcome",
    "RefusalError",
    "Repair",
    "Solve",
    "Suggest",
    "System",
    "Task",
    "doubtful_sets",
    "key_of",
    "repair_task",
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
        return system.key_for(task.question), task.sample
    return system.alphabet_digest if isinstance(task, DescribeSet) else system.digest, task


def repair_task(source: Source, query: CheckedQuery, outcome: Outcome) -> Suggest | None:
    """The search for repairs, if the outcome calls for one."""
    return suggestion_for(source.checked, query, outcome)


def doubtful_sets(source: Source) -> list[DescribeSet]:
    """A task for each domain of a `forall` whose form does not show whether it is empty."""
    domains = universal_domains(source.checked)
    return [DescribeSet(domain.language) for domain in domains if domain.is_empty is None]
