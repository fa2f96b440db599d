import json
import signal
import subprocess
import sys

import psutil
import pytest

from tests.support.editor import DRONE
from tests.support.harness import (
    EXPLOSIVE,
    RPRS,
    check_json,
    command,
    eventually,
    is_alive,
    workers_of,
)

SMALL = "symbols a b\ncounters c\nrule a -> eps [inc c]\nrule b -> eps\n"


@pytest.mark.parametrize(
    ("queries", "status"),
    [
        ("query q: <a> ->* <>", 0),
        ("query q: reach eps from a* expect unbounded", 0),
        ("query q: reach eps from a*", 1),
        ("query q: <a> ->* <b>", 1),
        ("query q: <a> ->* <> expect == 0", 1),
        (f"query q: {EXPLOSIVE}", 3),
        (f"query q: {EXPLOSIVE} expect bounded", 3),
        (f"query q: {EXPLOSIVE}\nquery r: false", 1),
        ("query q: false\nquery r: x = x", 2),
    ],
)
def test_exit_status(queries, status):
    seconds = 1 if EXPLOSIVE in queries else 30
    assert check_json("-", "--timeout", seconds, stdin=SMALL + queries)[0] == status


def test_the_json_of_each_verdict():
    queries = """query few: reach eps from b a? expect <= 1
query many: reach eps from b a* expect bounded
query never: reach a from a? b
query broken: <c> ->* <>"""
    _, report = check_json("-", stdin=SMALL + queries)
    few, many, never = report["queries"]
    (diagnostic,) = report["diagnostics"]
    assert (
        diagnostic.items()
        >= {"severity": "error", "code": "unknown-symbol", "line": 8, "column": 16}.items()
    )
    assert report["blocked"] == ["broken"]
    assert (
        few.items()
        >= {
            "name": "few",
            "line": 5,
            "verdict": "bounded",
            "value": 1,
            "expectation_met": True,
        }.items()
    )
    assert few["witness"]["assignment"] == {"x": ["b", "a"], "y": []}
    (run,) = few["witness"]["runs"]
    assert (run["start"], run["truncated"]) == (["b", "a"], False)
    assert run["steps"] == [
        {"rule_line": 4, "configuration": ["a"], "counters": {"c": 0}},
        {"rule_line": 3, "configuration": [], "counters": {"c": 1}},
    ]
    assert (many["verdict"], many["value"], many["expectation_met"]) == ("unbounded", None, False)
    assert many["witness"]["family"] == {"x": ["b", {"repeat": ["a"]}]}
    assert many["witness"]["samples"][:3] == [{"n": n, "cost": n} for n in (1, 2, 4)]
    assert (never["expectation_met"], never["witness"]["assignment"]) == (None, {"x": ["b"]})
    assert never["witness"].keys() == {"assignment", "obstacle"}


def test_out_of_time_says_what_is_proven_and_what_was_being_built():
    rules = "".join(f"rule f{n + 1} -> f{n} f{n}\n" for n in range(60))
    text = f"""symbols {" ".join(f"f{n}" for n in range(61))}\ncounters u v\n{rules}
    rule f0 -> eps [inc u]\nrule f0 -> eps [inc v]
    query huge: <f60> ->* <> expect <= 3\nquery small: <f1> ->* <>"""
    status, report = check_json("-", "--timeout", 3, "--jobs", 1, stdin=text)
    huge, small = report["queries"]
    assert (status, huge["verdict"], huge["value"], huge["expectation_met"]) == (
        1,
        "bounded",
        None,
        False,
    )
    assert huge["at_least"] > 3
    assert "out of time after 3 s while building `<…> ->* …`; proven so far" in huge["reason"]
    assert small["value"] == 1


def test_out_of_memory_spares_the_next_query():
    text = f"{SMALL}query hard: {EXPLOSIVE}\nquery easy: <a> ->* <>"
    hard, easy = check_json("-", "--memory", 60, "--jobs", 1, stdin=text)[1]["queries"]
    assert (hard["verdict"], hard["at_least"], easy["value"]) == ("unknown", 0, 1)
    assert "out of memory at 60 MB" in hard["reason"]


def test_verdict_only_and_query():
    text = SMALL + "query q: reach eps from a a\nquery other: false"
    status, report = check_json("-", "--verdict-only", "--query", "q", stdin=text)
    (query,) = report["queries"]
    assert (status, query["verdict"], query["value"], query["witness"]) == (
        0,
        "bounded",
        None,
        None,
    )
    done = command("check", "-", "--query", "othr", stdin=text)
    assert (done.returncode, done.stderr) == (
        2,
        "rprs: error: there is no query `othr`; did you mean `other`?\n",
    )


