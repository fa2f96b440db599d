"""`rprs/plot`: each query's value against a constant."""

import asyncio
from collections.abc import Callable
from typing import Any

from rprs._editing import sweeps
from rprs._editing.source import Source
from rprs_server._features.view_requests import field, number, refusing
from rprs_server._markup import inert
from rprs_server._server import Server
from rprs_server._work import Work

_MOST_VALUES = 200
_LARGEST = 10**30 - 1
_VALUES_AT_ONCE = 4
_PRIORITY = 1e6
_PROGRESS_DELAY_SECONDS = 0.25


async def _row(ls: Server, source: Source, name: str, value: int) -> dict[str, Any]:
    checked = await asyncio.to_thread(sweeps.variant, source, name, value)
    works = [
        Work(ls.pool, checked.system, task, ls.settings.budget, priority=_PRIORITY)
        if task
        else None
        for task in map(sweeps.task_of, checked.queries)
    ]
    try:
        for work in filter(None, works):
            await work.wait()
    finally:
        for work in filter(None, works):
            work.cancel()
    points = [
        sweeps.point(checked, query, work.outcome if work else None)
        for query, work in zip(checked.queries, works, strict=True)
    ]
    return {"at": str(value), "queries": points}


async def plot(ls: Server, params: Any) -> dict[str, Any]:
    source, name = ls.analysis(field(params, "uri")).document.source, str(field(params, "constant"))
    with refusing():
        current = sweeps.value_of(source, name)
    rows: dict[int, dict[str, Any]] = {}
    values = range(0)
    if field(params, "low") is not None:
        low = number(params, "low", -_LARGEST, _LARGEST)
        values = range(low, number(params, "high", low, low + _MOST_VALUES - 1) + 1)
    pending = iter(values)

    async def lane() -> None:
        for value in pending:
            rows[value] = await _row(ls, source, name, value)
            progress.report(f"{len(rows)} of {len(values)} values")

    def cancel() -> None:
        for each in lanes:
            each.cancel()

    lanes = [asyncio.ensure_future(lane()) for _ in range(_VALUES_AT_ONCE)]
    progress = ls.begin_progress(inert(f"Plotting {name}"), cancel, _PROGRESS_DELAY_SECONDS)
    try:
        await asyncio.wait(lanes)
    finally:
        cancel()
        progress.end()
    for each in lanes:
        if not each.cancelled():
            each.result()
    return {"constant": name, "current": str(current), "rows": [rows[v] for v in sorted(rows)]}


HANDLERS: dict[str, Callable[..., Any]] = {"rprs/plot": plot}
