"""Random programs against a plain interpreter that shares no code with the compiler."""

import os
from random import Random

import pytest

from rprs._model.sites import Sites
from rprs._report.placing import replay
from tests.support.harness import Solver
from tests.support.interpreter import Interpreter
from tests.support.programs import entries, random_program, random_query

SEEDS = range(int(os.environ.get("SEEDS", "100")))


def asked(seed, **options):
    rng = Random(seed)
    program = random_program(rng, **options)
    queries = {f"q{number}": random_query(rng, program) for number in range(3)}
    text = "\n".join([str(program), *[query.text(name) for name, query in queries.items()]])
    return Solver(text), Interpreter(program), queries


def check_witness(reference, query, result):
    witness = result.to_json()["witness"]
    for run in witness.get("runs", ()):
        if result.verdict == "bounded" and not run["truncated"]:
            assert reference.witnessed(query, run) == result.value
        elif result.verdict == "unbounded" and not run["truncated"]:
            reference.witnessed(query, run)
        else:
            ends = reference.replay(run, entries(query)).ends
            assert any(reference.contains(query.start, start) for start, _ in ends)
    for limits, run in zip(result.front or (), result.front_runs, strict=False):
        reference.witnessed(query, run.to_json())
        assert all(run.peaks[c] <= limit for c, limit in zip(query.trading, limits, strict=True))


@pytest.mark.parametrize("seed", SEEDS)
def test_answers_and_witnesses(seed):
    solver, reference, queries = asked(seed)
    for name, query in queries.items():
        expected, result = reference.answer(query), solver.solve(name)
        assert (result.verdict if result.value is None else result.value) == expected.value
        assert result.to_json().get("front") == (
            expected.front and [[*pair] for pair in expected.front]
        )
        assert result.witness.vacuous == expected.vacuous
        for counter, value in (result.by_counter or {}).items():
            assert ("unbounded" if value is None else value) == expected.counters[counter]
        check_witness(reference, query, result)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 3])
def test_recursive_programs_stay_within_what_a_cut_off_search_shows(seed):
    solver, reference, queries = asked(seed, recursive=True)
    for name, query in queries.items():
        if solver.outcome(name).faults:
            assert query.against
            continue
        result = solver.solve(name)
        assert (result.verdict if result.value is None else result.value) in reference.bounds(query)
        check_witness(reference, query, result)


@pytest.mark.parametrize("seed", SEEDS)
def test_exactly_the_reachable_errors_are_reported_with_runs_to_them(seed):
    solver, reference, queries = asked(seed, faulty=True)
    for name, query in queries.items():
        faults, sites = (
            solver.outcome(name).faults,
            Sites(solver.checked, solver.queries[name].question),
        )
        assert {sites.place(fault.site).line for fault in faults} == reference.errors(
            entries(query)
        )
        for fault in faults:
            if "`return`" not in fault.message:
                run = replay(sites, fault.run).to_json()
                assert sites.place(fault.site).line in reference.replay(run, entries(query)).faults


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 3])
def test_a_program_and_its_expansion_have_the_same_answers(seed):
    solver, _, queries = asked(seed, recursive=seed % 2)
    expanded = Solver(solver.expanded())
    assert not expanded.checked.names.is_program
    for name in queries:
        ours, theirs = solver.answer(name), expanded.answer(name)
        # A game whose labels no run meets is written as a plain `reach`, which takes any start.
        assert ours == theirs or (ours == "blocked" and "against" not in solver.expanded())
