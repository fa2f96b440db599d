"""What is said around a verdict is as true as the verdict."""

from random import Random

import pytest

import rprs
from rprs._model.recording import Move, Recording
from rprs._report.folding import outline
from tests.support.harness import EXAMPLES, MODELS, ROOT, Solver, check_json, command

FAULTS = ROOT / "tests" / "faults"
POPS = "symbols a b z\ncounters u v\nrule pa: a -> eps [inc u]\nrule pb: b -> eps [inc v 2]\n"


def notes(text):
    solver = Solver(text)
    return solver.notes(list(solver.queries)[-1])


def test_the_cause_is_the_counter_that_grows_and_the_samples_show_it():
    witness = Solver(FAULTS / "wrong_cause.rprs").solve("hot").witness
    assert witness.cause == rprs.Cause("heat", (7,), ("heat",))
    assert witness.samples[-1].cost > witness.samples[0].cost


def test_counters_that_trade_off_are_blamed_together():
    text = (
        "symbols a\ncounters u v w\nrule a -> eps [inc u, inc w 9, reset w]\nrule a -> eps [inc"
        " v]\nquery q: reach eps from a*"
    )
    assert Solver(text).solve("q").witness.cause.counters == ("u", "v")
    assert "`u` and `v` trade off" in notes(text)["cause"]


def test_no_counter_is_blamed_for_what_a_relation_costs():
    text = POPS + (
        "relation Long(x) { initial q; final q; q -> q on any [inc v] }\nquery q: forall x"
        " in a*. x ->* <> and Long(x)"
    )
    assert Solver(text).solve("q").witness.cause is None


def test_a_late_violation_is_shown_with_the_steps_before_it():
    violation = Solver(FAULTS / "late_violation.rprs").solve("late").witness.violation
    assert (violation.step, violation.counter, violation.value, violation.cost) == (1206, "c", 6, 9)
    assert [step.counters["c"] for step in violation.steps[-3:]] == [4, 5, 6]
    assert violation.outline == "idle × 1,200, work × 6"


@pytest.mark.parametrize(
    "body",
    ["reach eps from a*", "worst from a*", "deepest from a*", "measuring u: reach eps from a*"],
)
def test_a_family_gets_an_n_that_passes_the_limit(body):
    head, _, rest = body.rpartition(": ")
    violation = Solver(f"{POPS}query q {head}: {rest} expect <= 300").solve("q").witness.violation
    assert 300 < violation.cost <= violation.n + 2
    assert violation.step == (0 if "deepest" in body else 301)


def test_a_loop_passes_a_limit_that_no_run_could_be_listed_for():
    text = (
        "counters c\nproc main() { while * { inc c 3 } }\nquery q: worst from main() expect <="
        " 3000000000000"
    )
    violation = Solver(text).solve("q").witness.violation
    assert (violation.value, violation.step) == (3_000_000_000_003, 2_000_000_000_002)


def test_a_failed_within_gives_the_real_cost():
    result = Solver(POPS + "query q: (reach eps from a{0,9}) within 3").solve("q")
    violation = result.witness.violation
    assert (result.verdict, violation.limit, violation.cost, violation.step) == (
        "impossible",
        3,
        4,
        4,
    )
    assert "over all inputs the cost is 9" in result.witness.obstacle.message


def test_a_run_of_two_to_the_sixty_steps_is_read_anywhere():
    rules = "".join(f"rule f{n + 1} -> f{n} f{n}\n" for n in range(60))
    symbols = " ".join(f"f{n}" for n in range(61))
    text = (
        f"symbols {symbols}\ncounters c\n{rules}rule f0 -> eps [inc c]\nquery q: <f60> ->* <>"
        f" expect <= {2**59}"
    )
    witness = Solver(text).solve("q").witness
    (run,) = witness.runs
    half, after = run.steps_from(2**60, 2)
    assert (half.configuration, half.counters, after.configuration) == (
        ("f59",),
        {"c": 2**59},
        ("f58", "f58"),
    )
    assert witness.violation.step == 2**60 + 60
    assert run.steps_from(run.length)[0].configuration == ()
    assert "1152921504606846976" in command("check", "-", "--from-step", 2**60, stdin=text).stdout


