import json
import shlex
from xml.etree import ElementTree

import pytest

from tests.support.harness import EXPLOSIVE, ROOT, command

RULES = "symbols a b\ncounters c\nrule `pop {0} [x](y) <&>\x7f\uffff`: a -> eps [inc c]\n"
MODEL = """import "parts/r é.rprs"
query fine: <a> ->* <>
query dear: <a a a> ->* <> expect <= 2
query grows: reach eps from a*
query never: <a> ->* <b>
query broken: <z> ->* <>
query `<&">`: <a> ->* <> expect == 1
"""
CRASHES = (
    "var x: 0..1 = 0\nproc f() {\n  x += 1\n}\nproc main() { f(); f() }\nquery q: worst from main()"
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    (folder / "parts").mkdir()
    (folder / "parts" / "r é.rprs").write_text(RULES, encoding="utf-8")
    (folder / "m.rprs").write_text(MODEL, encoding="utf-8")
    return folder


def sarif(*arguments, **options):
    done = command("check", "--format", "sarif", *arguments, **options)
    log = json.loads(done.stdout)
    assert (log["version"], done.stderr) == ("2.1.0", "")
    (run,) = log["runs"]
    assert run["invocations"][0]["exitCode"] == done.returncode
    assert {r["ruleId"] for r in run["results"]} == {
        r["id"] for r in run["tool"]["driver"]["rules"]
    }
    return done.returncode, run["results"]


def where(location):
    physical = location["physicalLocation"]
    return physical["artifactLocation"]["uri"], physical["region"]["startLine"]


def flow(result):
    return result["codeFlows"][0]["threadFlows"][0]["locations"]


def test_sarif_has_a_result_for_each_fault_and_failure(folder):
    asked = [f"--query={name}" for name in ("fine", "dear", "grows", "never", "broken")]
    status, results = sarif(folder / "m.rprs", *asked, cwd=folder)
    assert status == 2
    assert [(r["ruleId"], r["level"], where(r["locations"][0])) for r in results] == [
        ("unknown-symbol", "error", ("m.rprs", 6)),
        ("failed-expectation", "error", ("m.rprs", 3)),
        ("unbounded", "error", ("m.rprs", 4)),
        ("impossible", "error", ("m.rprs", 5)),
    ]
    _, dear, grows, _ = results
    rule = "parts/r%20%C3%A9.rprs", 3
    assert dear["message"]["text"].startswith("`dear`: bounded, cost 3, but expected <= 2")
    assert "pop {{0}} [x\\](y) <&>" in dear["message"]["text"]
    assert [where(step["location"]) for step in flow(dear)] == [rule] * 3
    assert flow(dear)[2]["location"]["message"]["text"] == "Step 3: `eps`, c = 3"
    assert flow(dear)[2]["importance"] == "essential"
    assert [where(step["location"]) for step in flow(grows)] == [("m.rprs", 4), rule]


def test_sarif_shows_the_run_to_a_runtime_error():
    status, (result,) = sarif("-", stdin=CRASHES)
    assert (status, result["ruleId"]) == (2, "runtime-error")
    assert where(result["locations"][0]) == ("stdin", 3)
    assert [where(step["location"])[1] for step in flow(result)] == [5, 3, 5]


def test_sarif_shows_the_end_of_a_long_run_and_names_constants():
    text = "const N = 1\nsymbols a\ncounters c\nrule a -> eps [inc c]\n"
    text += "query q: reach eps from a{N} expect <= 500"
    status, (result,) = sarif("-", "--const", "N=500..501", stdin=text)
    assert (status, result["message"]["text"][:19]) == (1, "With N = 501: `q`: ")
    assert flow(result)[-1]["location"]["message"]["text"] == "Step 501: `eps`, c = 501"
    assert len(flow(result)) == 200
    assert sarif("-", stdin=text) == (0, [])


def test_junit_has_a_case_for_each_query(folder):
    done = command("check", "m.rprs", "gone.rprs", "--format=junit", cwd=folder)
    root = ElementTree.fromstring(done.stdout)
    counts = [root.get(key) for key in ("tests", "failures", "errors")]
    assert (done.returncode, counts) == (2, ["8", "3", "3"])
    assert [(c.get("name"), c[0].tag, c[0].get("type")) for c in root.iter("testcase")] == [
        ("(the file)", "error", "unknown-symbol"),
        ("fine", "system-out", None),
        ("dear", "failure", "bounded"),
        ("grows", "failure", "unbounded"),
        ("never", "failure", "impossible"),
        ("broken", "error", "blocked"),
        ('<&">', "system-out", None),
        ("(the file)", "error", "unreadable"),
    ]
    dear = root.find(".//testcase[@name='dear']")
    assert (dear.get("file"), dear.get("line")) == ("m.rprs", "3")
    assert dear[0].get("message") == "bounded, cost 3, but expected <= 2"
    assert "pop {0} [x](y) <&>" in dear[0].text


def test_a_query_that_is_not_settled_passes_in_neither_report():
    text = f"{RULES}query q: {EXPLOSIVE}"
    status, results = sarif("-", "--query=q", "--timeout=0.01", stdin=text)
    assert (status, results[-1]["ruleId"], results[-1]["level"]) == (3, "unknown", "warning")
    done = command("check", "-", "--format=junit", "--timeout=0.01", stdin=text)
    assert ElementTree.fromstring(done.stdout).find(".//error").get("type") == "unknown"


def test_each_pre_commit_hook_runs(tmp_path):
    lines = (ROOT / ".pre-commit-hooks.yaml").read_text().splitlines()
    entries = [shlex.split(line.partition(":")[2]) for line in lines if "entry:" in line]
    (tmp_path / "a.rprs").write_text("query q:false")
    assert [command(*entry[1:], tmp_path / "a.rprs").returncode for entry in entries] == [1, 0]
    assert (tmp_path / "a.rprs").read_text() == "query q: false\n"
