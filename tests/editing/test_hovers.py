"""Hovers, labels and diagnostics of programs, families and the new questions."""

import re
from random import Random

import pytest

from rprs._model.requests import whole_program
from tests.support.desk import Desk, covered
from tests.support.harness import ROOT
from tests.support.programs import random_program

PROGRAM = """\
const STEP = 2 + 1
type Mode = idle | busy | off
counters fuel heat
var mode: Mode = idle
proc cool() { reset heat; inc heat 2 }
proc burn(n: 0..99) { inc fuel n; if * { cool() } }
proc spin() { while true { inc heat } }
proc never() { skip }
proc main() {
  for i in 1..3 { burn(i * STEP) }
  local big: 0..1000000 = 7
  if big > 7 { never() }
  mode = busy
  if * { spin() }
}
query q measuring fuel: worst from main()
"""


def model(name):
    path = ROOT / "tests" / "models" / f"{name}.rprs"
    return Desk(path.read_text(encoding="utf-8"), path)


def words(text):
    return re.sub(r"\s+", " ", text)


@pytest.mark.parametrize(
    ("piece", "expected"),
    [
        ("inc fuel n", "counter before after fuel 9 18 heat 2 2"),
        ("reset heat", "fuel 18 18 heat 2 0"),
        ("while true", "counter highest fuel 18 heat unbounded"),
        ("= busy", "fuel 18 heat 2"),
        ("skip", "No run from main() gets here."),
        ("cool() {", "fuel: adds at most 0 - heat: always resets it, and leaves at most 2"),
        ("burn(i", "burn(n: 0..99) In the runs from main(), one call that returns: - fuel: adds"),
        ("burn(n", "fuel: adds at most 9 - heat: adds at most 2"),
        ("main() {", "fuel: adds at most 18"),
        ("spin() {", "no call of it returns"),
        ("never() {", "No run from main() calls it."),
        ("n; if", "parameter n: 0..99 In the runs from main(), it takes 3 values: 3, 6, 9"),
        ("i * ", "it takes 3 values: 1..3"),
        ("big >", "variable big: 0..1000000 In the runs from main(), it takes 1 value: 7"),
        ("mode = busy", "it takes 2 values: busy, idle"),
        ("STEP)", "constant STEP = 3"),
        ("Mode = idle\n", "type Mode = idle | busy | off, 3 values"),
        ("off", "member off of Mode"),
        ("true", "The truth value that holds."),
        ("measuring", "these counters alone"),
    ],
)
def test_hovers_in_a_program(piece, expected):
    assert expected in words(Desk(PROGRAM).hover(piece))


def test_nothing_is_claimed_of_a_program_with_an_error():
    desk = Desk(PROGRAM + "query other: worst from never() expect ==")
    assert desk.hover("never() {") == "procedure never()"


@pytest.mark.parametrize("seed", range(40))
def test_a_statement_is_called_unreachable_exactly_if_no_run_gets_there(seed):
    desk = Desk(f"{random_program(Random(seed), recursive=seed % 2)}\nquery q: worst from main()")
    checked, reached = desk.source.checked, desk.states[0].outcome.reached
    used = set(map(whole_program(checked).locate, reached))
    for name, sites in checked.sites.items():
        base = checked.sources.offsets[checked.names.spaces["value"][name].declaration]
        for number, site in list(enumerate(sites))[1:]:
            desk.cursor = base + site.start
            if re.match(
                r"(?!case)(inc|reset|if|while|for|choose|local|return|skip|ass|break|cont)\w*\b",
                desk.text[desk.cursor :],
            ):
                assert ("No run" in desk.hover()) == ((name, number) not in used), desk.text


def test_hovers_of_families():
    desk = model("yard")
    moves = 4 * 12 * 11 - 3 * 2 - 4 * 5
    assert f"This family makes {moves} rules." in desk.hover("move(")
    assert "charge(1, 2), replaces at[1,2]" in desk.hover("charge(")
    assert desk.hover("at[x") == "family at[Side, Side] of 144 symbols"
    assert desk.hover("Driving =") == "set Driving of labels"


