"""The requests of the run view, the plot and the picture of the model."""

import shutil
import subprocess

import pytest
from pygls.exceptions import JsonRpcException

from tests.support.view_texts import DOUBLING, ROVER, opened


async def run_of(editor, name, **more):
    witness = await editor.custom("rprs/witness", name=name, brief=True, **more)
    run = witness["runs"][0]["id"]
    return run, await editor.custom("rprs/run", run=run)


def limits(overview):
    return {s["name"]: [(e["kind"], e["value"]) for e in s["limits"]] for s in overview["series"]}


async def test_a_program_s_run_speaks_of_statements_and_frames(editor):
    await opened(editor, ROVER)
    run, overview = await run_of(editor, "careless")
    rows = await editor.custom("rprs/steps", run=run, first="0", count=4)
    assert [(row["name"], row["changes"], row["stack"]) for row in rows] == [
        (None, "legs = 0", "main"),
        ("for stage in 1..LEGS", "stage = 1", "main"),
        ("leg()", "", "leg main"),
        ("choose", "", "leg main"),
    ]
    state = await editor.custom("rprs/state", run=run, step="2")
    frames = [
        (f["name"], f["place"]["range"]["start"]["line"], f["locals"]) for f in state["frames"]
    ]
    assert frames == [("leg", 4, []), ("main", 16, [{"name": "stage", "value": "1"}])]
    assert [(s["name"], s["amount"], s["times"]) for s in overview["shares"]] == [
        ("inc battery 6", "18", "3"),
        ("inc battery 2", "6", "3"),
    ]
    assert limits(overview) == {"battery": [("expect", "20")], "wear": []}
    (row,) = await editor.custom("rprs/steps", run=run, first=overview["violation"], count=1)
    assert (row["name"], row["values"][0]) == ("inc battery 6", "24")


async def test_the_listed_steps_of_a_program_replay_its_calls(editor):
    await opened(editor, ROVER)
    (run,) = (await editor.custom("rprs/witness", name="lucky"))["runs"]
    rows = await editor.custom("rprs/steps", run=run["id"], first=1, count=1000)
    stack = run["start"]
    for step, row in zip(run["steps"], rows, strict=True):
        stack = step["pushed"] + stack[step["popped"] :]
        assert (" ".join(stack) or "eps") == row["stack"]


async def test_owners_limits_sizes_and_corners(editor):
    await opened(editor, ROVER)
    run, _ = await run_of(editor, "safe")
    rows = await editor.custom("rprs/steps", run=run, first=1, count=2)
    assert [row["owner"] for row in rows] == ["controller", "controller"]
    _, gentle = await run_of(editor, "gentle")
    assert limits(gentle) == {"battery": [("bound", "12")], "wear": [("given", "3")]}
    assert gentle["violation"] is None
    size = (await run_of(editor, "stack"))[1]["series"][-1]
    assert (size["name"], size["peak"]) == ("size", "2")
    front = (await editor.custom("rprs/witness", name="options"))["front"]
    assert front["counters"] == ["battery", "wear"]
    for corner, pair in zip(front["corners"], [(6, 9), (9, 6), (12, 3), (15, 0)], strict=True):
        series = (await editor.custom("rprs/run", run=corner["run"]))["series"]
        assert corner["limits"] == [each["peak"] for each in series] == [*map(str, pair)]


async def test_a_run_time_error_has_its_run(editor):
    await opened(
        editor, "var x: 0..1 = 0\nproc main() {\n x += 1\n x += 1\n}\nquery q: deepest from main()"
    )
    _, overview = await run_of(editor, "q")
    assert overview["length"] == "1"
    assert overview["ending"] == "`x` would be 2, which is outside its type 0..1"


async def test_a_comparison_has_both_costs(editor):
    await opened(
        editor,
        "symbols a b\ncounters n\n"
        "relation All(x) { initial q; final q; q -> q on a [inc n]; q -> q on b }\n"
        "relation Row(x) { initial q; final q; q -> q on a [inc n]; q -> q on b [reset n] }\n"
        "query q: Row bounds All",
    )
    witness = await editor.custom("rprs/witness", name="q", n=7)
    assert witness["compared"] == ["Row", "All"]
    (sample,) = [each for each in witness["samples"] if each["n"] == 7]
    assert int(sample["bounding"]) <= 2 < 7 <= int(sample["cost"])


