"""Drives the real server process through pytest-lsp, as an editor would."""

import asyncio
import copy
import re
import sys
import time

import attrs
import pytest_lsp
from lsprotocol import types
from pygls.protocol import default_converter

from tests.support.harness import workers_of

SERVER = [sys.executable, "-m", "rprs_server", "--stdio"]
URI = "file:///project/model.rprs"
CURSOR = "‸"
DEADLINE = 60
CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}
PROFILES = ["visual_studio_code", "neovim", "emacs"]

DRONE = """\
symbols back leg pad base
counters battery
rule fly:  back leg -> back [inc battery 2]
rule pass: back pad -> back
query home: reach back base from back (leg{0,3} pad)* base
"""


def _client():
    client = pytest_lsp.make_test_lsp_client()
    client.refreshes, client.edits, client.published = [], [], []
    for method in (types.WORKSPACE_INLAY_HINT_REFRESH, types.WORKSPACE_CODE_LENS_REFRESH):
        client.feature(method)(lambda _, method=method: client.refreshes.append(method))

    @client.feature(types.WORKSPACE_APPLY_EDIT)
    def apply_edit(params):
        client.edits.append(params.edit)
        return types.ApplyWorkspaceEditResult(True)

    client.registrations = []

    @client.feature(types.CLIENT_REGISTER_CAPABILITY)
    def register(params):
        client.registrations += params.registrations

    features = client.protocol.fm.features
    record = features[types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS]
    features[types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS] = lambda p: (
        client.published.append(p),
        record(p),
    )
    return client


def capabilities(profile):
    """A profile of pytest-lsp's, or a capabilities object as JSON."""
    if isinstance(profile, str):
        return pytest_lsp.client_capabilities(profile)
    return default_converter().structure(profile, types.ClientCapabilities)


def plain(value):
    """The answer to a custom request, as dictionaries and lists."""
    if hasattr(value, "_asdict"):
        return {key: plain(each) for key, each in value._asdict().items()}
    if attrs.has(type(value)):
        return attrs.asdict(value)
    return [plain(each) for each in value] if isinstance(value, list) else value


async def until(probe):
    """Wait for a condition, perhaps a coroutine. The deadline keeps a failure from hanging."""
    deadline = time.monotonic() + DEADLINE
    while True:
        result = probe()
        if result := await result if asyncio.iscoroutine(result) else result:
            return result
        assert time.monotonic() < deadline
        await asyncio.sleep(0.01)


