"""Programs, large families and the new questions, through the server."""

import json
from pathlib import Path

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.uris import to_fs_path

from tests.support.editor import DRONE, until
from tests.support.harness import ROOT, Solver

VIEWS = {"views": True}
EVERYTHING = types.Range(types.Position(0, 0), types.Position(999, 0))
BATCH = """\
const ROWS = 20
counters c
proc row() { inc c 9 }
proc main() { for i in 1..ROWS { row() } }
query q: worst from main() expect <= 85
"""
CHAIN = """\
const N = 20000
symbols at[0..N]
counters c
rule on(i: 0..N - 1): at[i] -> at[i + 1] [inc c]
query q: <at[0]> ->* <at[7]>
"""


def model(name):
    return (ROOT / "tests" / "models" / f"{name}.rprs").read_text(encoding="utf-8")


async def test_a_program_has_verdicts_hovers_and_a_call_hierarchy(any_editor):
    editor = any_editor
    editor.open(BATCH)
    await editor.reaches("cost 180, but expected <= 85")
    assert "adds at most 9" in await editor.hover("row() {")
    (item,) = await editor.ask(types.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY, "row() }")
    params = types.CallHierarchyIncomingCallsParams(item)
    (call,) = await editor.send(types.CALL_HIERARCHY_INCOMING_CALLS, params)
    assert (call.from_.name, editor.slice(*call.from_ranges)) == ("main", "row")
    params = types.CallHierarchyOutgoingCallsParams(call.from_)
    assert [each.to for each in await editor.send(types.CALL_HIERARCHY_OUTGOING_CALLS, params)] == [
        item
    ]


async def test_a_constant_is_tuned_in_the_background(editor):
    editor.open(BATCH)
    action = await editor.action("`ROWS = 9` makes the cost 81", "q:")
    editor.apply(action.edit.changes[editor.uri])
    await editor.reaches("cost 81")


async def test_several_changes_as_a_command(start):
    editor = await start({"workspace": {"applyEdit": True}})
    editor.open("symbols a\nrule a -> ‸b [inc c]\ncounters d\nquery q: <a> ->* <b>")
    command = await editor.action("Declare all 2 undeclared names")
    await editor.execute(command)
    editor.apply(editor.client.edits[0].changes[editor.uri])
    await editor.reaches("cost 1")
    with pytest.raises(JsonRpcException, match="has changed"):
        await editor.execute(command)
    await editor.execute(
        types.Command("", "rprs.fix", arguments=[editor.uri, editor.version, 0, 0, "#\n"])
    )
    assert editor.client.edits[1].changes[editor.uri][0].new_text == "#\n"


async def test_a_run_time_error_blocks_its_query_until_it_is_mended(editor):
    editor.open(model("overflow"))
    (error,) = await editor.has_codes("runtime-error")
    assert (editor.slice(error.range), len(error.related_information)) == ("retries += 1", 15)
    await editor.reaches("blocked by a run-time error", "cost 3")
    editor.replace("retries += 1", "retries = min(retries + 1, 3)")
    await editor.has_codes("unbounded")


async def test_rules_that_no_run_can_use_are_dimmed(editor):
    editor.open(DRONE + "rule lost: pad -> leg\n")
    found = await until(
        lambda: [d for d in editor.client.diagnostics.get(editor.uri, ()) if d.tags]
    )
    assert [editor.slice(each.range) for each in found] == ["rule lost: pad -> leg"]


async def test_a_new_limit_is_solved_for_only_if_the_query_is_unbounded(editor):
    editor.open(BATCH)
    solved = (await editor.settled())["solved"]
    editor.replace("<= 85", "<= 100")
    assert (await editor.settled())["solved"] == solved
    assert "to 108, past the limit of 100" in editor.problems[0].message

    editor.replace("for i in 1..ROWS", "while *")
    await until(lambda: editor.problems and editor.problems[0].message.startswith("unbounded"))
    editor.replace("<= 100", "<= 1000")
    await until(lambda: editor.problems and "to 1008, past" in editor.problems[0].message)
    said = [d.message for params in editor.client.published for d in params.diagnostics]
    assert not [text for text in said if "<= 1000" in text and "the cost passes 1000:" in text]


