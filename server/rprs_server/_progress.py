"""Work-done progress, for work that outlasts a moment."""

import asyncio
import uuid
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer


class Progress:
    """Appears after a delay, under a token of its own, unless it has ended by then."""

    def __init__(
        self,
        server: LanguageServer,
        cancellers: dict[int | str, Callable[[], None]],
        title: str,
        cancel: Callable[[], None],
        delay: float | None,
    ) -> None:
        """With no delay, it never appears: the client cannot show it."""
        self._server = server
        self._cancellers = cancellers
        self._title = title
        self._token = str(uuid.uuid4())
        self._message: str | None = None
        self._has_begun = self._has_ended = False
        cancellers[self._token] = cancel
        if delay is not None:
            asyncio.get_running_loop().call_later(delay, self._create)

    def _create(self) -> None:
        if not self._has_ended:
            params = types.WorkDoneProgressCreateParams(self._token)
            self._server.window_work_done_progress_create(params).add_done_callback(self._begin)

    def _begin(self, created: Future[Any]) -> None:
        if not created.cancelled() and not created.exception():
            self._has_begun = True
            self._send(
                types.WorkDoneProgressBegin(self._title, cancellable=True, message=self._message)
            )
            if self._has_ended:
                self._send(types.WorkDoneProgressEnd())

    def _send(self, value: object) -> None:
        if self._has_begun:
            self._server.progress(types.ProgressParams(self._token, value))

    def report(self, message: str) -> None:
        if message != self._message:
            self._message = message
            self._send(types.WorkDoneProgressReport(cancellable=True, message=message))

    def end(self) -> None:
        self._has_ended = True
        self._cancellers.pop(self._token, None)
        self._send(types.WorkDoneProgressEnd())
