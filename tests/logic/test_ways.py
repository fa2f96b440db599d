"""On small systems the automata answer first, so these tests put each faster way in front."""

from collections import Counter
from itertools import product
from random import Random

import pytest

from benchmarks import shapes
from rprs._automata.counters.limited import LimitedProfiles
from rprs._automata.meter import Meter, Race
from rprs._logic import enumeration, first_order, forward, searches
from rprs._logic.subjects import RuleSubject
from rprs._pushdown import contexts, dense, highest, needs
from rprs._pushdown.peaks import Peaks
from rprs._saturation import meeting
from rprs._witnesses.runs import summarise
from tests.logic import test_against_reference as reference
from tests.logic import test_questions as questions
from tests.support import generators
from tests.support.harness import Solver, answer
from tests.support.reference import formula_text, regex_text

SEEDS = questions.SEEDS[: len(questions.SEEDS) // 3]


@pytest.fixture
def wins(monkeypatch):
    """Counts the answers of each way, with the thresholds for using them at their lowest."""
    counts = Counter()

    def leading(place):
        class Fixed(Race):
            def run(self, *ways):
                found = ways[place]()
                counts[place] += found is not None
                return ways[1 - place]() if found is None else found

        return Fixed

    monkeypatch.setattr(forward, "Race", leading(0))
    monkeypatch.setattr(searches, "Race", leading(1))
    monkeypatch.setattr(searches, "_HIGH_BOUND", 0)
    monkeypatch.setattr(enumeration, "_MOST_WORDS", 200)
    for module in (contexts, highest):
        monkeypatch.setattr(module, "MANY_EXITS", 0)
    monkeypatch.setattr(needs, "_FEW", 0)
    return counts


def test_reach_from_the_starts_agrees_with_a_search_over_configurations(wins):
    for seed in SEEDS:
        reference.test_reach_agrees_with_a_search_over_configurations(seed)
    assert wins[0] > len(SEEDS)


def test_enumeration_gives_the_value_of_the_definition(wins):
    for seed in range(11, 3 * len(SEEDS)):
        reference.test_on_a_finite_universe_the_value_is_the_definition(seed)
    assert wins[1] > len(SEEDS) // 2


@pytest.mark.parametrize(
    "test",
    [
        questions.test_each_form_against_plain_search,
        questions.test_worst_and_deepest_from_infinite_sets,
        reference.test_worst_agrees_with_a_search_over_configurations,
        reference.test_worst_from_an_infinite_set,
    ],
    ids=lambda test: test.__name__,
)
@pytest.mark.usefixtures("wins")
def test_the_ways_for_many_control_states_agree_with_plain_search(test):
    for seed in SEEDS:
        test(seed)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_ways_agree_on_sets_of_more_than_a_few_words(seed, request):
    rng = Random(seed)
    system = generators.system(rng, finite=seed % 4 > 0, counters="uv")
    origin, goal = (regex_text(rng.choice(generators.SETS)) for _ in range(2))
    via = rng.choice(["", " via any+", " via any any*"])
    head = rng.choice(["", " measuring u", " given u <= 3"])
    bodies = [
        f"exists x in any{{0,3}}. x ->* x{via}",
        f"forall x, y in any{{0,3}}. possible x ->* y{via} implies x ->* y{via}",
        (
            f"exists x in any{{2,3}}. forall y in any{{0,3}}. x ->* y or not (x ->* y within"
            f" {seed % 5})"
        ),
        f"forall x in {origin}. exists y in {goal}. x ->* y{via}",
        f"exists x in {origin}. x ->* <> and x ->* <a>{via}",
    ]
    text = "\n".join([str(system), *[f"query q{i}{head}: {b}" for i, b in enumerate(bodies)]])
    plain = Solver(text, one_sided=False)
    expected = [plain.answer(name) for name in plain.queries]
    wins, solver = request.getfixturevalue("wins"), Solver(text)
    results = [solver.solve(name) for name in solver.queries]
    assert list(map(questions.value_of, results)) == expected
    assert wins.total()


def test_a_guard_that_is_not_multiplied_out_gives_the_same_value(monkeypatch):
    cases = []
    for seed in SEEDS:
        rng = Random(seed)
        _, text, options = generators.structure(rng, finite=False)
        parts = [
            formula_text(generators.formula(rng, 1, "XY", **options | {"steps": False}))
            for _ in "123"
        ]
        formula = "forall X, Y. possible ({}) and possible ({}) implies ({})".format(*parts)
        cases.append((text, formula, answer(text, formula)))
    built, original = [], first_order.Factors.moves
    monkeypatch.setattr(
        first_order.Factors, "moves", lambda *given: built.append(0) or original(*given)
    )
    monkeypatch.setattr(first_order, "_LARGE_PRODUCT", 0)
    monkeypatch.setattr(first_order, "_LEAST_SAVING", 0)
    assert [answer(text, formula) for text, formula, _ in cases] == [case[2] for case in cases]
    assert built


@pytest.mark.parametrize("seed", range(20))
def test_the_staircase_keeps_exactly_the_minimal_needs(seed):
    rng, weights = Random(seed), LimitedProfiles((0, 1), (), 32)

    def need():
        ops = [
            (rng.choice(["inc", "inc", "reset"]), rng.randrange(2), rng.randint(1, 9))
            for _ in range(5)
        ]
        return weights.product(weights.of_ops(ops), weights.ending)

    found = {need() for _ in range(60)}
    expected = {p for p in found if not any(q != p and weights.is_at_most(q, p) for q in found)}
    assert {way[0] for way in needs.minimal([(p, 0, None) for p in found], weights)} == expected


@pytest.mark.parametrize(("slow", "shares"), list(product((0, 1), [(1, 1), (9, 1), (1, 9)])))
def test_a_race_ends_if_one_way_does(slow, shares):
    meter = Meter()

    def endless():
        while True:
            meter.spend(7)

    ways = [lambda: meter.spend(5000) or "done"] * 2
    ways[slow] = endless
    assert Race(meter, 10, shares).run(*ways) == "done"


@pytest.mark.parametrize(
    ("shape", "arguments"),
    [
        (shapes.def_chain, [30]),
        (shapes.dual_constant, [10**9]),
        (shapes.run_and_relation, [10**9]),
        (shapes.long_right_side, [500]),
        (shapes.long_chain, [500]),
        (shapes.many_queries, [30]),
        (shapes.encoder, [40]),
        (shapes.encoder, [40, False]),
        (shapes.grid_pairs, [8]),
        (shapes.crumbs, [7]),
        (shapes.lookahead, [3]),
        (shapes.lookahead, [6]),
        (shapes.forwarding_loop, [120]),
        (shapes.labels_depth, [12]),
        (shapes.stack_bytes, [200]),
        (shapes.two_units, [60]),
        (shapes.small_part, [2000]),
    ],
    ids=lambda each: getattr(each, "__name__", str(each)),
)
def test_each_hard_shape_has_its_value_and_its_witness(shape, arguments):
    solver = Solver("\n".join(shape(*arguments)))
    results = [solver.solve(name) for name in solver.queries]
    assert [(result.expectation_met, bool(result.witness)) for result in results] == [
        (True, True)
    ] * len(results)


def work_for_near(lines):
    solver = Solver("\n".join(lines))
    assert solver.solve("near").expectation_met
    return solver.engine.structure.meter._used


def test_exists_stops_at_its_answer():
    near = "query near: exists x in s0 | s1. x ->* <s5> expect == 4"
    work = [work_for_near([*shapes.long_chain(n), near]) for n in (2000, 8000)]
    assert work[0] == work[1]


def test_a_start_that_reaches_little_costs_little():
    work = [work_for_near(shapes.small_part(n)) for n in (2000, 8000)]
    assert work[0] == work[1]


def test_defs_that_share_a_relation_do_not_double_its_counters():
    lines = shapes.def_chain(30)
    lines[0] = lines[0].replace("x ->* <>", "Length(x)")
    lines.append("relation Length(x) { initial q; final q; q -> q on any [inc c] }")
    assert Solver("\n".join(lines)).solve("chain").value == 9


@pytest.mark.parametrize("seed", SEEDS)
def test_rows_give_each_symbol_of_the_grammar_its_weight(seed):
    rng, compared = Random(seed), 0
    while not compared:
        system = generators.system(rng, finite=rng.random() < 0.5, counters="uv")
        solver = Solver(f"{system}\nquery q: worst from {regex_text(rng.choice(generators.SETS))}")
        subject = RuleSubject(solver.engine.structure)
        problem = subject.problem(solver.queries["q"].question.body.origin)
        plain, rows = Peaks(problem, 0), dense.Rows(problem, 0)
        if not rows.settle():
            continue
        for head in range(plain.top):
            for symbols, row in ((plain.through, rows.through), (plain.last, rows.last)):
                for state, symbol in symbols(head).items():
                    assert plain.grammar.weight(symbol) == rows.weight(row[head], state)
                    compared += 1
        own = dense.DensePeaks(problem, 0, rows)
        value = own.grammar.weight(own.top)
        assert value == Peaks(problem, 0).grammar.weight(plain.top)
        edges = own.grammar.pump(own.top).rounds(9) if value is None else own.grammar.trace(own.top)
        run = summarise(subject, problem.run_of(edges), (0,))
        assert run.cost >= 8 if value is None else run.cost == value


def test_a_loop_that_grows_under_a_limit_agrees_with_the_monoid(monkeypatch):
    def spec(rng):
        lines = ["symbols p q a b\ncounters u v"]
        for right in ["", "", *rng.choices(["", "a", "a", "b", "b a"], k=rng.randint(2, 5))]:
            ops = rng.sample(["inc u", "inc u 2", "inc v", "reset u", "reset v"], rng.randint(1, 2))
            sides = rng.choice("ppq"), rng.choice("aab"), rng.choice("ppq"), right
            lines.append("rule {} {} -> {} {} [{}]".format(*sides, ", ".join(ops)))
        return "\n".join([*lines, f"query x given u <= {rng.randint(1, 2)}: reach p | q from p a*"])

    original, proven = forward.pumped, {}

    def recorded(problem, building, counters, limited):
        found = original(problem, building, counters, limited)
        if found and not original(problem, building, counters, ()):
            proven[text] = None
        return found

    monkeypatch.setattr(forward, "pumped", recorded)
    for seed in range(4 * len(SEEDS)):
        Solver(text := spec(Random(seed))).answer("x")
    monkeypatch.setattr(forward, "pumped", lambda *_: None)
    assert {Solver(text).answer("x") for text in proven} == {"unbounded"}


@pytest.mark.parametrize("seed", range(10))
def test_dearer_endings_count_only_within_the_starts(seed):
    rng = Random(seed)
    costs, last = [rng.randint(1, 999) for _ in range(150)], rng.randrange(3, 149)
    system = f"""const COSTS = {costs}\nsymbols p s[0..149]\ncounters c
rule pop(i: 0..149): p s[i] -> p [inc c COSTS[i], reset c]"""
    formula = f"forall x in p s[0..{last}]*. x ->* <p> and x != <p p>"
    assert answer(system, formula) == max(costs[: last + 1])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_suffix_of_later_symbols_gives_the_same_value(seed, monkeypatch):
    rng = Random(seed)
    system = generators.system(rng, finite=False, counters="uv")
    x, y = rng.choices(["a b*", "b a*", "any b*", "(a b*)?", "b+", "a | b | b b", "a a b*"], k=2)
    formula = rng.choice(
        [
            f"forall x in {x}. forall y in {y}. possible x ->* y implies x ->* y",
            f"exists x in {x}. forall y in {y}. x ->* y or y ->* x",
            f"forall x in {x}. exists y in {y}. x ->* y and y ->* x",
        ]
    )
    found = answer(str(system), formula, one_sided=False)
    monkeypatch.setattr(meeting, "_later_symbols", lambda _: None)
    assert found == answer(str(system), formula, one_sided=False)
