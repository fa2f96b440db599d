"""Clauses, games, `worst` and `deepest` on rules, against plain search and the formula engine."""

import json
import os
from dataclasses import replace
from random import Random

import pytest

from rprs._model.outcome import instantiate
from tests.support import generators, questions
from tests.support.harness import Solver
from tests.support.reference import perform, regex_text
from tests.support.search import random_clauses

SEEDS = range(int(os.environ.get("SEEDS", "90")))


def value_of(result):
    return result.verdict if result.value is None else result.value


@pytest.mark.parametrize("seed", SEEDS)
def test_each_form_against_plain_search(seed):
    rng = Random(seed)
    system = questions.random_system(rng)
    queries = {f"q{number}": questions.random_query(rng, system) for number in range(5)}
    solver = Solver(
        "\n".join([str(system), *[query.text(name) for name, query in queries.items()]])
    )
    for name, query in queries.items():
        expected, result = questions.answer(system, query), solver.solve(name)
        assert value_of(result) == expected.value
        assert result.to_json().get("front") == (
            expected.front and [[*pair] for pair in expected.front]
        )
        for counter, value in (result.by_counter or {}).items():
            assert ("unbounded" if value is None else value) == expected.counters[counter]
        for run in result.witness.runs if result.verdict != "impossible" else ():
            end, _ = system.replay(run, query.via)
            assert "".join(run.start) in query.start
            assert query.goal is None or end in query.goal
            assert all(run.peaks[counter] <= limit for counter, limit in query.given.items())
            if result.verdict == "bounded" and query.kind != "deepest":
                assert (
                    max([run.peaks[c] for c in query.measured(system.counters)], default=0)
                    == result.value
                )


@pytest.mark.parametrize("seed", SEEDS)
def test_reach_from_infinite_sets_agrees_with_its_formula(seed):
    """The two share no search: one reads the stack from the bottom, the other from the top."""
    rng = Random(seed)
    system = questions.random_system(rng) if seed % 2 else generators.system(rng, counters="uv")
    start, goal = regex_text(rng.choice(generators.SETS)), regex_text(rng.choice(questions.GOALS))
    clauses = random_clauses(rng, "worst", system.counters) or {"measuring": ("u",)}
    query = questions.Query("reach", start, goal, **clauses)
    head = query.text("formula").partition(":")[0]
    solver = Solver(
        f"{system}\n{query.text()}\n{head}: forall x in {start}. exists y in {goal}. x ->* y"
    )
    assert value_of(solver.solve("asked")) == value_of(solver.solve("formula"))


@pytest.mark.parametrize("seed", SEEDS)
def test_worst_and_deepest_from_infinite_sets(seed):
    """No single start does better than the value, and a family's members really grow."""
    rng = Random(seed)
    system = questions.random_system(rng)
    query = questions.random_query(rng, system)
    query = replace(
        query,
        kind="deepest" if query.goal is None and not query.via and seed % 3 == 0 else "worst",
        trading=(),
        against=(),
    )
    starts = questions.Pattern(rng.choice(generators.SETS))
    result = Solver(f"{system}\n{replace(query, start=starts).text()}").solve("asked")

    def from_word(word):
        assert word in starts
        return questions.answer(system, replace(query, start=questions.Words([word]))).value

    if result.verdict == "bounded":
        words = [word for _ in range(8) if (word := generators.word(rng, most=5)) in starts]
        assert all(from_word(word) <= result.value for word in words)
        assert (
            result.witness.vacuous
            or from_word("".join(result.witness.assignment["x"])) == result.value
        )
    else:
        for sample in result.witness.samples[:2]:
            word = "".join(instantiate(result.witness.family["x"], sample.n))
            assert len(word) > 7 or from_word(word) == (
                sample.cost or (0 if sample.cost == 0 else "unbounded")
            )


