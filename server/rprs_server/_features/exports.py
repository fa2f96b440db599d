"""Exports from the editor. A file goes beside its spec, and never over another one."""

import re
import tempfile
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.uris import to_fs_path

from rprs._model.requests import export_of, opened, reach_parts
from rprs._model.tasks import AUTOMATON_FORMATS, MONA_FORMATS, Export, Exported, RefusalError
from rprs._report.wording import export_failure
from rprs._syntax import tree
from rprs._syntax.limits import DIGITS
from rprs_server._analysis import Analysis, QueryState
from rprs_server._documents import OpenDocument
from rprs_server._markup import inert
from rprs_server._protocol import RefusedError
from rprs_server._server import Server
from rprs_server._work import CANCELLED

# For each format: what to call it, and the ending of its file.
_FORMATS = {
    "rprs": ("an rprs relation", "rprs"),
    "json": ("JSON", "json"),
    "dot": ("DOT", "dot"),
    "svg": ("SVG", "svg"),
    "tikz": ("TikZ", "tex"),
    "wmso": ("cost-WMSO for MONA", "wmso.mona"),
    "mona": ("a MONA program", "mona"),
}
_PROGRESS_DELAY_SECONDS = 0.0


def offers(
    document: OpenDocument, index: int, state: QueryState | None, has_views: bool
) -> Iterator[types.Command]:
    checked, node = document.checked, document.parsed.declarations[index].tree
    question = state.query.question if state else None
    selector: dict[str, Any] = {}
    what = "the system's transducer"
    if isinstance(node, tree.DefDeclaration | tree.RelationDeclaration):
        selector, what = {"definition": node.name.text}, f"`{node.name.text}`"
    elif state and question and opened(question).parameters:
        selector, what = {"query": state.query.name}, f"the body of `{state.query.name}`"
    elif document.parsed.declarations[index].keyword != "rule" and not (
        question and question.uses_rules
    ):
        return
    try:
        export_of(checked, "rprs", None, selector.get("definition"), selector.get("query"))
    except RefusalError:
        return
    if has_views:
        yield types.Command(
            f"Show {what}", "rprs.showTransducer", arguments=[document.uri, selector]
        )
    for format in AUTOMATON_FORMATS:
        arguments = [document.uri, {**selector, "format": format}]
        yield types.Command(
            f"Export {what} as {_FORMATS[format][0]}", "rprs.export", arguments=arguments
        )
    if state and question and reach_parts(question):
        expectation = state.query.expectation
        known = state.outcome.value if state.outcome else None
        bound = known if known is not None else (expectation.number if expectation else None) or 1
        formats = MONA_FORMATS[len(checked.system.counters) > 1 :] if bound < 10**DIGITS else ()
        for format in formats:
            title = f"Export `{state.query.name}` within {bound} as {_FORMATS[format][0]}"
            options = {"query": state.query.name, "format": format, "within": str(bound)}
            yield types.Command(title, "rprs.export", arguments=[document.uri, options])


async def build(server: Server, analysis: Analysis, options: Any) -> tuple[Export, Exported] | None:
    """Run an export in a worker, with progress. None if the user cancels it."""
    if not isinstance(options, dict) or str(options.get("format")) not in _FORMATS:
        raise RefusedError(
            f"`format` is one of {', '.join(_FORMATS)}", types.ErrorCodes.InvalidParams
        )
    within = options.get("within")
    if within is not None and not re.fullmatch("[0-9]{1,30}", str(within)):
        raise RefusedError("`within` is a natural number", types.ErrorCodes.InvalidParams)
    bound = None if within is None else int(within)
    names = (
        None if options.get(key) is None else str(options[key]) for key in ("definition", "query")
    )
    try:
        task = export_of(analysis.document.checked, options["format"], bound, *names)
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
            work.stopped if work.ending == "refused" else export_failure(task, work.stopped)
        )
    return None if work.stopped else (task, work.value)


def _save(uri: str, task: Export, content: bytes) -> Path:
    spec = to_fs_path(uri) if uri.startswith("file:") else None
    is_placed = spec is not None and Path(spec).parent.is_dir()
    folder = Path(spec).parent if spec and is_placed else Path(tempfile.mkdtemp(prefix="rprs-"))
    name = re.sub(r"[^\w-]", "_", task.name)[:40] + (
        f"-within-{task.within}" if task.within is not None else ""
    )
    stem = f"{Path(spec).stem if spec else 'untitled'}.{name}"
    for attempt in count(1):
        path = folder / f"{stem}{f'-{attempt}' * (attempt > 1)}.{_FORMATS[task.format][1]}"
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
