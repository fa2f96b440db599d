"""The engine against the definitions, and its independent paths against each other."""

import re
from math import inf
from random import Random

import pytest

from rprs._logic import plans
from rprs._logic.cost_functions import monoid_of
from rprs._logic.first_order import evaluate
from rprs._logic.planner import Planner
from rprs._logic.translation import translate
from rprs._logic.values import Values
from rprs._model.outcome import instantiate
from tests.support import generators
from tests.support.harness import Solver, answer, solve
from tests.support.reference import VIAS, Enumeration, constant, formula_text, regex_text, words

WORK = 1_500_000


def searched(system, start, goal, via, dearest=inf):
    return system.cost(start, goal, via, deepest=len(start) + 5, dearest=dearest)


@pytest.mark.parametrize("seed", range(150))
def test_reach_agrees_with_a_search_over_configurations(seed):
    """The search, limited in depth, refutes a cost that is too high; a replay, one too low."""
    rng = Random(seed)
    system, via = generators.system(rng), rng.choice([None, None, None, *VIAS])
    origin, goal = rng.choice(generators.SETS), rng.choice(["()", "()", *generators.SETS])
    tail = f" via {via}" if via else ""
    result = solve(system, f"reach {regex_text(goal)} from {regex_text(origin)}{tail}")
    starts = [word for word in words("ab", 4) if re.fullmatch(origin, word)]

    def exact(start):
        found = solve(system, f"reach {regex_text(goal)} from {' '.join(start) or 'eps'}{tail}")
        if found.verdict == "impossible":
            assert searched(system, start, goal, via) == inf
            return inf
        end, cost = system.replay(found.witness.runs[0], via)
        assert re.fullmatch(goal, end)
        assert found.witness.assignment == {"x": tuple(start), "y": tuple(end)}
        assert cost == found.value
        if len(start) <= 6:
            assert searched(system, start, goal, via, dearest=cost - 1) >= cost
        return cost

    if result.verdict == "unbounded":
        samples = result.witness.samples
        members = ["".join(instantiate(result.witness.family["x"], s.n)) for s in samples[:3]]
        assert all(re.fullmatch(origin, member) for member in members)
        assert [exact(member) for member in members] == [sample.cost for sample in samples[:3]]
        assert samples[-1].cost > samples[0].cost
        return
    hardest = "".join(result.witness.assignment["x"])
    assert re.fullmatch(origin, hardest)
    if result.verdict == "impossible":
        assert exact(hardest) == inf
        assert all(exact(start) < inf for start in starts if len(start) < len(hardest))
    else:
        assert exact(hardest) == result.value
        assert all(exact(start) <= result.value for start in starts[:8])


@pytest.mark.parametrize("seed", range(150))
def test_on_a_finite_universe_the_value_is_the_definition(seed):
    rng = Random(seed)
    system, text, options = generators.structure(rng, finite=True)
    longest = rng.choice([1, 2, 2, 3])
    formula = (
        generators.sentence(rng, **options) if seed % 2 else generators.formula(rng, 4, **options)
    )
    enumeration = Enumeration(system, words("ab", longest))
    expected = enumeration.value(formula, {})
    result = solve(f"{text}\nuniverse any{{0,{longest}}}", formula_text(formula))
    assert (result.verdict, result.value) == (
        ("impossible", None) if expected == inf else ("bounded", expected)
    )
    # A witness must attain the value, under each quantifier that it gives a word for.
    scope = {}
    while formula[0] in ("forall", "exists") and formula[1] in result.witness.assignment:
        scope[formula[1]] = "".join(result.witness.assignment[formula[1]])
        assert re.fullmatch(formula[2] or ".*", scope[formula[1]])
        formula = formula[3]
        assert enumeration.value(formula, scope) == expected


