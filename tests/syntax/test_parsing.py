from hypothesis import given
from hypothesis import strategies as st

import rprs
from rprs._syntax.document import Document
from rprs._syntax.faults import FaultError
from rprs._syntax.parser import parse_declaration
from rprs._syntax.plain_rules import read_plain_rule, read_plain_symbols
from rprs._syntax.tokens import scan, spell
from tests.support.harness import PAPER, answer

NAMES = st.sampled_from(
    ["a", "b'", "0", "12", "inc", "reset", "x_1", "_x", "eps", "in", "_", "é", "rule"]
)
GAPS = st.sampled_from([" ", " ", " ", "  ", "\t", ""])


@st.composite
def rule_like(draw):
    def word():
        return draw(st.lists(NAMES, min_size=1, max_size=2))

    parts = ["rule", *([draw(NAMES), ":"] if draw(st.booleans()) else []), *word(), "->", *word()]
    if draw(st.booleans()):
        for sign in "[" + "," * draw(st.integers(0, 2)):
            parts += [sign, draw(st.sampled_from(["inc", "inc", "reset", "check"])), draw(NAMES)]
            parts += draw(st.sampled_from([[], [], ["3"], ["007"], ["9" * 31]]))
        parts.append("]")
    tail = draw(st.sampled_from(["", "\n", " # c\r\n\n// d", "\n a", "*"]))
    return "".join(part + draw(GAPS) for part in parts) + tail


@given(rule_like())
def test_the_scanner_for_plain_rules_agrees_with_the_grammar(text):
    scanned = read_plain_rule(text)
    try:
        parsed = parse_declaration(text) if scan(text)[0].kind == "rule" else None
    except FaultError:
        parsed = None
    is_plain = text.isascii() and not text.endswith("\n a")
    assert scanned == (parsed if is_plain else None)


@given(st.lists(st.tuples(GAPS, NAMES), max_size=4), st.sampled_from(["", "\n", " # c\r\n", "[1]"]))
def test_the_scanner_for_plain_symbols_agrees_with_the_grammar(names, tail):
    text = " symbols" + "".join(gap + name for gap, name in names) + tail
    try:
        parsed = parse_declaration(text) if scan(text)[0].kind == "symbols" else None
    except FaultError:
        parsed = None

    def fields(node):
        return node and [(node.start, node.end), *map(vars, node.children())]

    is_plain = text.isascii() and tail != "[1]"
    assert fields(read_plain_symbols(text)) == fields(parsed if is_plain else None)


@given(
    st.text(st.characters(exclude_characters="`\r\n", exclude_categories=["Cs", "M"]), min_size=1)
)
def test_any_name_can_be_spelt(name):
    (token,) = scan(spell(name))
    assert token.is_name
    assert [again.text for again in scan(spell(token.text))] == [token.text]


@given(
    st.lists(
        st.sampled_from([*PAPER.split(" "), "\n", "`", "{", "}", "(", "relation", "\x00", "_"])
    )
)
def test_no_text_makes_the_checker_raise(pieces):
    text = " ".join(pieces)
    lines = text.split("\n")
    for each in rprs.parse(text).diagnostics:
        assert 1 <= each.column <= len(lines[each.line - 1]) + 1


def test_an_edit_reparses_only_its_declaration():
    before = Document(PAPER)
    after = Document("\n" + PAPER.replace("b -> b b", "b -> b b b"), before)
    fresh = [each.text.strip() for each in after.declarations if each not in before.declarations]
    assert len(fresh) == 2
    assert fresh[1] == "rule grow:   b -> b b b [reset c]"


def test_unreserved_words_and_numbers_are_names():
    system = """symbols inc, on left 0 `a b` `rule`\ncounters reset
    rule final: inc on -> 0 [inc reset 2, reset reset]
    relation bounded(dual) checked {
      initial initial; final final
      initial -> final on left [inc reset 3,
        check reset]
    }"""
    assert answer(system, "<inc on `a b`> ->* <0 `a b`> via final") == 2
    assert answer(system, "bounded(<left>)") == 3


def test_unicode_spellings():
    system = "symbols a\ncounters c\nrule a → ε [inc c]"
    assert answer(system, "∀ x ∈ a{0,3}. ∃ y. ¬ x = y ⇒ x →* <ε> ∧ (y ≠ y ∨ true) ∨ false") == 0
    assert answer(system, "∀ x ∈ a{0,3}. x →* <ε> expect ≤ 3") == 3


def test_precedence():
    system = "symbols a b"
    assert answer(system, "<a a> in ~a*") == "impossible"
    assert answer(system, "<b> in a & a a | b") == 0
    assert answer(system, "false implies false implies false") == 0
    assert answer(system, "true or true and false") == 0
    assert answer(system, "not forall x. x = x and false") == 0
    assert answer(system, "<a a a> in a{2,} and not <a> in a{2,}") == 0
