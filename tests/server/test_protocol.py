"""Positions, odd texts and URIs, and requests that go wrong."""

import json
import re
import subprocess
from random import Random

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.support.editor import DRONE, SERVER, until
from tests.support.harness import EXAMPLES, ROOT, check_json, program


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-32"])
async def test_ranges_and_renames_after_astral_characters(start, encoding):
    """pygls 302."""
    editor = await start({"general": {"positionEncodings": [encoding]}})
    assert editor.offered.position_encoding == encoding
    editor.open("symbols `🚁é` leg # \f \x85 \u2028\nrule `🚁é` `🚁é` leg -> lge\n")
    (error,) = await editor.has_codes("unknown-symbol")
    assert editor.slice(error.range) == "lge"
    editor.replace("lge", "leg")
    await editor.has_codes()
    edit = await editor.ask(types.TEXT_DOCUMENT_RENAME, "leg ->", new_name="𝔞")
    editor.apply(edit.changes[editor.uri])
    assert editor.text.endswith("\nrule `🚁é` `🚁é` 𝔞 -> 𝔞\n")
    assert "symbol 𝔞" in await editor.hover("𝔞\n")
    beyond = types.HoverParams(editor.id, types.Position(0, 9999))
    assert await editor.send(types.TEXT_DOCUMENT_HOVER, beyond) is None


@pytest.mark.parametrize(
    ("text", "uri"),
    [
        ("\ufeff" + DRONE, "file:///c%3A/My%20Models/dr%C3%B6ne%20%231.rprs"),
        (DRONE.replace("\n", "\r\n"), "file:///C:/My Models/dröne.rprs"),
        (DRONE.replace("\n", "\r"), "untitled:Untitled-1"),
    ],
    ids=["bom", "crlf", "cr"],
)
async def test_marks_line_ends_and_uris_change_nothing(editor, text, uri):
    """Ruff 1340 and 11510; Esbonio 60."""
    editor.open(text, uri)
    (warning,) = await editor.has_codes("unbounded")
    assert (warning.range.start.line, editor.slice(warning.range)) == (4, "home")
    assert warning.related_information[0].location.uri == uri
    assert list(editor.client.diagnostics) == [uri]
    (place,) = await editor.ask(types.TEXT_DOCUMENT_DEFINITION, "back leg ->")
    assert (place.uri, editor.offset(place.range.start)) == (uri, text.index("back"))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
async def test_editor_and_command_line_agree(editor, path):
    """Dafny 4760."""
    editor.open(path.read_text(encoding="utf-8"))
    await editor.settled()
    for query in check_json(path)[1]["queries"]:
        shown = await editor.custom("rprs/witness", name=query["name"])
        value = query["value"]
        assert shown["label"].startswith(
            query["verdict"] if value is None else (f"cost {value}", f"stack size {value}")
        )
        assert {each["name"]: each["pattern"] for each in shown["family"]} == query["witness"].get(
            "family", {}
        )
        assert {each["name"]: each["word"] for each in shown["assignment"]} == query["witness"].get(
            "assignment", {}
        )


@pytest.mark.parametrize("name", ["drone", "line_code", "rover"])
async def test_every_prefix_survives_hover_and_completion(start, name):
    """Dafny 4380."""
    editor = await start(analyse="onRequest")
    editor.open("")
    offered, path = 0, EXAMPLES[0].with_stem(name)
    for char in re.sub("(?m)^#.*\n", "", path.read_text(encoding="utf-8")):
        end = len(editor.text)
        editor.splice(end, end, char)
        await editor.ask(types.TEXT_DOCUMENT_HOVER, end)
        offered += len((await editor.ask(types.TEXT_DOCUMENT_COMPLETION, end + 1)).items)
    assert offered
    await editor.has_codes()


