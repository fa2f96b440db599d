import pytest

from rprs._logic import plans
from rprs._logic.planner import Planner
from rprs._logic.translation import translate
from tests.support.harness import Solver

SYSTEM = """symbols a b\ncounters c
rule a -> eps [inc c]\nrule b -> a a
relation Short(x) { initial q; final q r; q -> r on any }
def into(x, y) = x ->* y
"""


def atoms(plan):
    return (
        [plan]
        if isinstance(plan, plans.Atom)
        else [a for p in plans.children(plan) for a in atoms(p)]
    )


@pytest.mark.parametrize(
    "formula",
    [
        "reach b* from a*",
        "forall x. x ->* <>",
        "forall x. exists y. not x in a* or (y in b* and x ->* y)",
        "forall x. exists y. into(x, y) and Short(y)",
        "forall x. exists y. y = <a> and x ->* y",
        "forall x. forall y. y = <> implies x ->* y",
        "forall y. possible <b> ->* y implies <b> ->* y",
        "forall x. exists y. possible <b b> ->* y and x ->* y",
        "forall x. exists y in a*. y != <a> and (x in b* or x ->* y)",
        "exists y, x. x in b+ and y in a+ and x ->* y",
        "exists y in a+. exists x. x ->* y and x in b+ and x != <b>",
        "exists y in a | b. forall x. x ->* y",
        "forall x. not exists y in b+. x ->* y within 2",
        "forall x, y. y in b+ and possible x ->* y implies x in b any*",
    ],
)
def test_a_confined_end_takes_the_one_sided_path(formula):
    solver = Solver(f"{SYSTEM}query q: {formula}")
    structure = solver.engine.structure
    plan = Planner(structure).plan(translate(structure, solver.queries["q"].question))
    assert not any(isinstance(atom, plans.Steps) for atom in atoms(plan))
    assert solver.answer("q") == Solver(f"{SYSTEM}query q: {formula}", one_sided=False).answer("q")


def test_queries_share_a_saturation_however_they_spell_the_goal():
    solver = Solver(
        f"""{SYSTEM}query first: reach eps from a*
        query second: <b a> ->* <>
        query third: forall u in b. exists v. u ->* v and v in a* & b*"""
    )
    assert [solver.solve(name).value for name in solver.queries] == [None, 3, 2]
    assert solver.engine.structure.meter.saturations_started == 1


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("forall x, y. possible x ->* y implies x ->* y", "unbounded"),
        ("exists x, y, z in any & ~(a | b | s7). x != y and y != z and x != z", 0),
        ("forall x in any. x = <s1999> or x in a | b | s0 | s1 | s2 | s3", "impossible"),
        ("forall x in any{2}. exists y in ~(a any*). x ->* y", 2),
    ],
)
def test_thousands_of_symbols_that_no_rule_names(formula, expected):
    spare = " ".join(f"s{number}" for number in range(2000))
    result = Solver(f"{SYSTEM}symbols {spare}\nquery q: {formula}").solve("q")
    assert (result.verdict if result.value is None else result.value) == expected
