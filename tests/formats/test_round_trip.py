"""An exported relation, loaded again, must cost what the original does."""

from random import Random

import pytest

from tests.support import generators
from tests.support.foreign import imported
from tests.support.harness import CASES, PAPER, Solver, answer
from tests.support.reference import formula_text


def beside(original, exported, name):
    """Both in one spec, with the exported relation called `Copy`."""
    kept = [line for line in exported.splitlines() if not line.startswith("symbols")]
    copy = "\n".join(kept).replace(f"relation {name}(", "relation Copy(")
    return f"{original}\n{copy}"


def assert_same_costs(text, variables, first, second, bounds=(0, 1, 2, 3, 5)):
    sides = [(f"({first}) within {k}", f"({second}) within {k}") for k in bounds]
    sides.append((f"possible ({first})", f"possible ({second})"))
    for a, b in sides:
        assert answer(text, f"forall {variables}. ({a} implies {b}) and ({b} implies {a})") == 0


def rules_of(path):
    lines = path.read_text(encoding="utf-8").splitlines()
    return "\n".join(line for line in lines if line.startswith(("symbols", "counters", "rule")))


@pytest.mark.parametrize("path", CASES[::3], ids=lambda path: path.stem)
def test_the_systems_of_the_cases(path):
    rules = rules_of(path)
    text = beside(rules, Solver(rules).export("rprs").text, "Reach")
    assert_same_costs(text, "x, y", "x ->* y", "Copy(x, y)", bounds=(0, 1, 3))


@pytest.mark.parametrize("seed", range(20))
def test_random_systems(seed):
    system = str(generators.system(Random(seed)))
    text = beside(system, Solver(system).export("rprs").text, "Reach")
    assert_same_costs(text, "x, y", "x ->* y", "Copy(x, y)")


def round_trip_of_a_def(seed):
    rng = Random(seed)
    _, text, options = generators.structure(rng, finite=False)
    scope = rng.choice(["X", "XY"])
    variables = ", ".join(scope)
    text += f"\ndef f({variables}) = {formula_text(generators.formula(rng, 2, scope, **options))}"
    solver = Solver(text)
    original, copy = f"f({variables})", f"Copy({variables})"
    finite = beside(text, solver.export("rprs", within=2, definition="f").text, "f")
    assert_same_costs(finite, variables, f"{original} within 2", copy, bounds=(0,))
    exported = solver.engine.structure.meter.attempt(
        300_000, lambda: solver.export("rprs", definition="f")
    )
    if exported is None or exported.edges > 400:
        return None
    both = beside(text, exported.text, "f")
    if exported.is_exact:
        assert_same_costs(both, variables, original, copy, (0, 1, 2, 4))
    for a, b in () if exported.is_exact else [(original, copy), (copy, original)]:
        assert isinstance(answer(both, f"forall {variables}. {a} within 2 implies {b}"), int)
    assert imported(solver.export("json", definition="f").text).text == exported.text
    return exported.is_exact


@pytest.mark.parametrize("first", range(0, 40, 20))
def test_random_defs(first):
    results = [round_trip_of_a_def(seed) for seed in range(first, first + 20)]
    assert results.count(True) >= 8


@pytest.mark.parametrize(
    ("body", "bounded", "unbounded"),
    [
        (
            "forall z in a*. possible x ->* z via pop* implies x ->* z via pop*",
            ["(a a b)*", "b any*"],
            ["a*", "(a a)+"],
        ),
        ("forall z. possible x ->* z implies x ->* z", ["any*"], []),
        ("Longest(x)", ["(a a b)*", "b*"], ["b a*", "(a* b){3}"]),
    ],
)
def test_a_forall_above_a_cost_gives_an_equivalent_transducer(body, bounded, unbounded):
    text = f"""{PAPER}
    relation Longest(x) dual {{
      initial p; final r
      p -> p on any; p -> q on eps; q -> q on a [inc c]; q -> r on eps [check c]; r -> r on any
    }}
    def f(x) = {body}"""
    exported = Solver(text).export("rprs", definition="f")
    assert not exported.is_exact
    assert "not exact" in exported.text.splitlines()[0]
    both = beside(text, exported.text, "f")
    for name in ("f", "Copy"):
        for origin in bounded + unbounded:
            assert (answer(both, f"forall x in {origin}. {name}(x)") == "unbounded") == (
                origin in unbounded
            )
    for k in (0, 1, 3):
        assert isinstance(answer(both, f"forall x. f(x) within {k} implies Copy(x)"), int)
        assert isinstance(answer(both, f"forall x. Copy(x) within {k} implies f(x)"), int)


def test_a_query_gives_its_body_under_the_leading_quantifiers():
    exported = Solver(PAPER).export("rprs", query="no_detour").text
    steps = "x ->* y via (pop | grow | settle)*"
    assert_same_costs(beside(PAPER, exported, "no_detour"), "x, y", steps, "Copy(x, y)")


@pytest.mark.parametrize(("alignment", "states"), [("", 3), ("left", 3)])
def test_within_gives_the_minimal_automaton(alignment, states):
    text = f"""symbols a b\ncounters n
    relation R(x, y) {alignment} {{
      initial q; final q; q -> q on (a, a); q -> q on (b, a) [inc n]
    }}"""
    exported = Solver(text).export("rprs", within=2, definition="R")
    assert (exported.states, exported.edges) == (states, 5)
    assert ("left" in exported.text) == bool(alignment)


def test_the_papers_example_is_small():
    assert Solver(PAPER).export("rprs").states <= 8
