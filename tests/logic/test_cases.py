import pytest

from benchmarks import workloads
from tests.support.harness import CASES, Solver


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_every_query_meets_its_expectation(path):
    solver = Solver(path.read_text(encoding="utf-8"))
    results = [solver.solve(name) for name in solver.queries]
    assert results
    assert [result.name for result in results if not result.expectation_met] == []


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
