"""Completion and signatures in programs, families and clauses."""

import pytest

from rprs._editing.completion import completions_at
from rprs._editing.signatures import signature_at
from tests.support.desk import Desk, covered

PROGRAM = """\
const N = 3
type Mode = idle | busy
counters c
var x: 0..N = 0
proc g(a: bool, b: 0..N) -> bool { return a }
proc main() { L: skip }
"""
RULES = """\
const N = 3
type S = 0..N
symbols at[S, 0..1] b
counters c
rule m(x: S): at[x, 0] -> b
set L = m
"""
FUNCTIONS = "min max abs len"
OPERANDS = f"x g main f N idle busy {FUNCTIONS} true false not"
STATEMENTS = "assert assume break choose continue for if inc local reset return skip while"


def offered(text):
    return {item.text: item for item in completions_at(*Desk(text).at()).items}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("proc f(p: bool) {\n local q: bool = true\n ‸", f"p q x g main f {STATEMENTS}"),
        ("proc f(p: bool) {\n if * { local q: bool = p }\n ‸\n}", f"p x g main f {STATEMENTS}"),
        ("proc f(p: bool) {\n x = = \n if ‸\n}", f"p {OPERANDS}"),
        ("proc f() {\n x = (1\n inc ‸\n}", "c"),
        ("proc f() { for i in 1..2 { x = ‸", f"i any {OPERANDS}"),
        ("proc f() { inc c ‸", OPERANDS),
        ("proc f(p: ‸", "N Mode bool"),
        ("proc f() -> ‸", "N Mode bool"),
        ("proc f() { local ‸", ""),
        ("proc f() { for i ‸", "in"),
        ("proc f() {\n choose {\n case { skip }\n ‸", "case"),
        ("proc f() { if * { skip } ‸", "else"),
        ("const M = ‸", f"N idle busy {FUNCTIONS} true false not"),
        ("size ‸", "g main"),
        ("query q ‸", "against given measuring trading"),
        ("query q measuring ‸", "c"),
        ("query q given c <= 3 against ‸", "L"),
        ("query q: ‸", "deepest reach worst"),
        ("query q: deepest ‸", "from"),
        ("query q: worst from ‸", "main() empty"),
        ("query q: reach {‸", f"x done at N idle busy {FUNCTIONS} true false not"),
        ("query q: reach {at ‸", "L"),
    ],
)
def test_in_programs(text, expected):
    assert set(offered(PROGRAM + text)) == set(expected.split())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("rule r(y: ‸", "N S bool"),
        ("rule r(y: S) ‸", "if"),
        ("rule r(y: S): b -> at[‸", f"y N {FUNCTIONS} true false not"),
        ("rule r(y: S): b -> b [inc c ‸", f"y N {FUNCTIONS} true false not"),
        ("rule r(y: S): b -> at[y, 0] [‸", "inc reset"),
        ("symbols z[‸", "N S bool"),
        ("query q: reach b from ‸", "at b any eps empty"),
        ("query q: reach b from b via ‸", "m L any eps empty"),
        ("set M = m | ‸", "m L any eps empty"),
        ("query q: <b> ->* <b> within ‸", "N"),
    ],
)
def test_in_families(text, expected):
    assert set(offered(RULES + text)) == set(expected.split())


def test_snippets_suit_the_model():
    assert "main" in offered(PROGRAM + "qu‸")["query"].snippet
    assert "any*" in offered(RULES + "qu‸")["query"].snippet
    assert offered(PROGRAM + "proc f() { wh‸")["while"].snippet == "while ${1:*} {\n\t$0\n}"
    assert offered(RULES + "rule r(y: S) ‸")["if"].snippet is None


def test_paths_of_imports(tmp_path):
    (tmp_path / "maps").mkdir()
    for name in ("own.rprs", "lib.rprs", "notes.txt", ".hidden.rprs", "maps/yard.rprs"):
        (tmp_path / name).touch()
    for text, replaced, expected in [
        ('import "‸', "", ["lib.rprs", "maps/"]),
        ('import "maps/ya‸"', "ya", ["yard.rprs"]),
        ('import "nowhere/‸"', "", []),
    ]:
        found = completions_at(*Desk(text, tmp_path / "own.rprs").at())
        assert (covered(found.replaced), [item.text for item in found.items]) == (
            replaced,
            expected,
        )
    assert offered('import "‸') == {}


@pytest.mark.parametrize(
    ("text", "label", "active"),
    [
        (PROGRAM + "proc f() { g(‸", "g(a: bool, b: 0..N) -> bool", "a: bool"),
        (PROGRAM + "proc f() { g(x in [1, 2], (1 + ‸", "g(a: bool, b: 0..N) -> bool", "b: 0..N"),
        (PROGRAM + "proc f() { g(true, abs(‸", "abs(number)", "number"),
        (PROGRAM + "const M = max(1, 2, 3, ‸", "max(a, b, …)", "…"),
        (PROGRAM + "proc f(n: 0..1) {\n f(‸\n}", "f(n: 0..1)", "n: 0..1"),
        (RULES + "rule b -> at[min(1, 2), ‸", "at[S, 0..1]", "0..1"),
        (PROGRAM + "proc g(‸", None, None),
        (PROGRAM + "proc f() { g(true, 1) ‸", None, None),
        (RULES + "rule b -> b [‸", None, None),
    ],
)
def test_signatures(text, label, active):
    found = signature_at(*Desk(text).at())
    assert (found and found.label) == label
    assert (found and found.label[slice(*found.parameters[found.active])]) == active
