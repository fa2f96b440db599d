"""The state of the server. Features read it; `_features/lifecycle.py` changes it."""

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
from rprs._editing.scheduling import CheckedQuery
from rprs._editing.source import Source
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


class Server(LanguageServer):
    protocol: Protocol

    def __init__(self, started: Sequence[Process]) -> None:
        super().__init__("rprs", rprs.__version__, protocol_cls=Protocol)
        self.client = Client()
        self.settings = self.first_settings = Settings()
        self.is_configured = True
        self.folders: list[str] = []
        self.analyses: dict[str, Analysis] = {}
        self.pool = Pool(_WORKERS, interactive=True, started=started)
        self.cancellers: dict[int | str, Callable[[], None]] = {}

    def analysis(self, uri: Any) -> Analysis:
        if not isinstance(uri, str) or uri not in self.analyses:
            raise RefusedError(f"the document {uri} is not open", types.ErrorCodes.InvalidParams)
        return self.analyses[uri]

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
