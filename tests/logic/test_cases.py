import json
import re

import pytest

from benchmarks import workloads
from tests.support.harness import ALL_CASES, MODELS, ROOT, Solver


@pytest.mark.parametrize(
    "path", ALL_CASES + MODELS, ids=lambda path: f"{path.parent.name}-{path.stem}"
)
def test_every_query_meets_its_expectation(path):
    solver, lines = Solver(path), path.read_text(encoding="utf-8").splitlines()
    results = [solver.solve(name) for name, query in solver.queries.items() if query.expectation]
    assert results
    assert [result.name for result in results if not result.expectation_met] == []
    for result in results:
        front = re.search("# front: (.*)", lines[result.line - 1])
        assert result.to_json().get("front") == (json.loads(front[1]) if front else None)


@pytest.mark.parametrize(
    ("model", "constants", "answers"),
    [
        ("encoder", {"FLUSH": 16}, [273]),
        ("batch", {"ROWS": 7}, [3710]),
        ("client", {"BATCH": 25, "ATTEMPTS": 4}, [177]),
        ("courier", {"DEPTH": 6}, [5, 27, 36, 762]),
        ("yard", {"N": 20}, [9, 11, 11, "unbounded", 97]),
    ],
)
def test_models_with_other_constants(model, constants, answers):
    solver = Solver(ROOT / "tests" / "models" / f"{model}.rprs", **constants)
    assert [solver.answer(name) for name in solver.queries] == answers


@pytest.mark.parametrize(
    ("lines", "answers"),
    [
        (workloads.program(1000), [52, 61]),
        (workloads.program(1000, leaky=True), [91, "unbounded"]),
        (workloads.doubling(60), [2**60, 2**60, "unbounded"]),
        (workloads.relay(5), [6, "unbounded", 6, 6]),
    ],
    ids=["program", "leaky", "doubling", "relay"],
)
def test_workloads(lines, answers):
    solver = Solver("\n".join(lines))
    results = [solver.solve(name) for name in solver.queries]
    assert [result.value or result.verdict for result in results] == answers
    assert all(result.witness for result in results)