class Editor:
    """One document, whose text is kept here too, so that positions are computed independently."""

    @classmethod
    async def start(cls, profile="neovim", root=None, options=None, **settings):
        editor = cls()
        editor.client = _client()
        editor.client.set_configuration(settings, section="rprs")
        await editor.client.start_io(*SERVER)
        params = types.InitializeParams(
            capabilities(profile), root_uri=root, initialization_options=options
        )
        editor.offered = (await editor.client.initialize_session(params)).capabilities
        editor.codec, editor.unit = CODECS[editor.offered.position_encoding]
        editor.pid = editor.client._server.pid
        return editor

    async def stop(self):
        if self.client._server.returncode is None:
            await asyncio.wait_for(self.client.shutdown_session(), DEADLINE)
        await self.client.stop()

    @property
    def workers(self):
        return workers_of(self.pid)

    @property
    def id(self):
        return types.TextDocumentIdentifier(self.uri)

    def open(self, text, uri=URI):
        """The text may mark the cursor."""
        self.cursor, self.text = max(text.find(CURSOR), 0), text.replace(CURSOR, "")
        self.uri, self.version = uri, 1
        item = types.TextDocumentItem(uri, "rprs", 1, self.text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def beside(self, text, uri):
        """Another document of the same server."""
        other = copy.copy(self)
        other.open(text, uri)
        return other

    def close(self):
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.id))

    def position(self, at=None):
        """Of an offset, of the start of a piece of the text, or of the cursor."""
        offset = self.cursor if at is None else self.text.index(at) if isinstance(at, str) else at
        lines = re.split("\r\n|\r|\n", self.text[:offset])
        return types.Position(len(lines) - 1, len(lines[-1].encode(self.codec)) // self.unit)

    def offset(self, position):
        start = [0, *(end.end() for end in re.finditer("\r\n|\r|\n", self.text))][position.line]
        units = self.text[start:].encode(self.codec)[: position.character * self.unit]
        return start + len(units.decode(self.codec))

    def slice(self, span):
        return self.text[self.offset(span.start) : self.offset(span.end)]

    def splice(self, start, end, text):
        span = types.Range(self.position(start), self.position(end))
        self.text, self.version = self.text[:start] + text + self.text[end:], self.version + 1
        identifier = types.VersionedTextDocumentIdentifier(self.version, self.uri)
        change = types.TextDocumentContentChangePartial(span, text)
        self.client.text_document_did_change(
            types.DidChangeTextDocumentParams(identifier, [change])
        )

    def replace(self, old, new):
        start = self.text.index(old)
        self.splice(start, start + len(old), new)

    def apply(self, edits):
        spans = [(self.offset(e.range.start), self.offset(e.range.end), e.new_text) for e in edits]
        for span in sorted(spans, reverse=True):
            self.splice(*span)

    def configure(self, **settings):
        self.client.set_configuration(settings, section="rprs")
        self.client.workspace_did_change_configuration(types.DidChangeConfigurationParams(None))

    async def send(self, method, params):
        return await asyncio.wait_for(
            self.client.protocol.send_request_async(method, params), DEADLINE
        )

    async def ask(self, method, at=None, **more):
        """A request about a position."""
        kind = types.METHOD_TO_TYPES[method][2]
        return await self.send(
            method, kind(text_document=self.id, position=self.position(at), **more)
        )

    async def about_document(self, method, **more):
        return await self.send(
            method, types.METHOD_TO_TYPES[method][2](text_document=self.id, **more)
        )

    async def custom(self, method, **params):
        return plain(await self.send(method, {"uri": self.uri, **params}))

    async def labels(self):
        return [query["label"] for query in (await self.custom("rprs/status"))["queries"]]

    async def reaches(self, *labels):
        async def has_them():
            return await self.labels() == list(labels)

        await until(has_them)

    async def settled(self):
        """The status once nothing runs, and the client has been told all."""

        async def probe():
            status = await self.custom("rprs/status")
            return all(query["status"] != "running" for query in status["queries"]) and status

        await self.custom("rprs/status")
        await asyncio.sleep(0.02)
        status = await until(probe)
        await asyncio.sleep(0.02)
        await self.custom("rprs/status")
        return status

    @property
    def problems(self):
        """The diagnostics, without the hints."""
        found = self.client.diagnostics.get(self.uri, ())
        return [each for each in found if each.severity != types.DiagnosticSeverity.Hint]

    async def has_codes(self, *codes):
        await until(
            lambda: (
                self.uri in self.client.diagnostics
                and [p.code for p in self.problems] == list(codes)
            )
        )
        return self.problems

    async def hover(self, at=None):
        async def finished():
            found = await self.ask(types.TEXT_DOCUMENT_HOVER, at)
            text = found.contents.value if found else "nothing"
            return "Still computing" not in text and text

        return await until(finished)

    async def actions(self, at=None):
        span = types.Range(self.position(at), self.position(at))
        found = await self.about_document(
            types.TEXT_DOCUMENT_CODE_ACTION, range=span, context=types.CodeActionContext([])
        )
        return {action.title: action for action in found}

    async def action(self, title, at=None):
        """Waits until it is offered."""

        async def offered():
            return (await self.actions(at)).get(title)

        return await until(offered)

    async def execute(self, command):
        params = types.ExecuteCommandParams(command.command, command.arguments)
        return await self.send(types.WORKSPACE_EXECUTE_COMMAND, params)

    async def lenses(self):
        return [lens.command for lens in await self.about_document(types.TEXT_DOCUMENT_CODE_LENS)]
