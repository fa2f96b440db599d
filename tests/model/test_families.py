"""Families, imports and constants."""

import json
import os
from random import Random

import pytest

import rprs
from rprs._model.checker import Checked, Setting
from rprs._syntax.document import Document
from tests.support.harness import ROOT, Solver, check_json, command


def random_families(rng):
    """A spec with families, and the same rules written out by Python's own loops."""
    size, holes = rng.randint(2, 3), [[rng.randint(0, 2), rng.randint(0, 2)] for _ in range(2)]
    moves = rng.sample([[1, 0], [0, 1], [-1, 0], [0, -1], [1, 1]], 3)
    modulus, copies = rng.randint(1, 3), rng.randint(0, 2)
    head = f"""const HOLES = {holes}\nconst N = M + 1\nconst M = {size - 1}\ntype Side = 0..N - 1
    symbols at[Side, Side] crumb\ncounters u v
    rule move(x: Side, y: Side, d: {moves})
      if min(x + d[0], y + d[1]) >= 0 and max(x + d[0], y + d[1]) < N and not [x, y] in HOLES:
      at[x, y] -> at[x + d[0], y + d[1]] [inc u 1 + (x - y) % {modulus}]
    rule drop(x: Side) if x / 2 == 0: at[x, x] crumb ->
      at[x, M - x] crumb{{{copies} * x}} [reset u, inc v]
    size at = N\nsize crumb = 2\nset Driving = move\n"""
    cells = [(x, y) for x in range(size) for y in range(size)]
    lines = [
        "symbols crumb " + " ".join(f"c{x}{y}" for x, y in cells),
        "counters u v",
        "size crumb = 2",
    ]
    for x, y in cells:
        lines.append(f"size c{x}{y} = {size}")
        for dx, dy in moves:
            if (x + dx, y + dy) in cells and [x, y] not in holes:
                lines.append(
                    f"rule move: c{x}{y} -> c{x + dx}{y + dy} [inc u {1 + (x - y) % modulus}]"
                )
        if x == y < 2:
            lines.append(
                f"rule drop: c{x}{x} crumb -> c{x}{size - 1 - x}"
                f" {'crumb ' * copies * x}[reset u, inc v]"
            )
    has_moves = any("move" in line for line in lines)
    row = f"({' | '.join(f'c{size - 1}{y}' for y in range(size))})"
    queries = [
        (
            "a: reach at[M, _] any* from at[0, 0..1] crumb{0, N}",
            f"a: reach {row} any* from (c00 | c01) crumb{{0,{size}}}",
        ),
        (
            "b given v <= N - 1: worst at[M, _] from at[0, 0] crumb{N}",
            f"b given v <= {size - 1}: worst {row} from c00 crumb{{{size}}}",
        ),
        ("c: deepest from at[1, 1] crumb", "c: deepest from c11 crumb"),
        (
            "d: <at[0, 0] crumb{M}> ->* <at[M, M] crumb{M}> via Driving* within (N + 1)",
            (
                f"d: <c00 {'crumb ' * (size - 1)}> ->* <c{size - 1}{size - 1}"
                f" {'crumb ' * (size - 1)}> via {'move' if has_moves else 'empty'}* within"
                f" {size + 1}"
            ),
        ),
        (
            "e against move: reach at[_, M] any* from at[0, 0] crumb",
            (
                f"e{' against move' * has_moves}: reach"
                f" ({' | '.join(f'c{x}{size - 1}' for x in range(size))}) any* from c00 crumb"
            ),
        ),
    ]
    return [
        text + "".join(f"\nquery {pair[side]}" for pair in queries)
        for side, text in enumerate([head, "\n".join(lines)])
    ]


@pytest.mark.parametrize("seed", range(int(os.environ.get("SEEDS", "40"))))
def test_a_spec_its_expansion_and_its_rules_written_out_have_the_same_answers(seed):
    written, plain = map(Solver, random_families(Random(seed)))
    expanded = Solver(written.expanded())
    assert not expanded.checked.meanings.families and not expanded.checked.definitions.constants
    answers = [[each.answer(name) for name in "abcde"] for each in (written, expanded, plain)]
    assert answers[0] == answers[1] == answers[2]


def test_reports_name_the_instance_and_the_expansion_points_back():
    solver = Solver(ROOT / "tests" / "models" / "yard.rprs")
    (run,) = solver.solve("across").witness.runs
    x, y = map(int, run.start[0].removeprefix("at[").removesuffix("]").split(","))
    assert run.steps[0].rule.startswith(f"move({x}, {y}, [")
    assert (
        "rule move: at_3_4 -> at_4_4 [inc battery 2]  # line 8: move(3, 4, [1, 0])\n"
        in solver.expanded()
    )


def test_relations_stand_as_sets_and_read_indexed_symbols():
    text = """const K = 2\nsymbols d[0..3] e\ncounters c\nrule pop(i: 0..3): d[i] -> eps [inc c i]
    relation Two(x) { initial 0; final 2; 0 -> 1 on d[0..K]; 1 -> 2 on d[_] }
    relation Weigh(x) { initial q; final q; q -> q on d[1..2][inc c K * 5] }
    query most: worst from Two\nquery heavy: forall x in Two & d[1]*. Weigh(x)"""
    for solver in (Solver(text), Solver(Solver(text).expanded())):
        assert [solver.answer("most"), solver.answer("heavy")] == [5, 20]


