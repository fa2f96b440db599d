"""The state of the server. Features read it; `_features/lifecycle.py` changes it."""

import asyncio
import os
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, BinaryIO, NoReturn

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInternalError
from pygls.lsp.server import LanguageServer

import rprs
from rprs._editing.files import Files, path_of
from rprs._editing.navigation import is_shared
from rprs._editing.scheduling import CheckedQuery
from rprs._editing.source import Source
from rprs._editing.workspace import closed_importers
from rprs._work.launch import Process
from rprs._work.pool import Pool
from rprs_server._analysis import Analysis
from rprs_server._client import Client
from rprs_server._documents import OpenDocument
from rprs_server._markup import inert
from rprs_server._progress import Progress
from rprs_server._protocol import Protocol, RefusedError
from rprs_server._settings import Settings

_WORKERS = 3


def key_of(uri: str) -> str:
    """Equal for all spellings of a document's URI."""
    path = path_of(uri)
    return uri if path is None or "?" in uri or "#" in uri else path


class Server(LanguageServer):
    protocol: Protocol

    def __init__(self, started: Sequence[Process]) -> None:
        super().__init__("rprs", rprs.__version__, protocol_cls=Protocol)
        self.client = Client()
        self.settings = self.first_settings = Settings()
        self.is_configured = True
        self.folders: list[str] = []
        self.analyses: dict[str, Analysis] = {}
        """By `key_of` their URIs."""
        self.files = Files()
        self.pool = Pool(_WORKERS, interactive=True, started=started)
        self.cancellers: dict[int | str, Callable[[], None]] = {}

    def analysis(self, uri: Any) -> Analysis:
        if not isinstance(uri, str) or key_of(uri) not in self.analyses:
            raise RefusedError(f"the document {uri} is not open", types.ErrorCodes.InvalidParams)
        return self.analyses[key_of(uri)]

    def begin(self, analysis: Analysis) -> None:
        """Solve the queries of a document that has been opened or saved, if the settings say so."""
        if self.is_configured and self.settings.analyse != "onRequest":
            analysis.start_soon(0)

    def source(self, uri: str) -> Source:
        """Of an open document, or else from the disk."""
        path = None if key_of(uri) in self.analyses else path_of(uri)
        reading = self.files.read(path) if path else None
        if reading and isinstance(reading.text, str):
            return Source(reading.uri, reading.text, files=self.files)
        return self.analysis(uri).document.source

    @property
    def folder_paths(self) -> list[str]:
        return list(filter(None, map(path_of, self.folders)))

    async def neighbours(self, source: Source, offset: int) -> list[Source]:
        """The specs that may share the name at an offset: the open ones, and the importers in the
        workspace.
        """
        if source.path is None or not is_shared(source, offset):
            return []

        def revisions() -> list[tuple[OpenDocument, int]]:
            return [(each.document, each.document.revision) for each in self.analyses.values()]

        before = revisions()
        found = (own for path in self.folder_paths for own in closed_importers(path, self.files))
        closed = await asyncio.to_thread(list, found)
        if revisions() != before:
            raise RefusedError("the text has changed", types.LSPErrorCodes.ContentModified)
        return [document.source for document, _ in before] + closed

    def document(self, params: Any) -> OpenDocument:
        return self.analysis(params.text_document.uri).document

    def cursor(self, params: Any) -> tuple[Source, int]:
        """The source and the offset that a request about a position means."""
        document = self.document(params)
        return document.source, document.offset(params.position)

    def query(self, uri: Any, name: Any) -> tuple[Analysis, CheckedQuery]:
        analysis = self.analysis(uri)
        query = analysis.document.source.query_named(name)
        if query is None:
            raise RefusedError(f"there is no query `{name}`", types.ErrorCodes.InvalidParams)
        return analysis, query

    def begin_progress(self, title: str, cancel: Callable[[], None], delay: float) -> Progress:
        can_show = self.client.get("window.work_done_progress")
        return Progress(self, self.cancellers, title, cancel, delay if can_show else None)

    def tell(self, kind: types.MessageType, message: str) -> None:
        # VS Code makes a link of `[text](target)` in a message.
        text = inert(message).replace("](", "]\u200b(")
        self.window_show_message(types.ShowMessageParams(kind, text))

    def report_server_error(self, error: Exception, source: Any) -> None:
        """The client already has its answer, so only a fault of ours is worth a log entry."""
        if isinstance(error, JsonRpcInternalError) or not isinstance(error, JsonRpcException):
            traceback.print_exc()

    def shutdown(self) -> NoReturn:
        """End the process. pygls would wait for its thread that reads standard input."""
        self.pool.close()
        with suppress(OSError):
            sys.stderr.flush()
        os._exit(0 if self.protocol.is_shut_down else 1)

    def serve(self, output: BinaryIO) -> NoReturn:
        self.start_io(sys.stdin.buffer, output)
        self.shutdown()