def test_folders_and_files_that_are_no_specs(tmp_path):
    (tmp_path / "deep").mkdir()
    (tmp_path / "deep" / "one.rprs").write_text(SMALL + "query q: true")
    (tmp_path / "notes.txt").write_text("not a spec")
    done = command("check", ".", "deep/one.rprs", "missing.rprs", "--format", "json", cwd=tmp_path)
    files = json.loads(done.stdout)["files"]
    assert [(len(file["queries"]), len(file["diagnostics"])) for file in files] == [(1, 0), (0, 1)]
    done = command("check", "missing.rprs", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (2, "")
    assert (
        done.stdout
        == "missing.rprs: error: cannot read the file: no such file or directory [unreadable]\n"
    )


def test_an_error_points_at_its_place():
    assert command("check", "-", stdin="symbols leg\n\trule leg -> lge").stdout.splitlines()[
        :3
    ] == [
        "-:2:14: error: unknown symbol `lge`; did you mean `leg`? [unknown-symbol]",
        "    2 |  rule leg -> lge",
        "      |              ^^^",
    ]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_colour_only_on_a_terminal_and_never_from_a_name(tmp_path):
    import os
    import pty

    path = tmp_path / "spec.rprs"
    path.write_text("symbols a\nquery `[red]\x1b[2J`: true")
    assert "\x1b" not in command("check", path).stdout
    ours, theirs = pty.openpty()
    subprocess.run([*RPRS, "check", path], stdout=theirs, check=True, env={"TERM": "xterm"})
    shown = os.read(ours, 65536).decode()
    os.close(ours), os.close(theirs)
    assert "\x1b[1;32m" in shown
    assert "[red]\ufffd[2J" in shown


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
def test_ctrl_c_stops_everything(tmp_path):
    path = tmp_path / "hard.rprs"
    path.write_text(f"{SMALL}query hard: {EXPLOSIVE}")
    process = subprocess.Popen(
        [*RPRS, "check", path, "--timeout", "600"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    eventually(lambda: any(each.cpu_times().user > 0.5 for each in workers_of(process.pid)))
    workers = psutil.Process(process.pid).children()
    process.send_signal(signal.SIGINT)
    assert (process.communicate(timeout=60)[1], process.returncode) == (b"interrupted\n", 130)
    eventually(lambda: not any(map(is_alive, workers)))


def repairs(text):
    return [
        (each["rule_line"], each["value"])
        for each in check_json("-", "--suggest", stdin=text)[1]["queries"][0]["repairs"]
    ]


def test_a_reset_that_cancels_its_increment_comes_last():
    assert repairs(DRONE) == [(4, 6), (3, 2)]
    assert (
        "= repair: Reset `battery` in rule `pass`: the cost becomes 6"
        in command("check", "-", "--suggest", stdin=DRONE).stdout
    )


def test_a_repair_must_meet_the_expectation_and_break_no_other():
    assert repairs(DRONE + "expect <= 5") == [(3, 2)]
    assert repairs(DRONE + "expect unbounded") == []
    assert repairs(DRONE + "query broken: <back leg ->* <back> expect == 2") == []
    assert repairs(DRONE + "query two: <back leg leg> ->* <back> expect == 4") == [(4, 6)]
    assert repairs(DRONE + "query wrong: <back leg leg> ->* <back> expect == 9") == [(4, 6), (3, 2)]
    assert repairs(DRONE.replace("(leg{0,3} pad)*", "leg pad leg") + "expect <= 2") == [
        (4, 2),
        (3, 2),
    ]


def test_a_run_whose_length_has_thousands_of_digits():
    levels = 4400
    rules = "".join(f"rule f{n + 1} -> {f'f{n} ' * 10}\n" for n in range(levels))
    symbols = " ".join(f"f{n}" for n in range(levels + 1))
    done = command(
        "check", "-", stdin=f"symbols {symbols}\n{rules}rule f0 -> eps\nquery q: <f{levels}> ->* <>"
    )
    assert done.returncode == 0
    assert f"cheapest run, {'111,' * 1466}111 steps" in done.stdout


def test_a_query_that_holds_for_nothing_says_so():
    text = SMALL + "query q: reach eps from a & b"
    assert "warning: no input passes the conditions" in command("check", "-", stdin=text).stdout
    assert check_json("-", stdin=text)[1]["queries"][0]["witness"]["vacuous"]


def test_a_wrong_flag_shows_the_commands_own_usage():
    done = command("check", "-", "--json")
    assert (done.returncode, "--verdict-only" in done.stderr) == (2, True)
