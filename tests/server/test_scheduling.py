"""Budgets, caches and workers. The reports that other verifiers' users made are named in place."""

import asyncio
from random import Random

import psutil
import pytest
from lsprotocol import types

from tests.support.editor import DRONE, until
from tests.support.harness import EXPLOSIVE, Solver, is_alive

SMALL = "symbols a b\ncounters c\nrule a -> eps [inc c]\nrule b -> eps\n"
HARD = f"{SMALL}query hard: {EXPLOSIVE}\n"


async def is_working(editor):
    return await until(lambda: [w for w in editor.workers if sum(w.cpu_times()[:2]) > 0.7])


@pytest.mark.parametrize("ending", ["shutdown", "closed pipe", "killed"])
async def test_workers_are_few_and_never_outlive_the_server(editor, ending):
    """Dafny 5376."""
    editor.open(HARD)
    await is_working(editor)
    seen = set()
    for edit in range(50):
        editor.replace(f"{{{40 + edit}}}", f"{{{41 + edit}}}")
        await asyncio.sleep(0.1 if edit % 10 == 0 else 0)
        await editor.labels()
        seen.update(workers := editor.workers)
        assert len(workers) <= 3
    await asyncio.sleep(0.2)
    seen.update(editor.workers)
    process = editor.client._server
    if ending == "shutdown":
        await editor.client.shutdown_session()
        assert process.returncode == 0
    elif ending == "closed pipe":
        process.stdin.close()
    else:
        process.kill()
    await until(lambda: process.returncode is not None and not any(map(is_alive, seen)))


async def test_nothing_holds_while_running_or_out_of_time(start):
    """Dafny 4522 and MONA 7."""
    editor = await start(timeout=3)
    editor.open(SMALL + "query hard: forall x in a. x ->* <>\n")
    await editor.reaches("cost 1")
    editor.replace("forall x in a. x ->* <>", EXPLOSIVE)
    assert await editor.labels() == ["running"]
    assert await editor.hover("hard") == "`hard`: running"
    assert "supremum" in (await editor.ask(types.TEXT_DOCUMENT_HOVER, "forall")).contents.value
    (warning,) = await editor.has_codes("unknown")
    assert "out of time after 3 s" in warning.message
    assert warning.message.endswith("; try a longer `rprs.timeout`")
    (query,) = (await editor.custom("rprs/status"))["queries"]
    assert query["notes"][-1]["text"].endswith("; try a longer `rprs.timeout`")
    (lens,) = await editor.lenses()
    assert (lens.title.split()[0], lens.command) == ("unknown", "rprs.retry")


async def test_the_lens_retries_with_ten_times_the_budget_and_cancels(start):
    editor = await start(timeout=0.1)
    editor.open(HARD)
    await editor.has_codes("unknown")
    await editor.execute(*await editor.lenses())
    await until(lambda: editor.problems and "after 1 s" in editor.problems[0].message)
    await editor.execute(*await editor.lenses())
    (lens,) = await editor.lenses()
    assert lens.command == "rprs.cancel"
    await editor.execute(lens)
    await until(lambda: editor.problems and "cancelled" in editor.problems[0].message)


async def test_progress_can_be_cancelled(editor):
    editor.open(HARD)
    reports = editor.client.progress_reports
    (token,) = await until(lambda: [token for token in reports if reports[token]])
    assert reports[token][0].cancellable
    editor.client.window_work_done_progress_cancel(types.WorkDoneProgressCancelParams(token))
    await editor.has_codes("unknown")
    await until(lambda: reports[token][-1].kind == "end")


async def test_hard_queries_starve_no_other(editor):
    hard = "".join(f"query hard{n}: {EXPLOSIVE.replace('40', str(n))}\n" for n in range(40, 45))
    editor.open(f"{SMALL}{hard}query easy: <a a> ->* <>")
    await editor.reaches(*["running"] * 5, "cost 2")
    assert "cost 1" in await editor.hover("a b")


async def test_only_what_an_edit_touches_is_solved(editor):
    """Dafny 2468."""
    editor.open(
        DRONE + "# note\nquery other: reach back from back leg{2}\nquery free: <leg> != <pad>\n"
    )
    before = await editor.settled()

    async def work_after(old, new):
        nonlocal before
        editor.replace(old, new)
        earlier, before = before, await editor.settled()
        return tuple(before[key] - earlier[key] for key in ("solved", "saturations"))

    assert before["solved"] == 3
    assert await work_after("note", "a longer\n# note") == (0, 0)
    assert await work_after("other", "renamed") == (0, 0)
    assert await work_after("renamed", "other") == (0, 0)
    assert await work_after("leg{2}", "leg{4}") == (1, 0)
    assert await work_after("battery 2", "battery 3") == (2, 2)
    assert await work_after("battery 3", "battery 2") == (0, 0)


