"""Each fix is applied. A repair must then give the cost that it promises."""

import re
from random import Random

import pytest

from tests.support.desk import Desk
from tests.support.programs import random_program


def proven(desk, piece="query q"):
    """The new text of each repair, by its title."""
    found = {}
    for title, texts in desk.fixes(piece).items():
        if promise := re.search(r"(?:becomes|makes the cost) (\d+)$", title):
            (found[title],) = texts.values()
            assert Desk(found[title]).states[0].outcome.value == int(promise[1]), found[title]
    return found


def looping(body, line_end="\n"):
    text = f"counters c\nproc main() {{\n  while * {{{body}}}\n}}\nquery q: worst from main()\n"
    return text.replace("\n", line_end)


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("body", "repaired"),
    [
        (" inc c 2 ", [" reset c; inc c 2 ", " inc c 2; reset c "]),
        (
            "\n    L: inc c 2  # why\n  ",
            [
                "\n    reset c\n    L: inc c 2  # why\n  ",
                "\n    L: inc c 2  # why\n    reset c\n  ",
            ],
        ),
        ("\n\tinc c 2 ", ["\n\treset c\n\tinc c 2 ", "\n\tinc c 2; reset c "]),
    ],
)
def test_a_reset_statement_is_laid_out_like_its_neighbour(body, repaired, line_end):
    found = proven(Desk(looping(body, line_end))).values()
    assert {looping(each, line_end) for each in repaired} <= set(found)


@pytest.mark.parametrize("seed", range(24))
def test_repairs_of_random_programs(seed):
    program = random_program(Random(seed), recursive=seed % 2)
    desk = Desk(f"{program}\nquery q: worst from main() expect <= 2")
    (query,) = desk.source.queries
    assert len(proven(desk)) >= bool(desk.repairs(query))


def test_several_resets_at_once():
    text = "symbols a b\ncounters c d\nrule a -> eps [inc c]\nrule b -> eps [inc d]\n"
    found = proven(Desk(text + "query q: reach eps from (a | b)*"))
    assert any("[inc c, reset c]" in each and "[inc d, reset d]" in each for each in found.values())
    both = "counters c d\nproc main() { while * { inc c; inc d } }\nquery q: worst from main()"
    assert all(each.count("reset") == 2 for each in proven(Desk(both)).values())
    assert proven(Desk(both))


def test_a_whole_family_gets_its_reset():
    text = """symbols at[0..3]\ncounters c
rule on(i: 0..2): at[i] -> at[i + 1] [inc c i]
rule back(i: 3..3): at[i] -> at[0]
query q: worst from at[0]"""
    desk = Desk(text)
    assert set(proven(desk).values()) == {
        text.replace("-> at[0]", "-> at[0] [reset c]"),
        text.replace("c i]", "c i, reset c]"),
    }
    assert list(desk.fixes("back")) == ["Reset `c` in rule `back`: the cost becomes 3"]


BATCH = """\
const ROWS = 20  # in a batch
counters c
proc main() { for i in 1..ROWS { inc c 9 } }
"""


def test_a_constant_gets_the_nearest_value_that_meets_the_limit():
    desk = Desk(BATCH + "query q: worst from main() expect <= 85")
    assert proven(desk)["`ROWS = 9` makes the cost 81"] == desk.text.replace("20", "9")
    assert list(desk.fixes("ROWS")) == ["`ROWS = 9` makes the cost 81"]


def test_repairs_edit_an_imported_file(tmp_path):
    library, path = tmp_path / "lib.rprs", tmp_path / "main.rprs"
    library.write_text(BATCH)
    text = 'import "lib.rprs"\nquery q: worst from main() expect <= 85'
    fixes = Desk(text, path).fixes("q:")
    assert "Reset `c` before `inc c 9` on line 3 of lib.rprs: the cost becomes 9" in fixes
    assert "`ROWS = 9` makes the cost 81" in fixes
    del fixes["Pin the result: `expect == 180`"]
    for title, texts in fixes.items():
        library.write_text(texts[library.as_uri()])
        assert Desk(text, path).labels == [f"cost {title.split()[-1]}"]


HEAD = "type Mode = idle | busy\ncounters c\n\n"


@pytest.mark.parametrize(
    ("body", "title", "line"),
    [
        ("‸n = 3", "variable `n`", "var n: 0..255 = 0"),
        ("‸m = busy", "variable `m`", "var m: Mode = idle"),
        ("if ‸ready { skip }", "variable `ready`", "var ready: bool = false"),
        ("inc c ‸STEP", "constant `STEP`", "const STEP = 1"),
        ("local t: ‸Level = 0", "type `Level`", "type Level = 0..255"),
        ("‸work(1, true)", "procedure `work`", "proc work(p1: 0..255, p2: bool) {"),
        ("while ‸more() { skip }", "procedure `more`", "proc more() -> bool {"),
        ("inc ‸heat", "counter `heat`", "counters c heat"),
    ],
)
def test_declaring_a_name_mends_the_program(body, title, line):
    desk = Desk(f"{HEAD}proc main() {{ {body} }}  # last")
    text = desk.fixes()[f"Declare the {title}"][desk.uri]
    assert line in text.splitlines()
    assert Desk(text).source.checked.faults == []


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("rule ‸a b -> at[1, 2] a{K} [inc c]\nrule b -> eps [inc d]", 6),
        ("proc main() {\n  inc c ‸N\n  N = 2\n  work(M)\n  inc d M\n}", 5),
    ],
)
def test_all_names_are_declared_at_once(text, count):
    desk = Desk(text)
    (title,) = [title for title in desk.fixes() if title.startswith("Declare all")]
    assert int(title.split()[2]) == count
    assert Desk(desk.fixes()[title][desk.uri]).source.checked.faults == []


def test_a_name_is_never_declared_in_an_imported_file(tmp_path):
    (tmp_path / "lib.rprs").write_text("symbols a")
    desk = Desk('import "lib.rprs"\nrule a -> ‸new', tmp_path / "main.rprs")
    assert desk.fixes()["Declare the symbol `new`"] == {
        desk.uri: 'import "lib.rprs"\nsymbols new\nrule a -> new'
    }
