"""The connection, its settings and its documents, from start to end."""

import asyncio
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException

import rprs
from rprs._editing.source import warm_up
from rprs_server import _settings
from rprs_server._analysis import Analysis
from rprs_server._client import Client
from rprs_server._documents import OpenDocument
from rprs_server._features.capabilities import capabilities_for
from rprs_server._features.imports import follow_imports, watch
from rprs_server._features.publishing import Publisher
from rprs_server._server import Server, key_of

_CONFIGURATION_SECONDS = 2.0
_publishers: dict[str, Publisher] = {}


def _watch_parent(server: Server, pid: int) -> None:
    """End with the editor, even if something else holds our pipe open."""
    if sys.platform == "win32":
        import _winapi

        with suppress(OSError):
            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, pid)
            _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
            server.shutdown()
    else:

        def exists() -> bool:
            try:
                os.kill(pid, 0)
            except (OSError, OverflowError) as error:
                return isinstance(error, PermissionError)
            return True

        # An editor in another container is not to be seen from here at all.
        if exists():
            while exists():
                time.sleep(0.5)
            server.shutdown()


def initialize(ls: Server, params: types.InitializeParams) -> types.InitializeResult:
    ls.client = Client(params.capabilities, params.initialization_options)
    ls.folders = [folder.uri for folder in params.workspace_folders or ()]
    if params.root_uri and not ls.folders:
        ls.folders = [params.root_uri]
    ls.is_configured = not ls.client.get("workspace.configuration")
    ls.protocol.is_initialized = True
    _apply(ls, ls.settings, params.initialization_options)
    ls.first_settings = ls.settings
    if params.process_id and params.process_id > 0:
        threading.Thread(target=_watch_parent, args=(ls, params.process_id), daemon=True).start()
    return types.InitializeResult(
        capabilities_for(ls.client), types.ServerInfo("rprs", rprs.__version__)
    )


async def initialized(ls: Server, _: types.InitializedParams) -> None:
    # Documents wait for the settings, but not for ever. A late answer still counts.
    pulling = asyncio.ensure_future(_pull(ls))
    await asyncio.wait([pulling], timeout=_CONFIGURATION_SECONDS)
    was_waiting, ls.is_configured = not ls.is_configured, True
    for analysis in ls.analyses.values() if was_waiting else ():
        ls.begin(analysis)
    warm_up()
    await asyncio.gather(pulling, watch(ls))


def _apply(server: Server, base: _settings.Settings, data: Any) -> None:
    server.settings, complaints = _settings.updated(base, _settings.values_in(data))
    for complaint in complaints:
        server.tell(types.MessageType.Warning, complaint)
    for analysis in server.analyses.values():
        analysis.configure(server.settings)


async def _pull(server: Server) -> None:
    """A section that is pulled is whole, so what it lacks goes back to its first value."""
    if server.client.get("workspace.configuration"):
        sections = ["rprs"] + ["editor.codeLens"] * server.client.has_views
        params = types.ConfigurationParams([types.ConfigurationItem(section=s) for s in sections])
        with suppress(JsonRpcException):
            ours, lenses, *_ = *await server.workspace_configuration_async(params), None, None
            if isinstance(ours, dict):
                _apply(server, server.first_settings, ours)
            if isinstance(lenses, bool) and lenses != server.client.shows_lenses:
                server.client.shows_lenses = lenses
                if server.client.get("workspace.inlay_hint.refresh_support"):
                    server.workspace_inlay_hint_refresh(None)


async def did_change_configuration(ls: Server, params: types.DidChangeConfigurationParams) -> None:
    if _settings.values_in(params.settings):
        _apply(ls, ls.settings, params.settings)
    else:
        await _pull(ls)


def did_change_folders(ls: Server, params: types.DidChangeWorkspaceFoldersParams) -> None:
    removed = {folder.uri for folder in params.event.removed}
    ls.folders = [uri for uri in ls.folders if uri not in removed]
    ls.folders += [folder.uri for folder in params.event.added]


def did_open(ls: Server, params: types.DidOpenTextDocumentParams) -> None:
    item, key = params.text_document, key_of(params.text_document.uri)
    if (earlier := _forget(ls, key)) and earlier.uri != item.uri:
        ls.text_document_publish_diagnostics(types.PublishDiagnosticsParams(earlier.uri, []))
    document = OpenDocument(item.uri, item.version, item.text, ls.client.positions, ls.files)
    publisher = _publishers[key] = Publisher(ls, item.uri)
    ls.analyses[key] = analysis = Analysis(document, ls.pool, ls.settings, publisher.news)
    ls.pool.warm_up(2)
    ls.begin(analysis)
    publisher.news(True)
    follow_imports(ls, is_saved=True)


def did_change(ls: Server, params: types.DidChangeTextDocumentParams) -> None:
    analysis = ls.analysis(params.text_document.uri)
    analysis.document.change(params.text_document.version, params.content_changes)
    analysis.edited()
    follow_imports(ls, is_saved=False)


def did_save(ls: Server, params: types.DidSaveTextDocumentParams) -> None:
    saved = ls.analysis(params.text_document.uri)
    for analysis in ls.analyses.values():
        if analysis is saved or analysis.document.source.imports(saved.document.identity):
            ls.begin(analysis)


def _forget(server: Server, key: str) -> OpenDocument | None:
    if key not in server.analyses:
        return None
    _publishers.pop(key).close()
    analysis = server.analyses.pop(key)
    analysis.close()
    analysis.document.close()
    return analysis.document


def did_close(ls: Server, params: types.DidCloseTextDocumentParams) -> None:
    closed = _forget(ls, key_of(params.text_document.uri))
    uri = closed.uri if closed else params.text_document.uri
    ls.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))
    if closed:
        ls.pool.release(closed.source.system.digest if ls.analyses else None)
        follow_imports(ls, is_saved=True)


def cancel_progress(ls: Server, params: types.WorkDoneProgressCancelParams) -> None:
    if cancel := ls.cancellers.get(params.token):
        cancel()


def shutdown(ls: Server, _: None) -> None:
    for key in list(ls.analyses):
        _forget(ls, key)
    ls.pool.close()
    ls.protocol.is_shut_down = True


def exit_(ls: Server, _: None) -> None:
    ls.shutdown()


HANDLERS: dict[str, Callable[..., Any]] = {
    types.INITIALIZE: initialize,
    types.INITIALIZED: initialized,
    types.WORKSPACE_DID_CHANGE_CONFIGURATION: did_change_configuration,
    types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS: did_change_folders,
    types.TEXT_DOCUMENT_DID_OPEN: did_open,
    types.TEXT_DOCUMENT_DID_CHANGE: did_change,
    types.TEXT_DOCUMENT_DID_SAVE: did_save,
    types.TEXT_DOCUMENT_DID_CLOSE: did_close,
    types.WINDOW_WORK_DONE_PROGRESS_CANCEL: cancel_progress,
    types.SHUTDOWN: shutdown,
    types.EXIT: exit_,
}