def test_labels_of_the_new_questions():
    assert model("courier").label(1) == "cost 15 against terrain"
    assert model("compare").label(0) == "Count does bound Longest"
    assert model("sensor").label(-1) == "cost 60, front (60, 9), (130, 7), (200, 5), (270, 3)"
    two = "counters a b\nproc main() { inc a 2; inc b 5 }\n"
    assert Desk(two + "size main = 96\nquery q: deepest from main()").labels == ["stack size 96"]
    assert Desk(two + "query q: worst from main()").labels == ["cost 5 (a 2, b 5)"]
    assert Desk(two + "query q measuring a: worst {false} from main()").labels == [
        "cost 0, vacuous"
    ]


def test_a_query_shows_its_front_and_the_owners_of_its_moves():
    assert "| 130 | 7 | 4 steps" in model("sensor").hover("curve", markdown=True)
    assert "terrain: choose (line 16) environment" in words(model("courier").hover("sure"))


def test_a_run_time_error_stands_once_on_its_statement_with_its_run():
    desk = Desk(model("overflow").text + "query again: deepest from main()\n")
    assert [state.status for state in desk.states] == ["blocked", "holds", "blocked"]
    (error,) = desk.problems
    assert (error.code, error.severity) == ("runtime-error", "error")
    assert covered(error.place) == "retries += 1"
    assert error.message.endswith("in 15 steps, so this blocks `all` and `again`")
    assert [covered(place) for place, _ in error.related[-2:]] == ["retry()", "inc requests"]
    assert error.related[3][1] == "step 4: `retries += 1`, then retries = 1"
    for piece in ("retries += 1", "+= 1", "all:"):
        assert "would be 4" in desk.hover(piece)
        assert "A run that gets there, 15 steps" in desk.hover(piece)
    assert desk.dimmed == []


def test_places_in_an_imported_file(tmp_path):
    library = tmp_path / "lib.rprs"
    main = 'import "lib.rprs"\nproc main() { while * { work() } }\nquery q: worst from main()'

    def importer(text):
        library.write_text(text)
        return Desk(main, tmp_path / "main.rprs")

    desk = importer("counters c\n\nproc work() { inc c }")
    ((raiser, _),) = desk.problems[0].related
    assert (raiser.source.uri, covered(raiser)) == (library.as_uri(), "inc c")
    assert f"(line 3 of lib\\.rprs)]({library.as_uri()}#L3)" in desk.hover("q:", markdown=True)
    for text, code, cause in [
        ("counters c\nproc work() { inc d }", "unknown-counter", "d"),
        ("counters c\nproc work() { inc c; assert false }", "runtime-error", "assert false"),
    ]:
        (error,) = importer(text).problems
        assert (error.code, covered(error.place)) == (code, '"lib.rprs"')
        assert error.message.startswith("on line 2 of lib.rprs: ")
        assert covered(error.related[0][0]) == cause
    (clash,) = importer("proc work() {}\nproc main() {}").problems
    assert [place.source.uri for place, _ in clash.related] == [library.as_uri(), desk.uri]


def test_what_is_dimmed():
    assert Desk(PROGRAM).dimmed == ["proc never() { skip }", "never()"]
    spare = "const A = 1\ntype T = x | y\nvar v: bool = true\ncounters idle\n"
    body = (
        "proc main() { local w: bool = true; for i in 1..2 { choose { case false { skip } } } }\n"
    )
    found = Desk(f"{spare}{body}query q: worst from main()").dimmed
    assert found == ["case false { skip }", "A", "T", "v", "w"]
    assert Desk(spare).dimmed == []
    rules = "symbols a b\nrule a -> eps\nrule r(i: 0..1): b -> a\nquery q: reach eps from a"
    assert Desk(rules).dimmed == ["rule r(i: 0..1): b -> a"]


@pytest.mark.parametrize("markdown", [False, True])
def test_control_characters_are_spelt_out(markdown):
    text = Desk("counters `a\x1b[2J\x9b\u202e`").hover("`a", markdown)
    assert text.isprintable()
    assert "x1b" in text
