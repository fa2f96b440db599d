"""The server's delays and memory, as an editor sees them."""

import asyncio
import re
import statistics
import time
from collections.abc import Awaitable, Callable, Iterator
from pathlib import Path

from lsprotocol import types

from benchmarks import workloads
from benchmarks.measuring import Row, megabytes_of
from tests.support.editor import Editor
from tests.support.harness import EXAMPLES, EXPLOSIVE

_KEYSTROKES = 20


def _percentile(work: str, times: list[float], target: int, is_right: bool = True) -> Row:
    late = 1000 * statistics.quantiles(times, n=20, method="inclusive")[-1]
    return Row(
        f"{work}, 95th percentile", f"{late:.0f} ms", f"{target} ms", late <= target, None, is_right
    )


async def _verdicts(editor: Editor) -> list[str]:
    """The labels, as soon as no query runs."""
    while True:
        queries = (await editor.custom("rprs/status"))["queries"]
        if all(query["status"] != "running" for query in queries):
            return [query["label"] for query in queries]
        await asyncio.sleep(0.005)


def _set_amount(editor: Editor, amount: int) -> None:
    """Change the first increment, which makes every query that uses it a new one."""
    start = editor.text.index("[inc ")
    end = editor.text.index("]", start)
    editor.splice(start, end, f"[inc {editor.text[start:end].split()[1]} {amount}")


def _answer(label: str) -> list[str]:
    """The start of a label, before any counter's name."""
    return re.split("[:(]", label)[0].split()


async def _typed(editor: Editor, work: str, texts: list[str], target: int) -> Row:
    times, is_right = [], True
    for text in texts:
        editor.open(text)
        await editor.settled()
        before = await editor.labels()
        for keystroke in range(_KEYSTROKES):
            # A name that is new each time defeats every cache, and changes no cost.
            old = re.search(r"^counters (\w+)", editor.text, re.MULTILINE)[1]
            renamed = re.sub(rf"\b{old}\b", f"counter{keystroke}", editor.text)
            began = time.perf_counter()
            editor.splice(0, len(editor.text), renamed)
            labels = await _verdicts(editor)
            times.append(time.perf_counter() - began)
        is_right &= list(map(_answer, labels)) == list(map(_answer, before))
    return _percentile(f"Keystroke to all verdicts of {work}", times, target, is_right)


async def _typing(editor: Editor) -> list[Row]:
    examples = [path.read_text(encoding="utf-8") for path in EXAMPLES]
    program = "\n".join(workloads.procedures(30)) + "\n"
    return [
        await _typed(editor, "an example", examples, 150),
        await _typed(editor, f"{program.count(chr(10))} lines in 30 procedures", [program], 1000),
    ]


async def _large(editor: Editor) -> list[Row]:
    editor.open("\n".join(workloads.program(10_000)) + "\n")
    before = await editor.settled()
    for old, new in (("s0 f0_0\nquery", "s1 f0_0\nquery"), ("State Point*", "State Point{0,3}")):
        editor.replace(old, new)
        after = await editor.settled()
    started = after["saturations"] - before["saturations"]
    is_solved = after["solved"] == before["solved"] + 2
    rows = [
        Row(
            "New saturations after editing queries in 10,000 rules",
            str(started),
            "0",
            not started,
            None,
            is_solved,
        )
    ]

    times = []
    place = editor.text.index("->", len(editor.text) // 2)
    for keystroke in range(3 * _KEYSTROKES):
        is_breaking = keystroke % 2 == 0
        editor.splice(place, place + (not is_breaking), "-" if is_breaking else "")
        began = time.perf_counter()
        while any(each.severity == 1 for each in editor.problems) != is_breaking:
            await asyncio.sleep(0.001)
        times.append(time.perf_counter() - began)
        await asyncio.sleep(0.1)
    rows.append(_percentile("Keystroke to syntax diagnostics in 10,000 rules", times, 100))

    editor.splice(
        len(editor.text), len(editor.text), f"query hard: {EXPLOSIVE.replace(' a ', ' s0 ')}\n"
    )
    editor.replace("inc battery", "inc heat")
    await asyncio.sleep(0.3)
    places = ["from_main", "hard:", "reach", "f0_3", "work:", "Point =", "forall"]
    requests = [types.HoverParams(editor.id, editor.position(place)) for place in places]
    times = []
    for params in requests * _KEYSTROKES:
        began = time.perf_counter()
        await editor.send(types.TEXT_DOCUMENT_HOVER, params)
        times.append(time.perf_counter() - began)
    is_busy = (await editor.labels())[-1].startswith("running")
    return [
        *rows,
        _percentile("Hover in 10,000 rules while the engine is busy", times, 30, is_busy),
    ]


async def _memory(editor: Editor) -> list[Row]:
    editor.open(EXAMPLES[1].read_text(encoding="utf-8"))
    held = {}
    for edit in range(1, 2001):
        _set_amount(editor, edit)
        if edit % 4 == 0:
            await _verdicts(editor)
        if edit in (100, 2000):
            held[edit] = megabytes_of(editor.pid)
    growth = held[2000] / held[100] - 1
    return [
        Row(
            "Server and workers after 2,000 edits, against 100",
            f"{growth:+.0%}",
            "+20%",
            growth <= 0.2,
            held[2000],
        )
    ]


def editing(_folder: Path, _runs: int) -> Iterator[Row]:
    async def served(scenario: Callable[[Editor], Awaitable[list[Row]]]) -> list[Row]:
        editor = await Editor.start()
        try:
            return await scenario(editor)
        finally:
            await editor.stop()

    for scenario in (_typing, _large, _memory):
        yield from asyncio.run(served(scenario))
