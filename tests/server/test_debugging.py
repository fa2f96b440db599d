"""The debugger's requests: replaying a witness, and playing."""

import random
from functools import partial

import pytest
from pygls.exceptions import JsonRpcException

from tests.support.view_texts import DOUBLING, ROVER, opened

DRONE = """symbols back leg pad base
counters battery
rule fly: back leg -> back [inc battery 2]
rule pass: back pad -> back
rule charge: back pad -> back [reset battery]
query home: reach back base from back (leg pad)* leg base
"""
WALK = """counters c d
var x: 0..3 = 0
proc twice(n: 0..9) -> 0..18 {
  inc d
  return 2 * n
}
proc walk(n: 0..4) {
  inc c n
  x = twice(n) % 4
  if n > 0 {
    walk(n - 1)
    reset c
    walk(n - 1)
  }
}
proc main() { walk(4) }
query q: worst {done} from main()
"""


class Debugger:
    @classmethod
    async def start(cls, editor, **params):
        self, started = cls(), await editor.custom("rprs/debug/start", **params)
        self.stop = started["stop"]
        self.ask = partial(editor.custom, session=started["session"])
        return self

    async def move(self, how, **more):
        self.stop = await self.ask("rprs/debug/move", how=how, **more)
        return self.stop

    async def breaks(self, *wishes):
        breakpoints = [{"line": line, "condition": condition} for line, condition in wishes]
        return await self.ask("rprs/debug/breakpoints", breakpoints=breakpoints)

    async def value(self, expression, frame=0):
        return (await self.ask("rprs/debug/evaluate", expression=expression, frame=frame))["value"]

    @property
    def line(self):
        frames = self.stop["frames"] or [self.stop["next"]]
        return frames[0] and frames[0]["place"]["range"]["start"]["line"]

    @property
    def choices(self):
        return [choice["label"] for choice in self.stop["choices"]]


async def test_stepping_through_a_program(editor):
    await opened(editor, ROVER)
    debugger, lines = await Debugger.start(editor, name="careless"), []
    for how in ("in", "over", "in", "over", "over", "out", "back"):
        await debugger.move(how)
        lines.append(debugger.line)
    assert lines == [16, 16, 4, 7, 8, 16, 12]
    assert await debugger.value("[battery, legs + LEGS, stage == 2]", frame=1) == "[16, 4, true]"
    with pytest.raises(JsonRpcException, match="stage"):
        await debugger.value("stage")
    assert "passed the expected limit of 20" in (await debugger.move("violation"))["message"]
    assert await debugger.value("battery") == "24"


async def test_breakpoints_are_placed_and_their_conditions_checked(editor):
    await opened(editor, ROVER)
    debugger = await Debugger.start(editor, name="careless")
    placed = await debugger.breaks((0, None), (3, "legs == 2"), (6, "battery >"))
    assert [(each["line"], each["problem"] is None) for each in placed] == [
        (0, False),
        (4, True),
        (6, False),
    ]
    assert (await debugger.move("continue"))["reason"] == "breakpoint"
    assert await debugger.value("battery") == "16"
    await debugger.breaks((7, "batery > 1"))
    assert "condition fails" in (await debugger.move("continue"))["message"]


async def test_every_search_agrees_with_single_steps(editor):
    await opened(editor, WALK)
    debugger, states = await Debugger.start(editor, name="q"), []
    for _ in range(int(debugger.stop["length"]) + 1):
        stop, own = debugger.stop, (debugger.stop["frames"] or [{"locals": []}])[0]["locals"]
        values = {e["name"]: int(e["value"]) for e in stop["counters"] + stop["globals"] + own}
        is_resuming = bool(states) and states[-1][0] == 4
        states.append((None if is_resuming else debugger.line, stop["height"], values))
        await debugger.move("in")
    tests = ["c > 4", "c == 3 and n != 1", "not c * 2 - d <= -9", "x == 2 or d % 7 == 0", "n < 2"]
    dice, last = random.Random(1), len(states) - 1
    for _ in range(150):
        line, test, origin = dice.choice([3, 7, 8, 11]), dice.choice(tests), dice.randrange(last)
        how, height = dice.choice(["continue", "reverse", "over", "out"]), states[origin][1]
        lowest = {"over": height, "out": height - 1}.get(how, -1)
        ahead = range(origin - 1, -1, -1) if how == "reverse" else range(origin + 1, last + 1)
        hits = (
            step
            for step in ahead
            if states[step][1] <= lowest
            or (states[step][0] == line and eval(test, {}, states[step][2]))
        )
        await debugger.breaks((line, test))
        await debugger.move("to", step=origin)
        expected = next(hits, 0 if how == "reverse" else last)
        assert int((await debugger.move(how))["step"]) == expected, (line, test, origin, how)


