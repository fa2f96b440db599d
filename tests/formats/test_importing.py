import gzip
import json

import pytest

from rprs._model.tasks import RefusalError
from tests.support.foreign import answers, imported
from tests.support.harness import answer

STAMINA = "% two states\n2\n2\nab\n0\n0 1\n\na\nI2 _\n_ E\n\nb\n_ R0 % go on\n_ I1\n"


def verdict(text, format=None):
    (only,) = answers(text, format=format).values()
    return only


def instance(states, initial=(("p", "A", 5),), final=(), accepting=("q",)):
    ends = {"accepting": [5], "edges": initial}, {"accepting": accepting, "edges": final}
    return json.dumps({"instance": [{"state-names": True}, {"states": states}, *ends]})


@pytest.mark.parametrize(
    ("entries", "expected"),
    [
        ("I1 E", "unbounded"),
        ("I2 _", "unbounded"),
        ("E I0", 0),
        ("R2 R0", 0),
    ],
)
def test_staminas_question_is_limitedness(entries, expected):
    first, second = entries.split()
    assert verdict(f"1\n2\nab\n0\n0\na\n{first}\nb\n{second}\n") == expected


@pytest.mark.parametrize(
    ("there", "back", "expected"),
    [("I2", "R1", 1), ("I1", "R1", "unbounded"), ("I1", "R0", 1), ("I2", "R2", "unbounded")],
)
def test_staminas_counters_are_hierarchical(there, back, expected):
    assert verdict(f"2\n2\na\n0 1\n0\na\n_ {there}\n{back} _\n") == expected


def test_pdaaal_rules_wildcards_and_shared_names():
    states = {
        "p": {"A": {"to": "A", "push": "B", "weight": 2}},
        "A": {"*": [{"to": "A", "swap": "*", "weight": 1}, {"to": "q", "pop": "", "weight": 5}]},
        "q": {"A": {"to": "q", "swap": "*"}, "B": []},
    }
    assert verdict(instance(states, final=[["q", "A", 6], [6, "", 7]], accepting=[7])) == 7
    assert verdict(instance(states, final=[["q", "*", 6]], accepting=[6])) == 7
    assert (
        verdict(
            gzip.compress(
                instance(states, final=[["A", "B", 5], [5, "A", 6]], accepting=[6]).encode()
            )
        )
        == 2
    )


def test_pdaaal_states_by_index_and_weights_past_32_bits():
    states = [{"a`\nb": {"to": 1, "pop": "", "weight": 2**40}}, {}]
    assert verdict(instance(states, [[0, "a`\nb", 5]], accepting=[1])) == 2**40


def rule(**fields):
    return instance({"p": {"A": fields}, "q": {}})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (STAMINA.replace("2\n2", "2\nc"), "line 3: `c` marks a classical automaton"),
        (STAMINA.replace("2\n2", "2\np"), "line 3: `p` marks a probabilistic automaton"),
        (STAMINA.replace("_ E", "_ O"), "line 10: entry 2 is `O`"),
        (STAMINA.replace("I2", "I3"), "line 9: entry 1 is `I3`"),
        (STAMINA.replace("_ E", "E"), "line 10: a row has 2 entries"),
        (STAMINA.replace("0 1", "0 2"), "line 6: a state may be at most 1"),
        (STAMINA[:-5], "the file ends where row 2 of `b` should stand"),
        (STAMINA + "c", "line 15: there is text after the last matrix"),
        (
            rule(to="q", pop="", weight=-1),
            "at $.instance[1].states.p.A.weight: the negative weight -1",
        ),
        (rule(to="q", pop="", weight=[1, -2]), "weight[1]: the negative weight -2"),
        (rule(to="q", pop="", weight=2.5), "weight: expected a whole number"),
        (rule(to="q", pop="", weight=1e20), "weight: expected a whole number"),
        (rule(to="q", pop="", weight=True), "weight: expected a whole number"),
        (rule(to=1, pop=""), "A.to: expected a string"),
        ('{"P-automaton": {}}', "give this file after `--initial`"),
        ("< p, . >", "give this file after `--initial`"),
        pytest.param("[" + "[]," * 4_000_000, "limit of 4,000,000 lists", id="many lists"),
        pytest.param('{"a": ' + "9" * 5000 + "}", "too long a number", id="long number"),
        (rule(to="q", pop="", swap="A"), "exactly one of"),
        (rule(pop=""), "`to` is missing"),
        ('{"instance": [1]}', "at $.instance: expected 4 entries"),
        ('{"instance": [\n1,', "line 2, column 3: not JSON"),
        ('{"a": 1, "a": 2}', 'the key "a" stands twice'),
        ("symbols a", "neither PDAAAL's JSON nor Stamina's"),
        (b"\x1f\x8b\x08rest", "gzip data is damaged"),
        (" ", "empty"),
    ],
)
def test_a_bad_file_gets_the_place_and_the_cause(text, cause):
    with pytest.raises(RefusalError) as refusal:
        verdict(text)
    assert cause in str(refusal.value)


VERSION_1 = """{
    "format": "rprs-transducer", "version": 1, "name": "R", "description": "", "exact": true,
    "within": null, "alignment": "left", "parameters": ["x", "y"], "symbols": ["a", "any"],
    "counters": ["c1"], "states": ["q0"], "initial": ["q0"], "final": ["q0"], "edges": [ {"from":
    "q0", "to": "q0", "letter": ["any", {"any": true}], "ops": [{"op": "reset", "counter": "c1"}]},
    {"from": "q0", "to": "q0", "letter": [null, "a"], "ops": [{"op": "inc", "counter": "c1",
    "amount": 2}]} ]
}"""


def test_version_1_of_our_json_opens():
    assert answer(imported(VERSION_1).text, "R(<`any`>, <a a a>)") == 4
    with pytest.raises(RefusalError, match="reads version 1 only"):
        imported(VERSION_1.replace('"version": 1', '"version": 2'))