@pytest.mark.parametrize("seed", range(60))
def test_a_recording_agrees_with_its_run_written_out(seed):
    rng = Random(seed)
    ops = [(), (("inc", 0, 2),), (("inc", 0, 5), ("reset", 0, 1), ("inc", 0, 1)), (("inc", 0, 1),)]
    moves = [Move(site, 1, (site,) * (1 + site % 2), own) for site, own in enumerate(ops)] + [
        Move(-1, 1, (9,), ())
    ]
    halves = [(-1 - rng.randrange(4), -5)]
    while len(halves) < 7:
        halves.append(
            tuple(rng.choice([rng.randrange(len(halves)), -1 - rng.randrange(4)]) for _ in "lr")
        )
    recording = Recording((8,), (0,), {s: str(s) for s in range(10)}, moves, halves, 6)
    stack, value, since, states, peaks, climbs = ("8",), 0, {}, [(("8",), 0)], [], []
    for move in (moves[-1 - part] for part in recording.walk([6])):
        stack = tuple(map(str, move.pushed)) + stack[1:]
        if move.site < 0:
            states[-1] = stack, value
            continue
        top = value, dict(since)
        for kind, _, amount in move.ops:
            value, since = (
                (value + amount, since | {move.site: since.get(move.site, 0) + amount})
                if kind == "inc"
                else (0, {})
            )
            top = max(top, (value, since), key=lambda pair: pair[0])
        states.append((stack, value))
        peaks.append(top[0])
        climbs.append(top[1])
    assert (recording.length, recording.peak(0)) == (len(peaks), max(peaks))
    for first in range(len(states)):
        read = [
            (each.stack, *each.values)
            for each in recording.moments(first, min(first + 2, len(peaks)))
        ]
        assert read == states[first : first + 3]
    for limit in range(max(peaks)):
        assert recording.first_above(0, limit) == 1 + next(
            i for i, peak in enumerate(peaks) if peak > limit
        )
    if max(peaks):
        step = peaks.index(max(peaks))
        assert {
            site: gain for site, (gain, _) in recording.climb(0, step + 1).items() if gain
        } == climbs[step]
    folded = outline(recording, 0, len(peaks), lambda move: f"[{move.site}]", 10**6)
    listed = eval(folded.replace(" × ", " * ").replace(", ", " + "))
    assert listed == [moves[-1 - part].site for part in recording.walk([6]) if part != -5]


def test_the_shares_add_up_to_the_peak():
    (run,) = Solver(ROOT / "tests" / "models" / "firmware.rprs").solve("period").witness.runs
    assert [(s.counter, s.rule_line, s.amount, s.times) for s in run.shares] == [
        ("cycles", 19, 3600, 4),
        ("cycles", 15, 420, 3),
    ]


@pytest.mark.parametrize(
    ("query", "kind", "words"),
    [
        ("q: reach eps from a z a", "stuck", "stops at `z a`"),
        ("q: <a z> ->* <>", "stuck", "stops at `z`"),
        ("q: reach eps from a a via any", "stuck", "no run from there that follows its `via` gets"),
        (
            "q: reach eps from b z",
            "circles",
            "and none stops; the one shown can repeat its steps from step 2",
        ),
        (
            "q given u <= 1, v <= 9: reach eps from a a a b",
            "limit",
            (
                "`u <= 1` stops every run from there: one that gets to the goal takes that"
                " counter to at least 3"
            ),
        ),
        ("q: forall x in a | b. x ->* <> and x in a", "formula", "is false"),
        (
            "q against pa: reach b from a b | a a",
            "stuck",
            "the environment can keep it from the goal",
        ),
    ],
)
def test_impossible_says_why(query, kind, words):
    spinning = "rule z -> z\n" * (kind == "circles")
    obstacle = Solver(f"{POPS}{spinning}query {query}").solve("q").witness.obstacle
    assert (obstacle.kind, words in obstacle.message) == (kind, True), obstacle.message


def test_limits_that_only_together_stop_the_runs_are_named_together():
    text = POPS + "rule a -> eps [inc v]\nquery q given u <= 1, v <= 1: reach eps from a a a"
    assert Solver(text).solve("q").witness.obstacle.counters == ("u", "v")


def test_a_broken_model_does_not_pass_in_silence_but_keeps_its_exit_status():
    status, report = check_json(FAULTS / "silent_pass.rprs")
    assert (status, [(d["severity"], d["code"], d["line"]) for d in report["diagnostics"]]) == (
        0,
        [("warning", "stuck-symbol", 4)],
    )
    assert [(each["kind"], each["line"]) for each in report["unused"]] == [("rule", 5), ("rule", 6)]
    assert "can use 2 rules" in command("check", FAULTS / "silent_pass.rprs").stdout