async def test_results_move_with_their_lines_and_never_hide_an_error(editor):
    """Dafny 1926 and 2349."""
    editor.open(DRONE)
    await editor.has_codes("unbounded")
    editor.splice(0, 0, "\n\n\n")
    await until(lambda: editor.problems[0].range.start.line == 7)
    assert editor.problems[0].related_information[0].location.range.start.line == 5
    assert "#L6)" in await editor.hover("home")

    editor.replace("battery 2", "battery 5")
    await asyncio.sleep(0.055)
    editor.replace("-> back [", "-> bakc [")
    await editor.has_codes("unknown-symbol")
    await asyncio.sleep(0.5)
    history = [[each.code for each in params.diagnostics] for params in editor.client.published]
    assert set(map(tuple, history[history.index(["unknown-symbol"]) :])) == {("unknown-symbol",)}
    assert await editor.labels() == ["stale: mend the error"]


async def test_cached_results_equal_fresh_ones(editor):
    """Dafny 143."""
    rng = Random(1)
    editor.open(DRONE + "set S = leg leg\nquery other: reach back from back S\n")
    swaps = [
        ("battery 2", "battery 3"),
        ("pad -> back\n", "pad -> back [reset battery]\n"),
        ("S = leg leg", "S = pad"),
        ("{0,3}", "{0,4}"),
        ("pad base\n", "base pad  \n"),
        ("counters battery", "counters  heat battery"),
        ("rule fly:", "rule back base -> back\nrule  fly:"),
    ]
    for _ in range(12):
        for pair in rng.sample(swaps, 2):
            editor.replace(*(pair if pair[0] in editor.text else pair[::-1]))
            await asyncio.sleep(rng.choice([0, 0.09]))
        fresh = Solver(editor.text)
        shown = [query["label"] for query in (await editor.settled())["queries"]]
        assert [label.split(":")[0].removeprefix("cost ") for label in shown] == [
            str(fresh.answer(name)) for name in fresh.queries
        ]


async def test_a_crashed_worker_gives_unknown_and_is_replaced(editor):
    editor.open(HARD)
    for worker in await is_working(editor):
        worker.kill()
    (warning,) = await editor.has_codes("unknown")
    assert "crashed" in warning.message
    editor.replace(EXPLOSIVE, "<a> ->* <>")
    await editor.reaches("cost 1")


async def test_closing_frees_the_work_and_clears_the_diagnostics(editor):
    editor.open(DRONE, "untitled:stays")
    editor.open(HARD + "query other: reach eps from a*\nset S = ")
    await editor.has_codes("syntax", "unbounded")
    busy = await is_working(editor)
    editor.close()
    await editor.has_codes()
    await until(lambda: not any(map(is_alive, busy)))
    editor.uri = "untitled:stays"
    editor.close()
    await until(lambda: not editor.workers)
    assert psutil.pid_exists(editor.pid)
    editor.open(DRONE)
    await editor.has_codes("unbounded")


async def test_settings_apply_without_a_restart(start):
    editor = await start(analyse="onRequest")
    editor.open(SMALL + "query q: <a> ->* <>")
    await editor.settled()
    assert await editor.labels() == ["not checked"]
    await editor.execute(*await editor.lenses())
    await editor.reaches("cost 1")

    editor.configure(analyse="onSave", timeout="soon")
    await until(lambda: editor.client.messages)
    assert "`rprs.timeout` must be a positive number" in editor.client.messages[0].message
    editor.replace("<a>", "<a a>")
    await editor.settled()
    assert await editor.labels() == ["stale, was cost 1"]
    editor.client.text_document_did_save(types.DidSaveTextDocumentParams(editor.id))
    await editor.reaches("cost 2")

    editor.replace("<a a> ->* <>", EXPLOSIVE)
    pushed = {"rprs": {"analyse": "onChange", "memory": 60}}
    editor.client.workspace_did_change_configuration(types.DidChangeConfigurationParams(pushed))
    (warning,) = await editor.has_codes("unknown")
    assert "out of memory at 60 MB" in warning.message


async def test_a_setting_that_is_removed_goes_back_to_its_default(start):
    editor = await start(analyse="onRequest")
    editor.open(SMALL + "query q: <a> ->* <>")
    await editor.settled()
    editor.configure()
    await editor.reaches("cost 1")


async def test_a_saturation_on_fewer_symbols_is_counted(editor):
    unused = " ".join(f"u{number}" for number in range(40))
    editor.open(
        f"symbols a {unused}\ncounters c\nrule a -> eps [inc c]\nquery q: reach eps from a a\n"
    )
    assert (await editor.settled())["saturations"] == 1
