"""Specs, exports and a report of the first release keep opening, with the same meaning."""

import json

import pytest

import rprs
from rprs._syntax.document import Document
from rprs._syntax.formatting import format_text
from tests.support.harness import PAPER, ROOT, Solver, check_json, command

RELEASED = ROOT / "tests" / "released"


@pytest.mark.parametrize("name", ["drone", "names"])
def test_specs_meet_their_expectations_also_once_formatted_or_expanded(name):
    text = (RELEASED / f"{name}.rprs").read_text(encoding="utf-8")
    assert rprs.parse(text).diagnostics == []
    for version in (text, format_text(Document(text)), Solver(text).expanded()):
        solver = Solver(version)
        assert len(solver.queries) == text.count("\nquery ")
        assert all(solver.solve(query).expectation_met for query in solver.queries)


def is_within(old, new):
    """A later report may add fields, and no more."""
    if isinstance(old, dict):
        return all(
            key == "seconds" or (key in new and is_within(old[key], new[key])) for key in old
        )
    if isinstance(old, list):
        return len(old) == len(new) and all(map(is_within, old, new))
    return old == new


def test_the_report_keeps_every_field():
    (old,) = json.loads((RELEASED / "drone.report.json").read_text(encoding="utf-8"))["files"]
    _, new = check_json(RELEASED / "drone.rprs")
    assert is_within(old | {"path": new["path"]}, new)


@pytest.mark.parametrize("name", ["paper.Reach.rprs", "paper.Reach.json"])
def test_an_exported_transducer_has_the_costs_of_its_system(name):
    path = RELEASED / name
    text = (
        command("import", path).stdout
        if name.endswith("json")
        else path.read_text(encoding="utf-8")
    )
    pairs = [("a a a", ""), ("a", "b b a"), ("b", "a"), ("", "a"), ("a a", "a")]
    exported = Solver(
        text + "".join(f"\nquery p{i}: Reach(<{x}>, <{y}>)" for i, (x, y) in enumerate(pairs))
    )
    system = Solver(
        PAPER + "".join(f"\nquery p{i}: <{x}> ->* <{y}>" for i, (x, y) in enumerate(pairs))
    )
    answers = [exported.answer(f"p{i}") for i in range(len(pairs))]
    assert answers == [system.answer(f"p{i}") for i in range(len(pairs))]
    assert len(set(answers)) > 2


def test_an_exported_threshold_automaton_accepts_the_same_pairs():
    text = command("import", RELEASED / "burst.within1.json").stdout
    solver = Solver(
        f"{text}\nquery apart: Burst(<0 0 0>, <1 0 1>)\nquery together: Burst(<0 0>, <1 1>)"
    )
    assert [solver.answer("apart"), solver.answer("together")] == [0, "impossible"]
