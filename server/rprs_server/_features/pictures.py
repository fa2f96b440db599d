"""`rprs/model`: the picture of a model."""

import asyncio
import sys
from collections.abc import Callable
from typing import Any

from rprs._editing.picturing import Drawing
from rprs_server._features.view_requests import field, number, perform, refusing
from rprs_server._server import Server


async def model(ls: Server, params: Any) -> dict[str, Any]:
    analysis, format = ls.analysis(field(params, "uri")), field(params, "format")
    line = None if field(params, "line") is None else number(params, "line", 0, sys.maxsize)
    source, states = await analysis.whole_source(), analysis.states()
    with refusing():
        drawing = await asyncio.to_thread(Drawing, source, states, line)
        if format is None:
            return drawing.content()
        return {"text": (await perform(ls, source.system, drawing.task(format))).text}


HANDLERS: dict[str, Callable[..., Any]] = {"rprs/model": model}
