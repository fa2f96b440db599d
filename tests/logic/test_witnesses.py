import pytest

from rprs import Repeat
from rprs._automata.meter import InterruptedWorkError
from rprs._model.outcome import instantiate
from tests.support.harness import PAPER, Solver, answer, solve

POPS = "symbols a b\ncounters c\nrule a -> eps [inc c]\nrule b -> eps [reset c]\n"


def doubling(levels, bottom):
    rules = "".join(f"rule f{n + 1} -> f{n} f{n}\n" for n in range(levels))
    return (
        f"symbols {' '.join(f'f{n}' for n in range(levels + 1))}\ncounters u v\n{rules}{bottom}\n"
    )


def test_a_family_on_two_variables():
    witness = solve(POPS, "forall x, y in a*. x ->* <> or y ->* <>").witness
    assert [pattern.count(Repeat(("a",))) for pattern in witness.family.values()] == [1, 1]
    assert [(sample.n, sample.cost) for sample in witness.samples[:3]] == [(1, 1), (2, 2), (4, 4)]


def test_nested_repeats():
    """Either the longest block is short or the blocks are few, so both must grow."""
    system = """symbols a b\ncounters n
    relation Shortest(x) {
      initial free counting; final done
      free -> free on any; free -> counting on b; counting -> counting on a [inc n]
      counting -> done on b; done -> done on any
    }
    relation Blocks(x) { initial q; final q; q -> q on a; q -> q on b [inc n] }"""
    witness = solve(system, "forall x in (a* b)+. Shortest(x) or Blocks(x)").witness
    pattern = witness.family["x"]
    outer = [part for part in pattern if isinstance(part, Repeat)]
    assert any(isinstance(inner, Repeat) for part in outer for inner in part.repeat)
    for sample in witness.samples:
        blocks = "".join(instantiate(pattern, sample.n)).split("b")[:-1]
        assert sample.cost == min(len(blocks), *map(len, blocks)) >= sample.n - 1


def test_a_family_defeats_the_sample_choice():
    witness = Solver(PAPER).solve("sink_by_pops").witness
    assert (witness.assignment, witness.family) == ({"y": ()}, {"x": (Repeat(("a",)),)})


def test_one_input_can_be_unbounded_on_its_own():
    witness = solve(
        "symbols a\ncounters c\nrule a -> a a [inc c]",
        "forall x in a. exists y in a. forall z in a+. y ->* z",
    ).witness
    assert witness.family == {"x": ("a",)}
    assert {sample.cost for sample in witness.samples} == {None}


def test_the_cause_names_the_growing_counter_and_its_rules():
    system = "symbols a b\ncounters u v\nrule b -> eps [inc u 9, inc v]\nrule a -> eps [inc v]"
    cause = solve(system, "reach eps from b a*").witness.cause
    assert (cause.counter, cause.rule_lines) == ("v", (4,))


def test_the_shortest_counterexample_of_a_left_query_reads_forwards():
    system = """symbols a b
    relation Prefix(x, y) left { initial q; final q r; q -> q on (a, a); q -> r on (_, b) }"""
    witness = solve(system, "forall x in a a. forall y in a a b b*. Prefix(x, y)").witness
    assert witness.assignment == {"x": ("a", "a"), "y": ("a", "a", "b", "b")}


def test_a_run_takes_no_needless_detour():
    (run,) = solve(POPS + "rule a -> a [reset c]", "<a b> ->* <a b>").witness.runs
    assert run.steps == ()


def test_a_very_long_run_is_cut_but_keeps_its_length_and_peaks():
    result = solve(doubling(100, "rule f0 -> eps [inc u]"), "reach eps from f100")
    (run,) = result.witness.runs
    assert (result.value, result.witness.assignment["y"]) == (2**100, ())
    assert (run.truncated, len(run.steps), run.length) == (True, 1000, 2**101 - 1)
    assert run.peaks == {"u": 2**100, "v": 0}


def test_counters_that_trade_off_do_not_hold_up_the_verdict():
    """The profiles of f60 form an antichain of 2^60, so only those up to a bound are built."""
    system = doubling(60, "rule f0 -> eps [inc u]\nrule f0 -> eps [inc v]")
    assert answer(system, "reach eps from f4 f2") == 10
    assert answer(system, "reach eps from f60*") == "unbounded"
    assert answer(system, "<f60> ->* <> within 5") == "impossible"


@pytest.mark.parametrize("weight", [10**9, 10**29])
def test_large_weights_take_no_time_in_proportion(weight):
    system = f"""symbols a b p q\ncounters c
    rule p a -> p [inc c]\nrule q a -> q\nrule b -> p\nrule b -> q [inc c {weight}]"""
    assert answer(system, "reach p | q from b a*") == weight
    assert (
        answer(system, f"forall x in b a*. exists y in p | q. x ->* y within {weight - 1}")
        == "impossible"
    )


def test_interrupted_work_resumes_to_the_same_answers():
    expected = Solver(PAPER)
    solver = Solver(PAPER)
    meter = solver.engine.structure.meter
    for name in solver.queries:
        allowance = 20
        while (result := meter.attempt(allowance, lambda name=name: solver.solve(name))) is None:
            allowance += allowance // 4
        assert result == expected.solve(name)
    meter.interrupted = True
    with pytest.raises(InterruptedWorkError):
        solver.solve("stand_in")


LARGE = "symbols a b\ncounters c\nrule a -> eps [inc c]\nrule b -> eps [inc c 1000000000]\n"
PUMP = "relation E(x) dual { initial 0; final 1; 0 -> 0 on eps [inc c]; 0 -> 1 on any [check c] }"


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("forall x in b. x ->* <> or x ->* <a>", 10**9),
        ("forall x in a. x ->* <> within 1000000000 implies x ->* <>", 1),
        ("(reach eps from b) or (reach eps from a*)", 10**9),
        ("(reach eps from a*) within 1000000000", "impossible"),
        ("E(<a>) within 1000000000", "impossible"),
    ],
)
def test_a_large_bound_is_not_counted_up_to(formula, expected):
    assert answer(LARGE + PUMP, formula) == expected


def test_a_hardest_input_that_is_too_long_leaves_the_value():
    result = solve(LARGE + "rule a -> eps [reset c, inc c 999999999, reset c]", "reach eps from a*")
    assert (result.value, result.witness) == (999_999_999, None)
    assert "too long to write out" in result.reason


def test_a_hidden_variable_gets_a_prime():
    assert solve(POPS, "forall x in b. forall x in a a. x ->* <>").witness.assignment == {
        "x": ("b",),
        "x'": ("a", "a"),
    }
    family = solve(POPS, "forall x in b. reach eps from a*").witness.family
    assert family["x"] == ("b",)
    assert Repeat(("a",)) in family["x'"]


def test_the_dearest_conjunct_is_explained():
    witness = solve(POPS, "(reach eps from a) and (reach eps from a a)").witness
    assert [run.peaks for run in witness.runs] == [{"c": 2}]


def test_a_forall_that_no_word_passes_still_gets_one():
    assert solve(POPS, "forall x in a+. x in b implies x ->* <>").witness.assignment == {
        "x": ("a",)
    }
