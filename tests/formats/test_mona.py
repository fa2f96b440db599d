"""Real MONA must find each program invalid just below the value, and valid at it."""

import subprocess
from random import Random

import pytest

from rprs._model.tasks import RefusalError
from tests.support import generators
from tests.support.harness import PAPER, Solver, program
from tests.support.reference import regex_text


def is_valid(tmp_path, solver, format, query, bound):
    path = tmp_path / "program.mona"
    path.write_text(solver.export(format, bound, query=query).text, encoding="ascii")
    done = subprocess.run(
        [program("mona"), "-q", path], capture_output=True, text=True, check=True, timeout=120
    )
    assert "Formula is valid" in done.stdout or "Formula is unsatisfiable" in done.stdout
    return "Formula is valid" in done.stdout


@pytest.mark.parametrize("format", ["wmso", "mona"])
@pytest.mark.parametrize(
    ("query", "verdicts"),
    [
        ("empty_it", [False, True]),
        ("no_detour", [False, False]),
        ("three", [False, True]),
        ("one", [True, True]),
    ],
)
def test_the_papers_example(tmp_path, format, query, verdicts):
    assert [is_valid(tmp_path, Solver(PAPER), format, query, k) for k in (1, 2)] == verdicts


def small_bounded(counters, vias):
    for seed in range(5000):
        rng = Random(seed)
        system = generators.system(rng, counters=counters)
        goal, origin = regex_text(rng.choice(["()", "b*"])), regex_text(rng.choice(generators.SETS))
        solver = Solver(f"{system}\nquery q: reach {goal} from {origin}{rng.choice(vias)}")
        is_small = len(system.rules) <= 3 and all(len(ops) <= 2 for *_, ops in system.rules)
        if is_small and solver.answer("q") in (1, 2):
            yield solver


@pytest.mark.parametrize(("format", "counters"), [("wmso", "u"), ("mona", "u"), ("mona", "uv")])
def test_random_small_systems(tmp_path, format, counters):
    solvers = small_bounded(counters, ["", " via p*", " via p* q*"])
    for _ in range(6):
        solver = next(solvers)
        value = solver.answer("q")
        assert [is_valid(tmp_path, solver, format, "q", k) for k in (value - 1, value)] == [
            False,
            True,
        ]


@pytest.mark.parametrize("format", ["wmso", "mona"])
def test_a_via_with_several_states(tmp_path, format):
    solver = Solver(
        """symbols a\ncounters c\nrule p: a -> eps [inc c]\nrule q: a -> eps
        query q: reach eps from a a+ via p p q*"""
    )
    assert [is_valid(tmp_path, solver, format, "q", k) for k in (1, 2)] == [False, True]


def test_names_stay_in_comments(tmp_path):
    name = '`é"\\ */ ; ex1`'
    solver = Solver(
        f"symbols {name}\ncounters c\nrule {name} -> eps [inc c]\n"
        f"query {name}: reach eps from {name}"
    )
    assert is_valid(tmp_path, solver, "mona", name.strip("`"), 1)


def test_what_mona_cannot_take_is_refused():
    two = Solver("symbols a\ncounters u v\nrule a -> eps [inc u, inc v]\nquery q: reach eps from a")
    with pytest.raises(RefusalError, match="for one counter"):
        two.export("wmso", 1, query="q")
    with pytest.raises(RefusalError, match="a `reach` query"):
        Solver(PAPER).export("mona", 1, query="all_pairs")
