"""Pushes a document's news to the client: diagnostics, refreshes, status and progress."""

import asyncio

from lsprotocol import types

from rprs_server._features.diagnostics import diagnostics_of
from rprs_server._features.inline import lens_labels
from rprs_server._features.views import STATUS, status_of
from rprs_server._markup import inert
from rprs_server._progress import Progress
from rprs_server._server import Server

# News that arrives within this time, such as a burst of keystrokes, goes out once.
_GATHER_SECONDS = 0.003
_PROGRESS_DELAY_SECONDS = 0.25
# VS Code drops a refresh of the lenses if the editor loses the focus just after it.
_REMINDER_SECONDS = (0.7, 1.5, 3.0)


class Publisher:
    def __init__(self, server: Server, uri: str) -> None:
        self._server = server
        self._uri = uri
        self._timer: asyncio.TimerHandle | None = None
        self._has_diagnostics = self._is_closed = False
        self._labels: list[tuple[str, str, bool]] = []
        self._reminders: list[asyncio.TimerHandle] = []
        self._revision = 0
        self._progress: Progress | None = None

    def news(self, has_diagnostics: bool) -> None:
        self._has_diagnostics |= has_diagnostics
        if self._timer is None and not self._is_closed:
            self._timer = asyncio.get_running_loop().call_later(_GATHER_SECONDS, self._publish)

    def _publish(self) -> None:
        server, client, self._timer = self._server, self._server.client, None
        analysis = server.analysis(self._uri)
        document = analysis.document
        analysis.complete()
        if self._has_diagnostics:
            self._has_diagnostics = False
            found = diagnostics_of(analysis, client)
            version = (
                document.version
                if client.get("text_document.publish_diagnostics.version_support")
                else None
            )
            server.text_document_publish_diagnostics(
                types.PublishDiagnosticsParams(self._uri, found, version)
            )
        is_edited, self._revision = self._revision != document.revision, document.revision
        if is_edited:
            analysis.drop_obsolete()
        states = analysis.states()
        labels = lens_labels(states)
        if client.has_views:
            server.protocol.notify(STATUS, status_of(analysis, client))
        if labels != self._labels:
            self._labels = labels
            if client.get("workspace.inlay_hint.refresh_support"):
                server.workspace_inlay_hint_refresh(None)
            if client.get("workspace.code_lens.refresh_support"):
                server.workspace_code_lens_refresh(None)
        if client.get("workspace.code_lens.refresh_support"):
            self._stop_reminders()
            later = asyncio.get_running_loop().call_later
            self._reminders = [later(seconds, self._remind) for seconds in _REMINDER_SECONDS]

        running = [state for state in states if state.status == "running"]
        if not running:
            self._end_progress()
            return
        self._progress = self._progress or server.begin_progress(
            "Checking queries",
            lambda: analysis.cancel(document.source.queries),
            _PROGRESS_DELAY_SECONDS,
        )
        first = f"{running[0].query.name}: {running[0].label}"
        self._progress.report(inert(f"{len(states) - len(running)} of {len(states)} done; {first}"))

    def _remind(self) -> None:
        if self._server.analysis(self._uri).served_lenses not in (None, self._labels):
            self._server.workspace_code_lens_refresh(None)

    def _stop_reminders(self) -> None:
        for reminder in self._reminders:
            reminder.cancel()

    def _end_progress(self) -> None:
        if self._progress:
            self._progress.end()
            self._progress = None

    def close(self) -> None:
        self._is_closed = True
        self._stop_reminders()
        self._end_progress()
        if self._timer:
            self._timer.cancel()
