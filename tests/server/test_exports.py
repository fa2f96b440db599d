"""Exports from the editor."""

import asyncio
from pathlib import Path

from lsprotocol import types
from pygls.uris import to_fs_path

from tests.support.editor import DRONE, until
from tests.support.harness import Solver, program

TEXT = DRONE + "def near(x) = x ->* <back>\n"
EXPLOSIVE = DRONE + "def huge(x) = x in any* leg any{40}\n"


async def exports(editor, at):
    return [action for title, action in (await editor.actions(at)).items() if "Export" in title]


async def test_each_format_lands_beside_the_spec_and_opens(editor, tmp_path):
    program("dot")
    editor.open(TEXT, (tmp_path / "drone.rprs").as_uri())
    await editor.settled()
    written = [
        await editor.execute(a) for at in ("fly", "near", "home") for a in await exports(editor, at)
    ]
    endings = ["rprs", "json", "dot", "svg", "tex"]
    names = [f"drone.{name}.{ending}" for name in ("Reach", "near", "home") for ending in endings]
    names += ["drone.home-within-1.wmso.mona", "drone.home-within-1.mona"]
    assert written == [(tmp_path / name).as_uri() for name in names]
    await until(lambda: [shown.uri for shown in editor.client.shown_documents] == written)
    assert (tmp_path / "drone.near.dot").read_text() == Solver(TEXT).export(
        "dot", definition="near"
    ).text


async def test_no_file_is_overwritten(any_editor, tmp_path):
    own = tmp_path / "drone.Reach.rprs"
    own.write_text("mine")
    any_editor.open(TEXT, (tmp_path / "drone.rprs").as_uri())
    action = (await exports(any_editor, "fly"))[0]
    written = {await any_editor.execute(action), await any_editor.execute(action)}
    assert written == {(tmp_path / "drone.Reach-2.rprs").as_uri()}
    assert own.read_text() == "mine"


async def test_an_unsaved_document_with_a_name_that_is_no_file_name(start, tmp_path, monkeypatch):
    for name in ("TMPDIR", "TEMP"):
        monkeypatch.setenv(name, str(tmp_path))
    editor = await start({})
    editor.open(TEXT.replace("near", "`../near`"), "untitled:Untitled-1")
    path = Path(to_fs_path(await editor.execute((await exports(editor, "near"))[0])))
    assert (path.parent.parent, path.name) == (tmp_path, "untitled.___near.rprs")
    assert "relation `../near`(x)" in path.read_text()
    await until(lambda: [m for m in editor.client.messages if str(path) in m.message])


async def test_an_export_can_be_cancelled(start, tmp_path):
    editor = await start(analyse="onRequest")
    editor.open(EXPLOSIVE, (tmp_path / "drone.rprs").as_uri())
    running = asyncio.ensure_future(editor.execute((await exports(editor, "huge"))[0]))
    reports = editor.client.progress_reports
    (token,) = await until(lambda: [token for token in reports if reports[token]])
    editor.client.window_work_done_progress_cancel(types.WorkDoneProgressCancelParams(token))
    assert await running is None
    assert (list(tmp_path.iterdir()), editor.client.messages) == ([], [])


async def test_an_export_past_the_budget_says_so(start, tmp_path):
    editor = await start(timeout=0.3)
    editor.open(EXPLOSIVE, (tmp_path / "drone.rprs").as_uri())
    assert await editor.execute((await exports(editor, "huge"))[0]) is None
    (message,) = await until(lambda: editor.client.messages)
    assert "out of time" in message.message
    assert "--within" in message.message