def test_unused_statements_cases_procedures_and_counters():
    text = """counters c idle
proc spare() { inc c }
proc main() {
  choose {
    case { inc c }
    case false { inc c 2 }
  }
  return
  if * { skip }
}
query q: worst from main()"""
    status, report = check_json("-", stdin=text)
    assert (status, [each["code"] for each in report["diagnostics"]]) == (0, ["idle-counter"])
    assert [(each["kind"], each["line"]) for each in report["unused"]] == [
        ("procedure", 2),
        ("case", 6),
        ("statement", 9),
    ]


def test_nothing_is_said_against_a_healthy_model():
    healthy = [path for path in EXAMPLES + MODELS if path.stem not in ("corners", "overflow")]
    done = command("check", *healthy, "--verdict-only", "--timeout", 300)
    assert "queries checked" in done.stdout
    assert "unused:" not in done.stdout and "warning:" not in done.stdout


def test_several_resets_mend_what_one_cannot():
    titles = Solver(FAULTS / "two_repairs.rprs").repairs("size")
    assert min(title.count("in rule") for title in titles) == 3


def test_one_reset_in_each_rule_of_a_label():
    text = """symbols a b x y\ncounters c
    rule work: a -> x [inc c]\nrule work: b -> y [inc c]\nrule rest: x -> eps\nrule rest: y -> eps
    query q: reach eps from a* | b*"""
    assert Solver(text).repairs("q")[0] == "Reset `c` in each rule `rest`: the cost becomes 1"


def test_the_nearest_constant_that_meets_a_limit():
    text = (
        (ROOT / "tests" / "models" / "client.rprs")
        .read_text(encoding="utf-8")
        .replace("== 92", "<= 90")
    )
    (query,) = check_json("-", "--suggest", stdin=text)[1]["queries"]
    assert [each["message"] for each in query["other_repairs"] if "constant" in each] == [
        "`BATCH = 9` makes the cost 83",
        "`ATTEMPTS = 4` makes the cost 72",
    ]


def test_a_wide_variable_costs_only_the_values_that_it_takes():
    text = (
        "counters c\nvar n: 0..1000000000 = 0\nproc main() { while n < 10 { n += 1; inc c n }"
        " }\nquery q: worst from main()"
    )
    assert Solver(text).answer("q") == 55
    (query,) = check_json("-", "--timeout", 2, stdin=text.replace("n < 10", "n < 999999999"))[1][
        "queries"
    ]
    assert query["verdict"] == "unknown"
    assert "the variables that took the most values are `n` (" in query["reason"]


def test_out_of_memory_states_no_empty_fact_and_says_what_to_try():
    text = POPS + "query q: forall x in any* a any{40}. x ->* <>"
    (query,) = check_json("-", "--memory", 100, stdin=text)[1]["queries"]
    assert "at least 0" not in query["reason"] and "`--memory`" in query["reason"]


def test_a_run_time_error_blocks_only_the_queries_that_get_there():
    path = ROOT / "tests" / "models" / "overflow.rprs"
    status, report = check_json(path)
    (error,) = report["diagnostics"]
    assert (status, error["code"], error["line"], report["blocked"]) == (
        2,
        "runtime-error",
        7,
        ["all"],
    )
    assert error["run"]["steps"][-1]["globals"] == {"retries": 3}
    assert [query["value"] for query in report["queries"]] == [3]
    with pytest.raises(rprs.SpecError, match="line 7") as raised:
        rprs.solve(rprs.load(path), "all")
    assert raised.value.run.steps[-1].frames[0] == rprs.Frame("retry", 7, {})


def test_a_family_of_call_stacks_speaks_of_procedures():
    text = (
        "counters c\nproc walk() { if * { walk() }; inc c }\nproc main() { walk() }\nquery q:"
        " reach {done} from {true}"
    )
    witness = Solver(text).solve("q").witness
    assert rprs.Repeat(("walk",)) in witness.family["x"] and witness.family["x"][-1] == "main"
    assert witness.cause == rprs.Cause("c", (2,), ("c",))
    assert "unbounded: walk called n deep" in command("check", "-", stdin=text).stdout


def test_a_run_that_is_merely_too_dear_is_not_said_to_be_missing():
    text = "symbols a b\ncounters c\nrule a -> b [inc c 5]\nrule b -> b\n"
    query = "query q: exists y in b. y ->* <b> within 2 and <a> ->* y within 1"
    assert "no run" not in str(Solver(text + query).notes("q"))


