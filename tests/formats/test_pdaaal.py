import itertools
import json
import re
from pathlib import Path

import pytest

from rprs._formats.foreign import FileRefusalError
from rprs._syntax import limits
from tests.support.foreign import answers, imported
from tests.support.harness import Solver, check_json, command

FILES = Path(__file__).parent / "files"
ALONE = json.dumps(
    {
        "pda": {
            "states": {
                "p": {
                    "A": [{"to": "p", "pop": "", "weight": 2}, {"to": "p", "pop": "", "weight": 5}],
                    "B": {"to": 'the "end"', "swap": "Final", "weight": 1},
                }
            }
        }
    }
)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("target_only_state", 3),
        ("named_automaton_state", 3),
        ("weight_vector", 0),
        ("swap_star", "impossible"),
    ],
)
def test_an_instance(name, expected):
    assert answers((FILES / f"pdaaal_{name}.json").read_bytes()) == {"lightest": expected}


def test_weights_as_vectors_and_with_a_decimal_point():
    vector = (FILES / "pdaaal_weight_vector.json").read_text()
    assert "counters weight1 weight2" in imported(vector).text
    assert answers(vector, longest=True) == {"heaviest": 1}
    text = (FILES / "pdaaal_target_only_state.json").read_text().replace("3", "2.0")
    assert answers(text) == {"lightest": 2}


def test_the_command_takes_a_system_and_its_automata():
    stem = FILES / "pdaaal_system_only"
    ends = "--initial", f"{stem}.initial", "--final", f"{stem}.final"
    for more in ([], ["--longest"]):
        done = command("import", f"{stem}.json", *ends, *more)
        assert done.stderr == ""
        assert check_json("-", stdin=done.stdout)[1]["queries"][0]["value"] == 6
    alone = command("import", f"{stem}.json")
    assert (alone.returncode, "rule run job -> run [inc weight 3]" in alone.stdout) == (0, True)
    assert "warning: this is a system alone" in alone.stderr
    assert "needs `--final FILE`" in command("import", f"{stem}.json", *ends[:2]).stderr


@pytest.mark.parametrize(
    ("initial", "final", "lightest", "heaviest"),
    [
        ("<p,[A][A][B]>", r'< "the \"end\"", . >', 5, 11),
        ("< [p], [A]+ [B] > # a comment\n", '<[p, "the \\"end\\""], [Final]>', 3, "unbounded"),
        ("<p, [A]> | <p, [A][A]>", "<p,>", 2, 10),
        ("<p, [^A, Final]>", "<p,>", "impossible", 0),
        # `Z` is not yet a symbol when `.` is read.
        ("<p, .>", "<p, [Z]>", "impossible", 0),
    ],
)
def test_expressions(initial, final, lightest, heaviest):
    assert answers(ALONE, initial=initial, final=final) == {"lightest": lightest}
    assert answers(ALONE, initial=initial, final=final, longest=True) == {"heaviest": heaviest}


@pytest.mark.parametrize(
    "expression",
    ["([A]?[B])*", "[A]*|[B]+", "([A]+[B]*)?[A]", "([A]+[B])?", "([A]*[B])+|[A,B][A]?", "[A]*[B]*"],
)
def test_an_expression_means_what_it_does_in_python(expression):
    words = ["".join(w) for n in range(4) for w in itertools.product("AB", repeat=n)]
    spec = imported(ALONE, initial=f"<p, {expression}>", final="<p,>").text
    solver = Solver(spec + "".join(f"query w{w}: Initial(<p {' '.join(w)}>)\n" for w in words))
    assert [w for w in words if solver.answer(f"w{w}") == 0] == [
        w for w in words if re.fullmatch(expression, w)
    ]


@pytest.mark.parametrize(
    "initial",
    [
        {"initial": ["p"], "accepting": [0], "edges": [["p", "A", "x"], ["x", "A", 0]]},
        {
            "states": {
                "p": {"initial": True, "edges": [{"label": "A", "to": "x"}]},
                "x": {"edges": [{"label": "A", "to": "y"}]},
                "y": {"accepting": True, "edges": []},
            }
        },
    ],
)
def test_both_layouts_of_an_automaton(initial):
    text = json.dumps({"P-automaton": initial})
    assert answers(ALONE, initial=text, final="<p,>") == {"lightest": 4}


def test_a_target_past_the_list_of_states_is_a_control_state():
    system = json.dumps({"pda": {"states": [{"A": {"to": 10**9, "push": "*", "weight": 4}}]}})
    older = [{"edges": [{"label": "A", "to": 2 * 10**9}]}]
    final = {
        "accepting": [2 * 10**9],
        "edges": [[10**9, "*", 7 * 10**9], [7 * 10**9, "A", 2 * 10**9]],
    }
    assert answers(system, initial="<0, [A]>", final=json.dumps(final)) == {"lightest": 4}
    assert answers(system, initial=json.dumps({"states": older}), final="<5, .*>") == {
        "lightest": "impossible"
    }


def test_an_initial_state_that_is_no_control_state_gets_a_warning():
    initial = json.dumps({"initial": ["r"], "accepting": ["r"], "edges": []})
    assert imported(ALONE, initial=initial, final=r'<"the \"end\"",>').warnings == [
        'at $.initial[0]: "r" is no control state, so it is not taken as initial'
    ]


def test_a_state_that_may_be_a_slip_gets_a_warning():
    (warning,) = imported(ALONE, initial="<p,>", final="<p,>").warnings
    assert "is only ever the target of a rule" in warning
    system = json.dumps({"pda": {"states": [{"A": {"to": 0, "pop": ""}}, {}]}})
    assert imported(system, initial="<0,>", final="<0,>").warnings == []
    (warning,) = imported(system, initial="<0,>", final="<1,>").warnings
    assert warning.startswith("state 1 is in the list of states")


@pytest.mark.parametrize(
    ("final", "cause"),
    [
        ("<p, [A]>\n| <r, >", "line 2, column 4: `r` is no control state"),
        ("<p, A>", "line 1, column 5: expected `.`, `(`, or symbols in brackets"),
        ("<p, ([A]", "expected `)`, found the end of the file"),
        ("<p, [A B]>", "expected `,` or `]`, found `B`"),
        ("<p,> <p,>", "expected `|` or the end"),
        ("<p, " + "(" * 300, "nested deeper"),
        ('{"edges": [["p", "A", -1]], "accepting": []}', "at $.edges[0][2]: -1 is no state"),
    ],
)
def test_a_bad_automaton_names_its_own_file(final, cause):
    with pytest.raises(FileRefusalError) as refusal:
        imported(ALONE, initial="<p,>", final=final)
    assert (refusal.value.path, cause in str(refusal.value)) == ("final", True), refusal.value


def test_wildcards_cannot_make_a_spec_past_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10_000)
    rules = [{"to": "p", "push": f"s{number}"} for number in range(100)]
    with pytest.raises(FileRefusalError, match="larger than the limit"):
        imported(json.dumps({"pda": {"states": {"p": {"*": rules}}}}))
