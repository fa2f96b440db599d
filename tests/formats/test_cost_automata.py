from pathlib import Path

import pytest

from rprs._model.tasks import RefusalError
from tests.support.foreign import answers, imported

FILES = Path(__file__).parent / "files"
COUNTS_AS = "1\n1\nab\n0\n0\na\nI\nb\nE\n"
LONGEST_BLOCK = "1\n1\nab\n0\n0\na\nI\nb\nR\n"
HALF_OF_THE_AS = "2\n1\nab\n0\n0 1\na\n_ I\nE _\nb\nE _\n_ E\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ((FILES / "acme_plain_I.txt").read_text(), "unbounded"),
        ("2\n1\na\n0\n0 1\na\n_ I\nR _\n", 1),
        # Every initial state counts in ACME, and only the first in Stamina.
        ("2\n1\na\n0 1\n0 1\na\nI _\n_ E\n", 0),
        ("2\n1\na\n0 1\n0 1\na\nI1 _\n_ E\n", "unbounded"),
        # ACME's counters are independent.
        ("2\n2\na\n0\n0\na\n__ IR\nRI __\n", 1),
        ("2\n2\na\n0\n0\na\n__ IE\nRI __\n", "unbounded"),
        # A blank line before the final states, or in their place.
        ("1\n1\na\n0\n\n0\n\na\nI1\n", "unbounded"),
        ("1\n1\na\n0\n\na\nI1\n", 0),
        ("1\n1\n0\n0\n\n0\n0\nI1\n", "unbounded"),
        ("1\n1\n0\n0\n\n0\nI1\n", 0),
        ("2\n1\na\n0\n0 1\na\nB I1\nB B\n", 1),
        # The letter `%`, and comments that are none.
        ("1\n1\na%\n0\n0\n%\na\nE\n%\nI1\n", "unbounded"),
        ("1\n1\na%b\n0\n0\na\nE\npercent\nI1\nb\nE\n", "unbounded"),
        ("1\n1\na % the letters\n0\n0\na\nE\n", 0),
        ("1\n1\na% the letters\n0\n0\na\nE", 0),
    ],
)
def test_one_automaton_is_asked_whether_it_is_limited(text, expected):
    assert answers(text) == {"limited": expected}


@pytest.mark.parametrize(
    ("second", "expected"),
    [(HALF_OF_THE_AS, [0, 0]), (LONGEST_BLOCK, [0, "unbounded"])],
)
def test_two_automata_are_asked_whether_they_are_equivalent(second, expected):
    found = answers(f"{COUNTS_AS}\n% the second\n{second}")
    assert found == dict(zip(["A_bounds_B", "B_bounds_A"], expected, strict=True))


def test_staminas_documented_reset_gets_a_warning():
    text = (FILES / "stamina_reset_as_documented.txt").read_text()
    assert answers(text) == {"limited": "unbounded"}
    (warning,) = imported(text).warnings
    assert warning.startswith("line 9: Stamina's README makes `R1` a reset of counter 1")
    assert "`R0` resets counter 1" in warning
    assert imported(text.replace("R1", "R0")).warnings == []


def test_where_acme_would_read_otherwise_there_is_a_warning():
    rows = "\n".join(["I" + " _" * 10] * 11)
    (warning,) = imported(f"11\n1\na\n0\n10\na\n{rows}").warnings
    assert "final states" in warning and "would add state 0" in warning
    (warning,) = imported(COUNTS_AS + "1\n1\nba\n0\n0\nb\nI\na\nE").warnings
    assert "matched by name" in warning


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (COUNTS_AS * 3, "line 19: there is text after the last matrix; a file holds one"),
        (COUNTS_AS.replace("E", "I1"), "line 9: entry 1 is `I1`, not `_`, or one of ACME's"),
        ("1\n2\na\n0\n0\na\nOO", "edges of unbounded cost"),
        ("1\n3\na\n0\n0\na\nIE", "line 7: entry 1 is `IE`"),
    ],
)
def test_a_bad_file_gets_its_line(text, cause):
    with pytest.raises(RefusalError) as refusal:
        imported(text)
    assert cause in str(refusal.value)