async def test_a_large_family_is_expanded_while_its_queries_run(editor):
    editor.open(CHAIN.replace("20000", "900000"))
    await editor.reaches("running")
    assert await editor.hover("N =") == "constant `N = 900000`"
    editor.replace("900000", "20000")
    await editor.reaches("cost 7")
    assert "makes 20,000 rules" in await editor.hover("on(")
    editor.replace("at[7]", "at[9]")
    await editor.reaches("cost 9")
    editor.replace("i + 1", "i + 2")
    await editor.has_codes("bad-instance")


async def test_a_large_family_waits_for_a_request_too(start):
    editor = await start(analyse="onRequest")
    editor.open(CHAIN)
    await editor.execute(types.Command("", "rprs.run", arguments=[editor.uri]))
    await editor.reaches("cost 7")
    editor.replace("inc c", "inc c 2")
    await editor.reaches("stale, was cost 7")


@pytest.mark.parametrize("text", [BATCH, CHAIN.replace("20000", "9")], ids=["program", "family"])
async def test_the_expansion_is_written_and_opened(editor, tmp_path, text):
    editor.open(text, (tmp_path / "m.rprs").as_uri())
    uri = await editor.execute(await editor.action("Expand to plain rules", "const"))
    assert uri == (tmp_path / "m.expanded.rprs").as_uri()
    assert Solver(Path(to_fs_path(uri))).answer("q") == Solver(text).answer("q")
    await until(lambda: [shown.uri for shown in editor.client.shown_documents] == [uri])
    editor.replace("counters c", "")
    assert await editor.execute(types.Command("", "rprs.expand", arguments=[editor.uri])) is None
    await until(lambda: [m for m in editor.client.messages if "errors are mended" in m.message])


async def test_a_game_exports_its_strategy_and_a_program_its_transducer(editor, tmp_path):
    editor.open(model("courier"), (tmp_path / "m.rprs").as_uri())
    (title,) = [title for title in await editor.actions("sure") if "Export" in title]
    uri = await editor.execute(await editor.action(title, "sure"))
    assert uri == (tmp_path / "m.sure.strategy.json").as_uri()
    assert json.loads(Path(to_fs_path(uri)).read_text())["value"] == 15
    editor.open(BATCH.replace("20", "1"), editor.uri)
    action = await editor.action("Export the program's transducer as an rprs relation", "proc")
    assert "relation Reach(x, y)" in Path(to_fs_path(await editor.execute(action))).read_text()


async def test_a_client_with_views_gets_its_own_commands_and_each_verdict_once(start):
    editor = await start("visual_studio_code", options=VIEWS)
    editor.open(DRONE + "const K = 2\nquery plain: <leg> = <leg>\n")
    await editor.settled()
    assert [(lens.command, lens.arguments[1]) for lens in await editor.lenses()][:4] == [
        ("rprs.run", "home"),
        ("rprs.showRun", "home"),
        ("rprs.debug", "home"),
        ("rprs.run", "plain"),
    ]
    assert "rprs.debug" not in [lens.command for lens in (await editor.lenses())[3:]]
    assert not await editor.about_document(types.TEXT_DOCUMENT_INLAY_HINT, range=EVERYTHING)

    actions = await editor.actions("home")
    assert [title for title in actions if "Export" in title] == ["Export…"]
    uri, selector, choices = actions["Export…"].arguments
    assert (uri, selector) == (editor.uri, {"query": "home"})
    assert [(each["format"], each.get("within")) for each in choices][-3:] == [
        ("tikz", None),
        ("wmso", "1"),
        ("mona", "1"),
    ]
    plot = await editor.action("Plot the queries against `K`…", "const")
    assert (plot.command, *plot.arguments) == ("rprs.plotConstant", editor.uri, "K")


async def test_a_client_with_views_and_no_lenses_gets_hints(start):
    editor = await start({"textDocument": {"inlayHint": {}}}, options=VIEWS)
    editor.open(BATCH)
    (hint,) = await editor.about_document(types.TEXT_DOCUMENT_INLAY_HINT, range=EVERYTHING)
    assert hint.label == "✗ cost 180, but expected <= 85"


async def test_hints_come_back_when_the_user_turns_lenses_off(start):
    editor = await start("visual_studio_code", options=VIEWS)
    editor.open(BATCH)
    await editor.settled()
    editor.client.set_configuration({"codeLens": False}, section="editor")
    editor.configure()
    await until(lambda: editor.about_document(types.TEXT_DOCUMENT_INLAY_HINT, range=EVERYTHING))