async def test_a_run_far_too_long_to_list(editor):
    await opened(editor, DOUBLING)
    debugger = await Debugger.start(editor, name="all")
    await debugger.move("in")
    assert (await debugger.move("over"))["step"] == str(2**59 + 1)
    assert (await debugger.move("out"))["step"] == str(2**60)
    await debugger.breaks((3, f"i == 3 and c > {2**59 + 1000}"))
    await debugger.move("continue")
    assert await debugger.value("[i, c]") == f"[3, {2**59 + 1008}]"
    await debugger.breaks((4, "c == 12345678901234"))
    await debugger.move("reverse")
    assert await debugger.value("c") == "12345678901234"
    await debugger.breaks((4, "c % 2 == 2"))
    assert (await debugger.move("continue"))["reason"] == "pause"
    assert (await debugger.move("peak"))["step"] == str(2**61 - 1)


async def test_playing_rules_from_a_typed_start(editor):
    await opened(editor, DRONE)
    listed = await editor.custom("rprs/debug/starts", name="home")
    assert (listed["starts"][0], listed["complete"]) == ("back leg base", False)
    start = "back leg{2} pad leg base"
    debugger = await Debugger.start(editor, name="home", play=True, start=start)
    await debugger.move("continue")
    assert debugger.choices == ["pass", "charge"]
    assert "goal set" in (await debugger.move("continue", choice=0))["message"]
    assert await debugger.value("battery") == "6"
    await debugger.move("to", step=2)
    await debugger.move("continue")
    assert (await debugger.move("continue", choice=1))["stack"] == ["back", "base"]
    assert await debugger.value("battery") == "2"
    with pytest.raises(JsonRpcException, match="lag"):
        await editor.custom("rprs/debug/starts", start="back lag")


async def test_branching_off_a_witness_keeps_its_past(editor):
    await opened(editor, ROVER)
    debugger = await Debugger.start(editor, name="careless", step=15)
    await debugger.move("branch")
    await debugger.move("continue")
    assert debugger.choices == ["on to inc battery 5 (line 6)", "on to inc battery 2 (line 8)"]
    assert await debugger.value("battery") == "16"
    assert (await debugger.move("continue", choice=0))["frames"] == []
    assert await debugger.value("[battery, legs]") == "[21, 3]"
    assert (await debugger.move("reverse"))["step"] == "0"


async def test_a_play_meets_a_run_time_error(editor):
    await opened(editor, "var x: 0..2 = 0\nproc f(n: 0..5) {\n x = any\n x += n\n}\n")
    debugger = await Debugger.start(editor, play=True, start="x = 1; f(2)")
    await debugger.move("in")
    assert debugger.choices == ["x = 0", "x = 1", "x = 2"]
    stop = await debugger.move("continue", choice=2)
    assert (stop["reason"], debugger.line) == ("exception", 3)
    assert "`x` would be 4" in stop["message"]
    with pytest.raises(JsonRpcException, match="outside the type"):
        await editor.custom("rprs/debug/starts", start="f(6)")


@pytest.mark.parametrize("branches", [False, True])
async def test_the_strategy_keeps_its_value_against_every_environment(editor, branches):
    await opened(editor, ROVER.replace("inc battery 5", "inc battery 9"))
    costs = []
    for plan in range(8):
        options = {} if branches else {"play": True, "strategy": True}
        debugger = await Debugger.start(editor, name="safe", **options)
        if branches:
            await debugger.move("to", step=3)
            await debugger.move("branch", strategy=True)
        await debugger.move("continue")
        for leg in range(3):
            assert {choice["owner"] for choice in debugger.stop["choices"]} == {"environment"}
            await debugger.move("continue", choice=plan >> leg & 1)
        assert "goal set" in debugger.stop["message"]
        costs.append(int(await debugger.value("battery")))
    assert sorted(costs) == [6, 12, 12, 12, 18, 18, 18, 24]


@pytest.mark.parametrize("branches", [False, True])
async def test_the_strategy_of_rules_answers_the_environment(editor, branches):
    await opened(
        editor,
        "symbols at leg wet dry\ncounters c\n"
        "rule rain: at leg -> wet\nrule sun: at leg -> dry\n"
        "rule wade: wet -> at [inc c 9]\nrule row: wet -> at [inc c 3]\n"
        "rule walk: dry -> at [inc c]\n"
        "query q against rain, sun: reach at from at leg{0,2}",
    )
    options = {} if branches else {"play": True, "strategy": True, "start": "at leg leg"}
    debugger = await Debugger.start(editor, name="q", **options)
    if branches:
        await debugger.move("branch", strategy=True)
    await debugger.move("continue")
    assert debugger.choices == ["rain", "sun"]
    await debugger.move("continue", choice=0)
    assert "goal set" in (await debugger.move("continue", choice=1))["message"]
    assert await debugger.value("c") == "4"
    with pytest.raises(JsonRpcException, match="only for the query's own starts"):
        await Debugger.start(editor, name="q", play=True, strategy=True, start="at leg{3}")