def write(folder, **files):
    for name, text in files.items():
        (folder / "lib").mkdir(exist_ok=True)
        (folder / ("" if name == "main" else "lib") / f"{name}.rprs").write_text(text)
    return folder / "main.rprs"


def test_a_file_is_read_once_without_its_queries_and_steps_name_it(tmp_path):
    main = write(
        tmp_path,
        main=(
            'import "lib/a.rprs"\nimport "lib/b.rprs"\nproc main() { work() }\nquery q: worst'
            " from main()"
        ),
        a='import "b.rprs"\nimport "../main.rprs"\nconst N = 4\nquery q: broken (',
        b='import "a.rprs"\ncounters c\nproc work() { inc c N }',
    )
    status, report = check_json(main)
    (query,) = report["queries"]
    steps = query["witness"]["runs"][0]["steps"]
    assert (status, report["diagnostics"], query["value"]) == (0, [], 4)
    assert [(step.get("file"), step["rule_line"]) for step in steps] == [
        (None, 3),
        (str(tmp_path / "lib" / "b.rprs"), 3),
    ]
    assert Solver(Solver(main, N=6).expanded()).answer("q") == 6


def test_errors_across_files_point_to_their_cause(tmp_path):
    main = write(
        tmp_path,
        main='const N = 1\nimport "lib/a.rprs"\nquery q: true',
        a="\n\nconst N = 2\nconst M = (",
    )
    clash, broken = rprs.load(main).diagnostics
    assert (clash.code, clash.line, clash.file) == ("duplicate-name", 2, None)
    assert "line 3 of" in clash.message and "a.rprs" in clash.message
    assert (broken.code, broken.line, broken.file) == (
        "syntax",
        4,
        str(tmp_path / "lib" / "a.rprs"),
    )
    main.write_text('import "lib/none.rprs"\nquery q: <a> in a{N}')
    spec = rprs.load(main)
    assert ([each.code for each in spec.diagnostics], spec.queries[0].blocked) == (["import"], True)


COUNTING = (
    "const N = 2\nconst L = [1]\ncounters c\nproc main() { inc c N * L[0] }\nquery q: worst"
    " from main() expect <= 3"
)


def test_constants_are_replaced_and_a_wrong_one_gives_no_verdict():
    assert rprs.solve(rprs.parse(COUNTING, constants={"N": 5, "L": [3, 4]}), "q").value == 15
    assert rprs.solve(rprs.parse(COUNTING, constants={"N": "L[0] + 6"}), "q").value == 7
    for constants, code in [
        ({"n": 1}, "unknown-constant"),
        ({"N": "1 +"}, "syntax"),
        ({"N": True}, "type-mismatch"),
    ]:
        spec = rprs.parse(COUNTING, constants=constants)
        assert [each.code for each in spec.diagnostics] == [code]
        with pytest.raises(rprs.SpecError):
            rprs.solve(spec, "q")


def test_a_range_gives_a_table_and_one_entry_for_each_value():
    done = command("check", "-", "--const", "N=3..4", stdin=COUNTING)
    assert done.returncode == 1
    assert [line.split() for line in done.stdout.splitlines()[1:4]] == [
        ["N", "q"],
        ["3", "3"],
        ["4", "4", "(expected", "<=", "3)"],
    ]
    files = json.loads(
        command("check", "-", "--const", "N=3..4", "--format", "json", stdin=COUNTING).stdout
    )["files"]
    assert [(each["constants"], each["queries"][0]["value"]) for each in files] == [
        ({"N": 3}, 3),
        ({"N": 4}, 4),
    ]
    assert "did you mean `N`?" in command("check", "-", "--const", "n=3", stdin=COUNTING).stderr


def test_an_impatient_check_leaves_a_large_family_to_a_patient_one():
    text = "symbols a\nrule r(i: 1..500): a -> a\nquery q: worst from a"
    impatient = Setting(patience=100)
    first = Checked(Document(text), None, impatient)
    assert (first.is_pending, first.faults, first.queries[0].question) == (True, [], None)
    patient = Checked(first.document, first)
    edited = Checked(Document(text + " expect == 0"), patient, impatient)
    assert (edited.is_pending, edited.system is patient.system, len(edited.system.rules)) == (
        False,
        True,
        500,
    )


def test_a_list_of_numbers_is_swept_in_its_order():
    lines = command("check", "-", "--const", "N=8, 2,4", stdin=COUNTING).stdout.splitlines()
    assert [line.split()[:2] for line in lines[2:5]] == [["8", "8"], ["2", "2"], ["4", "4"]]


def test_solving_after_a_wrong_constant_names_that():
    with pytest.raises(rprs.SpecError, match=r"^there is no constant `n`"):
        rprs.solve(rprs.parse(COUNTING, constants={"n": 1}), "q")
