"""Hovers. What must be computed is asked of a worker, and waited for only a moment."""

from collections.abc import Callable
from typing import Any

from lsprotocol import types

from rprs._editing.hovers import HoverContext, hover_at
from rprs._editing.scheduling import Answer, Task
from rprs_server._analysis import HOVER_PRIORITY
from rprs_server._server import Server

_PATIENCE_WHEN_IDLE = 0.4
_PATIENCE_WHEN_BUSY = 0.015


async def hover(ls: Server, params: types.HoverParams) -> types.Hover | None:
    analysis, client = ls.analysis(params.text_document.uri), ls.client
    source, offset = ls.cursor(params)
    revision = analysis.document.revision

    async def ask(task: Task) -> Answer:
        # The task is of `source`, and must not run on the system of a newer text.
        if analysis.document.source is not source or source.is_pending:
            return Answer(None, is_running=True)
        is_busy = any(each.is_busy for each in ls.analyses.values())
        work = analysis.ask(task, HOVER_PRIORITY)
        await work.wait(_PATIENCE_WHEN_BUSY if is_busy else _PATIENCE_WHEN_IDLE)
        return work.answer

    context = HoverContext(ask, analysis.state, client.reads_markdown, client.has_views)
    found = await hover_at(source, offset, context)
    if found is None or analysis.document.revision != revision:
        return None
    kind = types.MarkupKind.Markdown if found.page.markdown else types.MarkupKind.PlainText
    content = types.MarkupContent(kind, found.page.text)
    return types.Hover(content, client.positions.range(found.place))


HANDLERS: dict[str, Callable[..., Any]] = {types.TEXT_DOCUMENT_HOVER: hover}