async def test_a_run_of_any_length_is_read_at_any_step(editor):
    await opened(editor, DOUBLING)
    run, overview = await run_of(editor, "all")
    assert overview["length"] == overview["peak"] == str(2**61 - 1)
    points = overview["series"][0]["points"]
    assert len(points) < 500
    assert points[-1] == [str(2**61 - 1), str(2**60), str(2**60)]
    (row,) = await editor.custom("rprs/steps", run=run, first=str(2**60), count=1)
    assert (row["name"], row["stack"], row["values"]) == ("leaf", "a[59]", [str(2**59)])
    editor.replace("const N = 60", "const N = ")
    assert (await editor.custom("rprs/state", run=run, step=1))["stack"] == ["a[59]", "a[59]"]
    with pytest.raises(JsonRpcException, match="from 0 to"):
        await editor.custom("rprs/state", run=run, step=str(2**61))


async def test_a_plot_has_each_query_at_each_value(editor):
    await opened(editor, ROVER)
    plot = await editor.custom("rprs/plot", constant="LEGS", low=-1, high="4")
    assert plot["current"] == "3"
    rows = {row["at"]: {q["name"]: q for q in row["queries"]} for row in plot["rows"]}
    assert [rows[str(n)]["safe"]["value"] for n in range(5)] == ["0", "5", "10", "15", "20"]
    assert [rows[n]["careless"]["status"] for n in ("-1", "2", "3")] == [
        "blocked",
        "holds",
        "fails",
    ]
    for wrong in ({"constant": "legs"}, {"constant": "LEGS", "low": 0, "high": 200}):
        with pytest.raises(JsonRpcException):
            await editor.custom("rprs/plot", **wrong)


async def test_the_picture_marks_the_guilty_loop_and_knows_its_places(editor):
    await opened(
        editor,
        "counters c\nproc a() { inc c }\nproc walk() {\n inc c\n if * { walk() }\n}\n"
        "proc main() { a(); reset c; walk() }\nquery q: worst from walk()",
    )
    picture = await editor.custom("rprs/model")
    guilty = [
        line.split(" [")[0].strip() for line in picture["dot"].split("\n") if "guilty" in line
    ]
    assert guilty == ["n2", "n2 -> n2"]
    assert picture["guilty"] == "the loop that makes `q` unbounded"
    assert [place["range"]["start"]["line"] for place in picture["places"]["n2"]] == [2, 3]


async def test_a_large_model_is_drawn_around_the_cursor(editor):
    rules = "".join(f"rule r{i}: s[{i}] -> s[{i + 1}]\n" for i in range(200))
    editor.open("symbols s[0..200]\n" + rules)
    picture = await editor.custom("rprs/model", line=101)
    assert (picture["nodes"], picture["leftOut"]) == (30, 171)
    assert ">r100<" in picture["dot"]
    assert ">r0<" not in picture["dot"]


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
async def test_the_picture_s_exports_keep_names_as_text(editor, tmp_path):
    editor.open(
        "symbols `<b>&\\N%` a\ncounters c\nrule `x_1`: `<b>&\\N%` -> a a [inc c 2]\nrule a -> eps"
    )
    svg = (await editor.custom("rprs/model", format="svg"))["text"]
    assert "&lt;b&gt;&amp;\\N%" in svg
    tikz = (await editor.custom("rprs/model", format="tikz"))["text"]
    assert r"\textcolor{inc}{inc c 2}" in tikz
    if shutil.which("pdflatex"):
        (tmp_path / "model.tex").write_text(tikz, encoding="utf-8")
        command = ["pdflatex", "-halt-on-error", "model.tex"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)


async def test_a_spec_without_rules_offers_its_definitions(editor):
    editor.open("symbols a\ndef short(x) = x in a?")
    picture = await editor.custom("rprs/model")
    assert (picture["nodes"], picture["definitions"]) == (0, ["short"])
