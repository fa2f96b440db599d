"""Exports from the editor. A file goes beside its spec, and never over another one."""

import re
import tempfile
from itertools import count
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.uris import to_fs_path

from rprs._editing.exports import FORMATS, export_task, failure_message, file_stem
from rprs._editing.scheduling import Export, Exported, RefusalError
from rprs_server._analysis import Analysis
from rprs_server._markup import inert
from rprs_server._protocol import RefusedError
from rprs_server._server import Server
from rprs_server._work import CANCELLED

_PROGRESS_DELAY_SECONDS = 0.0


async def build(server: Server, analysis: Analysis, options: Any) -> tuple[Export, Exported] | None:
    """Run an export in a worker, with progress. None if the user cancels it."""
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
        task = export_task(analysis.document.source, options["format"], bound, *names)
    except RefusalError as refusal:
        raise RefusedError(str(refusal)) from None
    work = analysis.errand(task)
    progress = server.begin_progress(
        inert(f"Building {task.name}"), work.cancel, _PROGRESS_DELAY_SECONDS
    )
    try:
        await work.wait()
    finally:
        work.cancel()
        progress.end()
    if work.stopped and work.ending != CANCELLED:
        raise RefusedError(
            work.stopped if work.ending == "refused" else failure_message(task, work.stopped)
        )
    return None if work.stopped else (task, work.value)


def _save(uri: str, task: Export, content: bytes) -> Path:
    spec = to_fs_path(uri) if uri.startswith("file:") else None
    is_placed = spec is not None and Path(spec).parent.is_dir()
    folder = Path(spec).parent if spec and is_placed else Path(tempfile.mkdtemp(prefix="rprs-"))
    stem = f"{Path(spec).stem if spec else 'untitled'}.{file_stem(task)}"
    for attempt in count(1):
        path = folder / f"{stem}{f'-{attempt}' * (attempt > 1)}.{FORMATS[task.format].ending}"
        try:
            with path.open("xb") as file:
                file.write(content)
        except FileExistsError:
            if not (path.is_file() and path.read_bytes() == content):
                continue
        break
    return path


async def export(server: Server, uri: str, options: Any) -> str | None:
    """The URI of the file that was written."""
    analysis = server.analysis(uri)
    try:
        built = await build(server, analysis, options)
        if built is None:
            return None
        path = _save(uri, built[0], built[1].text.encode("utf-8", "replace"))
    except (RefusedError, OSError) as error:
        cause = (
            error.message
            if isinstance(error, RefusedError)
            else f"cannot write the export: {error}"
        )
        server.tell(types.MessageType.Error, cause)
        return None
    if server.client.get("window.show_document.support"):
        server.window_show_document(types.ShowDocumentParams(path.as_uri(), take_focus=True))
    else:
        server.tell(types.MessageType.Info, f"Exported to {path}")
    return path.as_uri()