def play_every_environment(system, query, strategy):
    """Follow the strategy under the rules themselves, and return the highest cost of any play."""
    nodes, measured, dearest = strategy["nodes"], query.measured(system.counters), 0
    assert {"".join(nodes[start]["configuration"]) for start in strategy["starts"]} == {
        *query.start
    }
    zero = tuple((counter, 0) for counter in system.counters)
    pending = [(start, zero, ()) for start in strategy["starts"]]
    while pending:
        number, values, path = pending.pop()
        node, word = nodes[number], "".join(nodes[number]["configuration"])
        assert number not in path
        assert node["goal"] == (word in query.goal)
        if node["goal"]:
            continue
        lines = [line for line, rule in enumerate(system.rules, 3) if word.startswith(rule[1])]
        hostile = [line for line in lines if system.rules[line - 3][0] in query.against]
        assert sorted(move["rule_line"] for move in node["environment"]) == hostile
        assert (node["controller"] is None) == (lines == hostile) and lines
        for move in filter(None, [node["controller"], *node["environment"]]):
            _, left, right, ops = system.rules[move["rule_line"] - 3]
            assert move["rule_line"] in lines
            assert "".join(nodes[move["to"]]["configuration"]) == right + word[len(left) :]
            after = values
            for op in ops:
                after = perform([op], after)[0]
                assert all(value <= query.given.get(counter, value) for counter, value in after)
                dearest = max(
                    dearest, *[value for counter, value in after if counter in measured], 0
                )
            pending.append((move["to"], after, (*path, number)))
    return dearest


@pytest.mark.parametrize("seed", SEEDS)
def test_an_exported_strategy_arrives_within_the_value_against_every_environment(seed):
    rng = Random(seed)
    while True:
        system = questions.random_system(rng)
        query = questions.random_query(rng, system)
        if query.against and isinstance(value := questions.answer(system, query).value, int):
            break
    strategy = json.loads(
        Solver(f"{system}\n{query.text()}").export("strategy", query="asked").text
    )
    assert (strategy["format"], strategy["version"], strategy["value"]) == (
        "rprs-strategy",
        1,
        value,
    )
    assert play_every_environment(system, query, strategy) == value


@pytest.mark.parametrize("seed", SEEDS)
def test_bounds_agrees_with_thresholds_and_with_the_relations_themselves(seed):
    rng = Random(seed)
    small, large = (generators.relation(rng, name, "uv", False) for name in "FG")
    while small.arity != large.arity:
        large = generators.relation(rng, "G", "uv", False)
    names = ", ".join("xyz"[: small.arity])
    checks = [
        f"query k{k}: forall {names}. F({names}) within {k} implies G({names})" for k in (0, 2)
    ]
    solver = Solver(
        "\n".join(
            [
                "symbols a b\ncounters u v",
                str(small),
                str(large),
                "query asked: F bounds G",
                *checks,
            ]
        )
    )
    result = solver.solve("asked")
    if result.verdict == "bounded":
        assert all(isinstance(solver.answer(f"k{k}"), int) for k in (0, 2))
    elif result.verdict == "impossible":
        words = ["".join(word) for word in result.witness.assignment.values()]
        assert small.value(*words) < large.value(*words) == float("inf")
    else:

        def costs(n):
            words = ["".join(instantiate(pattern, n)) for pattern in result.witness.family.values()]
            return small.value(*words), large.value(*words)

        assert all(costs(s.n) == (s.bounding_cost, s.cost) for s in result.witness.samples[1:3])
        (low, before), (high, after) = costs(6), costs(12)
        assert low == high and before < after


@pytest.mark.parametrize("seed", SEEDS)
def test_the_blamed_counters_are_unbounded_on_the_family_and_no_fewer_are(seed):
    rng = Random(seed)
    while True:
        system = questions.random_system(rng)
        start, goal = (
            regex_text(rng.choice(generators.SETS[:6])),
            regex_text(rng.choice(questions.GOALS)),
        )
        result = Solver(f"{system}\nquery asked: reach {goal} from {start}").solve("asked")
        if result.verdict == "unbounded":
            break

    def regex(pattern):
        # Twelve rounds at a time, so that no short member and no parity gets in the way.
        return " ".join(
            p if isinstance(p, str) else f"(({regex(p.repeat)}){{12}})+" for p in pattern
        )

    def grows(counters):
        def cost(n):
            word = " ".join(instantiate(result.witness.family["x"], n))
            text = (
                f"{system}\nquery asked measuring {', '.join(counters)}: reach {goal} from {word}"
            )
            return Solver(text).answer("asked")

        if repr(result.witness.family).count("Repeat") > 1:
            return cost(12) < cost(24)
        family = regex(result.witness.family["x"])
        return (
            Solver(
                f"{system}\nquery asked measuring {', '.join(counters)}: reach {goal} from {family}"
            ).answer("asked")
            == "unbounded"
        )

    blamed = result.witness.cause.counters
    assert result.witness.cause.counter == blamed[0]
    assert grows(blamed)
    assert not any(grows([c for c in blamed if c != out]) for out in blamed if len(blamed) > 1)
