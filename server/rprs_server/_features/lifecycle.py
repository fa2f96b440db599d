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
from rprs_server._features.publishing import Publisher
from rprs_server._server import Server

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
        _begin(ls, analysis)
    warm_up()
    await pulling


def _apply(server: Server, base: _settings.Settings, data: Any) -> None:
    server.settings, complaints = _settings.updated(base, _settings.values_in(data))
    for complaint in complaints:
        server.tell(types.MessageType.Warning, complaint)
    for analysis in server.analyses.values():
        analysis.configure(server.settings)


async def _pull(server: Server) -> None:
    """A section that is pulled is whole, so what it lacks goes back to its first value."""
    if server.client.get("workspace.configuration"):
        params = types.ConfigurationParams([types.ConfigurationItem(section="rprs")])
        with suppress(JsonRpcException):
            for section in await server.workspace_configuration_async(params) or ():
                if isinstance(section, dict):
                    _apply(server, server.first_settings, section)


async def did_change_configuration(ls: Server, params: types.DidChangeConfigurationParams) -> None:
    if _settings.values_in(params.settings):
        _apply(ls, ls.settings, params.settings)
    else:
        await _pull(ls)


def did_change_folders(ls: Server, params: types.DidChangeWorkspaceFoldersParams) -> None:
    removed = {folder.uri for folder in params.event.removed}
    ls.folders = [uri for uri in ls.folders if uri not in removed]
    ls.folders += [folder.uri for folder in params.event.added]


def _begin(server: Server, analysis: Analysis) -> None:
    if server.is_configured and server.settings.analyse != "onRequest":
        analysis.start_soon(0)


def did_open(ls: Server, params: types.DidOpenTextDocumentParams) -> None:
    item = params.text_document
    _forget(ls, item.uri)
    document = OpenDocument(item.uri, item.version, item.text, ls.client.positions)
    publisher = _publishers[item.uri] = Publisher(ls, item.uri)
    ls.analyses[item.uri] = analysis = Analysis(document, ls.pool, ls.settings, publisher.news)
    ls.pool.warm_up(2)
    _begin(ls, analysis)
    publisher.news(True)


def did_change(ls: Server, params: types.DidChangeTextDocumentParams) -> None:
    analysis = ls.analysis(params.text_document.uri)
    analysis.document.change(params.text_document.version, params.content_changes)
    analysis.edited()
    _publishers[params.text_document.uri].news(True)


def did_save(ls: Server, params: types.DidSaveTextDocumentParams) -> None:
    _begin(ls, ls.analysis(params.text_document.uri))


def _forget(server: Server, uri: str) -> None:
    if uri in server.analyses:
        _publishers.pop(uri).close()
        server.analyses.pop(uri).close()


def did_close(ls: Server, params: types.DidCloseTextDocumentParams) -> None:
    closed = ls.analyses.get(params.text_document.uri)
    _forget(ls, params.text_document.uri)
    ls.text_document_publish_diagnostics(
        types.PublishDiagnosticsParams(params.text_document.uri, [])
    )
    if closed:
        ls.pool.release(closed.document.source.system.digest if ls.analyses else None)


def cancel_progress(ls: Server, params: types.WorkDoneProgressCancelParams) -> None:
    if cancel := ls.cancellers.get(params.token):
        cancel()


def shutdown(ls: Server, _: None) -> None:
    for uri in list(ls.analyses):
        _forget(ls, uri)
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