@pytest.mark.parametrize("seed", range(80))
def test_one_sided_and_two_sided_paths_agree(seed):
    rng = Random(seed)
    system, via = generators.system(rng), rng.choice([None, None, *VIAS])
    confined, other = (regex_text(rng.choice(generators.SETS)) for _ in range(2))
    step = formula_text(("->*", *rng.sample("XY", 2), via))
    inner = f"exists Y in {confined}. {step}"
    ends = f"{constant(generators.word(rng, most=5))} ->* {constant(generators.word(rng))}"
    for formula in (
        f"forall X in {other}. (possible {inner}) implies {inner}",
        f"exists X in {other}. {inner}",
        ends,
    ):
        assert answer(system, formula) == answer(system, formula, one_sided=False)


def monoid_and_thresholds(seed):
    """The monoid's verdict, checked against thresholds; None if either needs too much work."""
    rng = Random(seed)
    _, text, options = generators.structure(rng, finite=False)
    solver = Solver(f"{text}\nquery asked: {formula_text(generators.sentence(rng, **options))}")
    structure = solver.engine.structure

    def compare():
        sentence = Planner(structure).plan(translate(structure, solver.queries["asked"].question))
        monoid = monoid_of(structure, sentence)
        if not monoid.is_large(monoid.start):
            value = Values(structure).value(sentence)
            assert evaluate(structure, sentence, value).colours[0]
            assert not (value and evaluate(structure, sentence, value - 1).colours[0])
            assert solver.answer("asked") == value
            return "bounded"
        assert not any(evaluate(structure, sentence, bound).colours[0] for bound in (0, 2, 6))
        is_possible = evaluate(structure, plans.possible(sentence)).colours[0]
        result = solver.solve("asked")
        assert result.verdict == ("unbounded" if is_possible else "impossible")
        costs = [sample.cost for sample in result.witness.samples]
        assert not is_possible or costs[-1] is None or costs[-1] > costs[0] or len(costs) == 3
        return result.verdict

    return structure.meter.attempt(WORK, compare)


@pytest.mark.parametrize("first", range(0, 200, 40))
def test_monoids_and_thresholds_agree(first):
    verdicts = [monoid_and_thresholds(seed) for seed in range(first, first + 40)]
    assert {"bounded", "unbounded"} <= set(verdicts)
    assert verdicts.count(None) <= 8


@pytest.mark.parametrize("seed", range(150))
def test_worst_agrees_with_a_search_over_configurations(seed):
    rng = Random(seed)
    system = generators.system(rng, finite=True)
    starts = [generators.word(rng, most=4) for _ in range(rng.randint(1, 3))]
    result = solve(system, f"worst from {' | '.join(' '.join(start) or 'eps' for start in starts)}")
    expected = max(system.worst(start, cap=70) for start in starts)
    assert (result.value if result.verdict == "bounded" else inf) == expected
    (run,) = result.witness.runs
    assert "".join(run.start) in starts
    assert system.replay(run)[1] == expected or (
        expected == inf and result.witness.cause.rule_lines
    )


@pytest.mark.parametrize("seed", range(100))
def test_worst_from_an_infinite_set(seed):
    rng = Random(seed)
    system, origin = generators.system(rng, finite=seed % 2), rng.choice(generators.SETS)
    result = solve(system, f"worst from {regex_text(origin)}")
    witness = result.witness
    if result.verdict == "bounded":
        assert re.fullmatch(origin, "".join(witness.runs[0].start))
        assert system.replay(witness.runs[0])[1] == result.value
        starts = [word for word in words("ab", 5) if re.fullmatch(origin, word)]
        assert not seed % 2 or all(system.worst(start, 70) <= result.value for start in starts)
        return
    members = ["".join(instantiate(witness.family["x"], sample.n)) for sample in witness.samples]
    assert all(re.fullmatch(origin, member) for member in members)
    if witness.runs:
        assert system.replay(witness.runs[0])[1] >= 3
    else:
        assert all(sample.cost is None or sample.cost >= sample.n - 1 for sample in witness.samples)
    if seed % 2:
        assert system.worst(members[0], 70) == (witness.samples[0].cost or inf)