def test_another_within_is_not_counted_as_the_cost_over_all_inputs():
    query = "query q: forall x in a a a | a{9}. x ->* <> within 2 and x ->* <> within 5"
    assert Solver(POPS + query).notes("q")["why"] == "this input costs 3, which is not `within 2`"


def test_a_result_of_one_is_not_taken_for_true():
    text = """counters c\nvar x: 0..1 = 0
proc f() -> bool { return true }\nproc g() -> 0..1 { return 1 }
proc main() { if f() { x = g() }; inc c x }\nquery q: worst from main()"""
    last = Solver(text).solve("q").witness.runs[0].steps[-1]
    assert repr(last.globals) == "{'x': 1}"


@pytest.mark.parametrize(
    ("body", "is_idle"),
    [
        ("net: send()", True),
        ("net: skip; if * { inc ms }", True),
        ("net: if true { send() }", True),
        ("net: send(); net: while * { inc ms }", False),
        ("if * { net: choose { case { inc ms } } }", False),
        ("net: local n: 0..1 = any; inc ms n", False),
    ],
)
def test_an_opponent_with_no_choice_is_warned_of(body, is_idle):
    text = f"""counters ms\nproc send() {{ if * {{ inc ms 200 }} }}\nproc main() {{ {body} }}
query q against net: reach {{done}} from main()"""
    found = [(each.code, each.severity, each.line) for each in rprs.parse(text).diagnostics]
    assert found == [("no-choice", "warning", 4)] * is_idle


@pytest.mark.parametrize(
    ("body", "is_wide"),
    [
        ("from a via (~pb)*", True),
        ("from (~(a | b))+", True),
        ("from a via (any & ~pb)*", False),
        ("from (~(a b))*", False),
        ("from ~a*", False),
    ],
)
def test_a_repeated_complement_of_letters_is_warned_of(body, is_wide):
    spec = rprs.parse(f"{POPS}query q: reach eps {body}")
    assert [each.code for each in spec.diagnostics] == ["wide-complement"] * is_wide


def test_a_corner_shows_a_start_that_needs_it():
    text = """symbols near far\ncounters battery charges
rule near: near -> eps [inc battery 1]\nrule far: far -> eps [inc battery 10]
rule charge: far -> far [reset battery, inc charges]
query q trading battery, charges: reach eps from (near | far){2}"""
    result = Solver(text).solve("q")
    assert result.front[-1] == (20, 0)
    assert result.front_runs[-1].start == ("far", "far")


def test_a_run_that_meets_one_limit_of_its_corner_says_which():
    text = POPS + "query q trading u, v: reach eps from a | b"
    assert "1  2  for u, 1 step: pa" in command("check", "-", stdin=text).stdout


def test_the_deepest_stack_is_broken_down_and_names_what_has_no_size():
    text = """size main = 16\nsize walk = 48
proc leaf() { skip }\nproc never() { skip }
proc walk(n: 0..2) { if n > 0 { walk(n - 1) }; leaf(); if false { never() } }
proc main() { walk(2) }\nquery q: deepest from main()"""
    found = notes(text)
    assert (
        found["peak"] == "the stack's size gets to 160: 144 from `walk` 3 times and 16 from `main`"
    )
    assert found["left out"] == "`leaf` has no size, and counts as 0"


def test_a_peak_and_a_start_name_the_imported_file(tmp_path):
    (tmp_path / "rules.rprs").write_text(
        "symbols a[0..1]\ncounters c\nrule p(i: 0..1): a[i] -> eps [inc c]"
    )
    (tmp_path / "code.rprs").write_text("var x: bool = true\nproc main() { skip }")
    (tmp_path / "one.rprs").write_text('import "rules.rprs"\nquery q: worst from a[0]')
    (tmp_path / "two.rprs").write_text('import "code.rprs"\nquery q: deepest from main()')
    output = command("check", "one.rprs", "two.rprs", cwd=tmp_path).stdout
    assert "1 from `p` (line 3 of `rules.rprs`)" in output
    assert "in `main` at line 2 of `code.rprs`" in output


def test_an_unused_statement_is_marked_within_its_line():
    text = "counters c\nproc main() {\n  if false { inc c }\n}\nquery q: worst from main()"
    assert (
        "  if false { inc c }\n      |              ^^^^^\n"
        in command("check", "-", stdin=text).stdout
    )
