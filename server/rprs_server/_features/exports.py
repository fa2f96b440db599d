"""Exports and expansions. A file goes beside its spec, and never over another one."""

import asyncio
import re
import tempfile
from collections.abc import Coroutine
from itertools import count
from pathlib import Path
from typing import Any

from lsprotocol import types

from rprs._editing.exports import FORMATS, expansion, export_task, failure_message, file_ending
from rprs._editing.files import path_of
from rprs._editing.scheduling import Expand, Export, Exported, RefusalError
from rprs_server._analysis import Analysis
from rprs_server._markup import inert
from rprs_server._protocol import RefusedError
from rprs_server._server import Server
from rprs_server._work import CANCELLED

_PROGRESS_DELAY_SECONDS = 0.0
_File = tuple[str, str, str]
"""What follows the spec's name in the file's, its extension, and its text."""


async def _in_a_worker(
    server: Server, analysis: Analysis, task: Export | Expand, title: str
) -> Exported | None:
    """With progress. None if the user cancels it."""
    work = analysis.errand(task)
    progress = server.begin_progress(inert(title), work.cancel, _PROGRESS_DELAY_SECONDS)
    try:
        await work.wait()
    finally:
        work.cancel()
        progress.end()
    if work.stopped and work.ending != CANCELLED:
        raise RefusedError(
            work.stopped if work.ending == "refused" else failure_message(task, work.stopped)
        )
    exported: Exported = work.value
    return None if work.stopped else exported


async def build(server: Server, analysis: Analysis, options: Any) -> tuple[Export, Exported] | None:
    """Run an export in a worker. None if the user cancels it."""
    if not isinstance(options, dict) or str(options.get("format")) not in FORMATS:
        raise RefusedError(
            f"`format` is one of {', '.join(FORMATS)}", types.ErrorCodes.InvalidParams
        )
    within = options.get("within")
    if within is not None and not re.fullmatch("[0-9]{1,30}", str(within)):
        raise RefusedError("`within` is a natural number", types.ErrorCodes.InvalidParams)
    bound = None if within is None else int(within)
    names = (
        None if options.get(key) is None else str(options[key]) for key in ("definition", "query")
    )
    try:
        task = export_task(await analysis.whole_source(), options["format"], bound, *names)
    except RefusalError as refusal:
        raise RefusedError(str(refusal)) from None
    exported = await _in_a_worker(server, analysis, task, f"Building {task.name}")
    return None if exported is None else (task, exported)


def _save(uri: str, name: str, ending: str, text: str) -> Path:
    spec, content = path_of(uri), text.encode("utf-8", "replace")
    is_placed = spec is not None and Path(spec).parent.is_dir()
    folder = Path(spec).parent if spec and is_placed else Path(tempfile.mkdtemp(prefix="rprs-"))
    stem = f"{Path(spec).stem if spec else 'untitled'}.{name}"
    for attempt in count(1):
        path = folder / f"{stem}{f'-{attempt}' * (attempt > 1)}.{ending}"
        try:
            with path.open("xb") as file:
                file.write(content)
        except FileExistsError:
            if not (path.is_file() and path.read_bytes() == content):
                continue
        break
    return path


async def _deliver(
    server: Server, uri: str, making: Coroutine[Any, Any, _File | None]
) -> str | None:
    """The URI of the file that was written and opened. The user is told of a failure."""
    try:
        if (file := await making) is None:
            return None
        path = _save(uri, *file)
    except (RefusedError, RefusalError, OSError) as error:
        cause = error.message if isinstance(error, RefusedError) else str(error)
        server.tell(
            types.MessageType.Error, "cannot write the file: " * isinstance(error, OSError) + cause
        )
        return None
    if server.client.get("window.show_document.support"):
        server.window_show_document(types.ShowDocumentParams(path.as_uri(), take_focus=True))
    else:
        server.tell(types.MessageType.Info, f"Exported to {path}")
    return path.as_uri()


async def export(server: Server, uri: str, options: Any) -> str | None:
    analysis = server.analysis(uri)

    async def make() -> _File | None:
        built = await build(server, analysis, options)
        return (*file_ending(built[0]), built[1].text) if built else None

    return await _deliver(server, uri, make())


async def expand(server: Server, uri: str) -> str | None:
    analysis = server.analysis(uri)

    async def make() -> _File | None:
        source = await analysis.whole_source()
        made = await asyncio.to_thread(expansion, source)
        if isinstance(made, str):
            return "expanded", "rprs", made
        if analysis.document.source is not source:
            raise RefusedError("the text has changed; expand it again")
        exported = await _in_a_worker(server, analysis, made, "Expanding the program")
        return None if exported is None else ("expanded", "rprs", exported.text)

    return await _deliver(server, uri, make())
