"""Clients that send what lsprotocol does not expect, or that cannot refresh."""

import json
import os
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from lsprotocol import types

from tests.support.editor import DRONE, SERVER, URI, until
from tests.support.harness import EXPLOSIVE, ROOT, program

EVERYTHING = types.Range(types.Position(0, 0), types.Position(999, 0))
VERDICT = "unbounded: back (leg pad)ⁿ base"


class Wire:
    """A client that writes its JSON by hand."""

    def __init__(self, process):
        self._process = process

    def send(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message})
        self._process.stdin.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
        self._process.stdin.flush()

    def receive(self, **wanted):
        while True:
            header = b"".join(iter(self._process.stdout.readline, b"\r\n"))
            message = json.loads(self._process.stdout.read(int(re.search(rb"\d+", header)[0])))
            if message.items() >= wanted.items():
                return message

    def ask(self, method, **params):
        self.send(id=method, method=method, params=params)
        return self.receive(id=method)["result"]

    def open(self, text):
        item = {"uri": URI, "languageId": "rprs", "version": 1, "text": text}
        self.send(method="textDocument/didOpen", params={"textDocument": item})


@contextmanager
def wire_to_a_server():
    with subprocess.Popen(SERVER, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        yield Wire(process)


def test_unknown_values_and_the_diagnostics_of_others_are_left_out():
    capabilities = {
        "textDocument": {
            "publishDiagnostics": {"tagSupport": {"valueSet": [1, 3]}},
            "documentSymbol": {"symbolKind": {"valueSet": [27]}, "tagSupport": {"valueSet": [2]}},
            "hover": {"contentFormat": ["asciidoc", "markdown"]},
            "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["x"]}}},
            "rename": 7,
        }
    }
    with wire_to_a_server() as wire:
        assert wire.ask("initialize", capabilities=capabilities, trace="compact")["capabilities"]
        wire.open("symbols spare leg\nquery q: <lge> = <leg>")
        published = wire.receive(method="textDocument/publishDiagnostics")["params"]["diagnostics"]
        assert [each.get("tags") for each in published] == [None, [1]]
        span = published[0]["range"]
        theirs = [
            {"range": {"start": {"line": None, "character": 0}, "end": span["end"]}, "message": ""},
            {"range": span, "message": "", "severity": 0},
            {"range": span, "message": "", "code": {"value": 1, "target": "file:///doc"}},
        ]
        context = {"diagnostics": theirs, "triggerKind": 9, "only": ["quickfix"]}
        actions = wire.ask(
            "textDocument/codeAction", textDocument={"uri": URI}, range=span, context=context
        )
        assert [each["title"] for each in actions] == [
            "Change to `leg`",
            "Declare the symbol `lge`",
        ]


def test_null_is_an_answer_about_the_settings():
    with wire_to_a_server() as wire:
        wire.ask("initialize", capabilities={"workspace": {"configuration": True}})
        wire.send(method="initialized", params={})
        wire.send(id=wire.receive(method="workspace/configuration")["id"], result=None)
        for _ in range(20):
            wire.ask("workspace/symbol", query="")
        wire.open(DRONE)
        assert wire.ask("rprs/status", uri=URI)["queries"][0]["status"] != "waiting"


async def test_offsets_in_a_signature_count_utf_16_in_any_encoding(start):
    information = {"parameterInformation": {"labelOffsetSupport": True}}
    editor = await start(
        {
            "general": {"positionEncodings": ["utf-8"]},
            "textDocument": {"signatureHelp": {"signatureInformation": information}},
        }
    )
    editor.open("def größe(α, 𝛽) = true\nquery q: größe(‸")
    (signature,) = (await editor.ask(types.TEXT_DOCUMENT_SIGNATURE_HELP)).signatures
    assert [tuple(each.label) for each in signature.parameters] == [(6, 7), (9, 11)]


async def test_two_spellings_of_a_uri_are_one_document(editor):
    editor.open(DRONE, "file:///c%3A/m.rprs")
    editor.uri = "file:///C:/m.rprs"
    editor.replace("pad -> back", "pad -> back [reset battery]")
    await editor.reaches("cost 6")
    editor.close()
    await until(lambda: not editor.workers)


async def test_a_client_without_refresh_is_never_left_with_running(start):
    editor = await start({"workspace": {"configuration": True}, "textDocument": {"inlayHint": {}}})
    editor.open(DRONE + f"symbols a\nquery hard: {EXPLOSIVE}\n")

    async def hints():
        found = await editor.about_document(types.TEXT_DOCUMENT_INLAY_HINT, range=EVERYTHING)
        return [hint.label for hint in found]

    assert await until(hints) == [f"✗ {VERDICT}"]
    editor.replace(EXPLOSIVE, "<a> ->* <a>")
    assert set(await hints()) <= {f"✗ {VERDICT}", "✓ cost 0"}


async def test_a_refresh_that_a_client_drops_is_repeated(start):
    editor = await start({"workspace": {"codeLens": {"refreshSupport": True}}})
    editor.open(DRONE + f"symbols a\nquery hard: {EXPLOSIVE}\n")
    await editor.reaches(VERDICT, "running")
    assert (await editor.lenses())[1].title.startswith("running")
    await editor.execute((await editor.lenses())[1])
    await editor.has_codes("unbounded", "unknown")
    await editor.settled()
    count = len(editor.client.refreshes)
    await until(lambda: len(editor.client.refreshes) > count)


def documented(language, word):
    text = (ROOT / "docs" / "editors.md").read_text(encoding="utf-8")
    return next(b for b in re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL) if word in b)


def run_editor(arguments, home):
    """With `rprs-server` on the path, and no settings of the user's."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    folders = ["HOME", *[f"XDG_{kind}_HOME" for kind in ("CACHE", "DATA", "STATE")]]
    environment = {"PATH": path, "LANG": "C.UTF-8"} | dict.fromkeys(folders, str(home))
    done = subprocess.run(arguments, capture_output=True, timeout=240, env=environment, cwd=home)
    assert done.stdout, done.stderr.decode()
    return json.loads(done.stdout)


def test_emacs_with_the_documented_set_up_gets_settled_hints(tmp_path):
    (tmp_path / "drone.rprs").write_text(DRONE)
    (tmp_path / "init.el").write_text(documented("elisp", "eglot"))
    script = ROOT / "tests" / "server" / "emacs.el"
    seen = run_editor([program("emacs"), "--batch", "-l", "./init.el", "-l", script], tmp_path)
    assert seen == {"before": f"✗ {VERDICT}", "after": "✓ cost 6"}


def test_neovim_with_the_documented_set_up_shows_a_passing_query(tmp_path):
    (tmp_path / "drone.rprs").write_text(DRONE.replace("d -> back", "d -> back [reset battery]"))
    (tmp_path / "init.lua").write_text(documented("lua", "start_client"))
    script = ROOT / "tests" / "server" / "neovim_lenses.lua"
    arguments = ["--headless", "-u", "init.lua", "-i", "NONE", "-n", "drone.rprs", "-S", script]
    assert run_editor([program("nvim"), *arguments], tmp_path) == ["cost 6"]
