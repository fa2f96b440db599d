"""Where a literal reading of the paper's constructions would give a wrong result."""

import pytest

from tests.support.harness import Solver, answer

TURN = """symbols p q x y z\ncounters c
rule p x -> p [inc c]\nrule p z -> q z [inc c]\nrule q -> q y [inc c]"""


@pytest.mark.parametrize("one_sided", [True, False])
def test_the_transducer_relates_a_stuck_word_to_itself(one_sided):
    assert answer(TURN, "forall u, v. u = v implies u ->* v", one_sided) == 0
    assert answer(TURN, "<z z> ->* <z z>", one_sided) == 0


def test_the_block_across_the_turn_counts_whole():
    ends = "<p x x x z>", "<q y y y z>"
    assert answer(TURN, " ->* ".join(ends), one_sided=False) == 7
    assert answer(Solver(TURN).export("rprs").text, f"Reach({', '.join(ends)})") == 7


def test_unequal_words_may_differ_often_and_in_length():
    assert answer("symbols a b", "forall x in a a+. forall y in b b+. x != y") == 0
    assert answer("symbols a b", "exists x, y. x != y and x in a b and y in b a a") == 0


def test_an_unchecked_last_block_makes_an_s_automaton_infinite():
    longest = """symbols a b\ncounters n
    relation Longest(x) dual {
      initial before; final after FINAL
      before -> before on any; before -> inside on a [inc n]; inside -> inside on a [inc n]
      inside -> after on LAST [check n, reset n]; after -> after on any
    }"""
    as_drawn = longest.replace("FINAL", "inside").replace("LAST", "b")
    assert answer(as_drawn, "Longest(<b a a>)") == "impossible"
    assert answer(longest.replace("FINAL", "").replace("LAST", "eps"), "Longest(<b a a>)") == 2


def test_long_sides_need_no_state_for_every_word():
    word = "a b " * 20
    assert (
        answer(
            f"symbols a b\ncounters c\nrule {word} -> eps [inc c]", f"<{word * 2}> ->* <>", False
        )
        == 2
    )


def test_a_hidden_word_pays_for_what_it_reads_before_the_others_begin():
    text = """symbols a\ncounters n
    relation Pad(x, y) { initial q; final q; q -> q on (_, a) [inc n]; q -> q on (a, a) }
    def far(x) = exists y in a{5} a*. Pad(x, y)"""
    assert answer(text, "forall x. far(x)") == 5
    assert answer(Solver(text).export("rprs", definition="far").text, "far(<a>)") == 4