@pytest.mark.parametrize("name", [None, "courier", "yard"])
async def test_random_edits_leave_the_state_of_a_fresh_parse(start, name):
    rng = Random(7)
    editor = await start(analyse="onRequest")
    pieces = [
        "\n",
        "\r\n",
        " ",
        "rule ",
        "query ",
        "leg",
        "->",
        "`🚁`",
        "#",
        "(",
        "\f",
        "é",
        "\nset S = ",
    ]
    path = ROOT / "tests" / "models" / f"{name}.rprs"
    pieces += ["{", "}", "[", "\nproc f(", "\nconst N = ", "if "] * bool(name)
    editor.open(path.read_text(encoding="utf-8") if name else DRONE * 2, path.as_uri())

    async def state():
        await editor.settled()
        tokens = await editor.about_document(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL)
        return list(tokens.data), editor.client.diagnostics[editor.uri]

    for _ in range(10):
        for _ in range(15):
            places = [
                at for at in range(len(editor.text) + 1) if editor.text[at - 1 : at + 1] != "\r\n"
            ]
            first = rng.randrange(len(places))
            last = min(first + rng.choice([0, 0, 1, 9]), len(places) - 1)
            editor.splice(places[first], places[last], rng.choice(pieces))
        edited = await state()
        editor.open(editor.text, editor.uri)
        assert await state() == edited


async def test_bad_requests_get_an_answer(editor):
    editor.open(DRONE)
    for method, params in [
        ("rprs/witness", {"uri": editor.uri, "name": "missing"}),
        ("rprs/witness", {"uri": editor.uri, "name": "home", "n": "many"}),
        ("rprs/status", {}),
        ("rprs/transducer", {"uri": editor.uri, "definition": "missing"}),
        (types.WORKSPACE_EXECUTE_COMMAND, types.ExecuteCommandParams("rprs.retry", [])),
    ]:
        with pytest.raises(JsonRpcException) as refusal:
            await editor.send(method, params)
        assert refusal.value.code in (-32602, -32803)
    await editor.has_codes("unbounded")


def test_malformed_early_and_late_requests_on_the_wire():
    messages = [
        {"id": 1, "method": "shutdown"},
        {"id": 2, "method": "initialize", "params": {"capabilities": {}}},
        {"id": 3, "method": "textDocument/hover", "params": {"position": "here"}},
        {"id": 4, "method": "shutdown"},
        {"id": 5, "method": "shutdown"},
        {"method": "exit"},
    ]
    bodies = [json.dumps({"jsonrpc": "2.0", **message}) for message in messages]
    wire = "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies)
    done = subprocess.run(SERVER, input=wire.encode(), capture_output=True, timeout=60)
    frames = done.stdout.decode().split("Content-Length")[1:]
    replies = [json.loads(frame.split("\r\n\r\n")[1]) for frame in frames]
    codes = {reply["id"]: reply.get("error", {}).get("code") for reply in replies}
    assert codes == {1: -32002, 2: None, 3: -32602, 4: None, 5: -32600}
    assert (done.returncode, done.stderr) == (0, b"")


async def test_clients_that_can_refresh_are_asked_to(start):
    refreshing = {"refreshSupport": True}
    editor = await start({"workspace": {"inlayHint": refreshing, "codeLens": refreshing}})
    editor.open(DRONE)
    await until(lambda: len(set(editor.client.refreshes)) == 2)


def test_headless_neovim_gets_a_verdict_and_a_hover(tmp_path):
    spec = tmp_path / "drone.rprs"
    spec.write_text(DRONE)
    script = ROOT / "tests" / "server" / "neovim.lua"
    arguments = ["--headless", "--clean", "-n", spec, "--cmd", f"let g:server={json.dumps(SERVER)}"]
    home = {f"XDG_{kind}_HOME": str(tmp_path) for kind in ("CACHE", "DATA", "STATE")}
    done = subprocess.run(
        [program("nvim"), *arguments, "-S", script], capture_output=True, timeout=120, env=home
    )
    seen = json.loads(done.stdout)
    assert seen["code"] == "unbounded"
    assert "back (leg pad)ⁿ base" in seen["hover"]
