import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import rprs
from tests.support.harness import EXPLOSIVE, PAPER


def test_every_public_name_exists():
    assert all(getattr(rprs, name) for name in rprs.__all__)
    assert not hasattr(rprs, "Engine")


def test_solving_from_several_threads():
    spec = rprs.parse(PAPER)
    with ThreadPoolExecutor(4) as threads:
        results = list(threads.map(lambda query: rprs.solve(spec, query), spec.queries))
    assert [result.expectation_met for result in results] == [True] * 16
    assert (spec.queries[2].expect, results[2].value, results[2].line) == ("== 2", 2, 12)


def test_the_timeout_gives_unknown():
    result = rprs.solve(rprs.parse(f"symbols a b\nquery q: {EXPLOSIVE}"), "q", timeout=0.2)
    assert (result.verdict, result.value, result.at_least, result.witness) == (
        "unknown",
        None,
        0,
        None,
    )
    assert result.reason.startswith("out of time after 0.2 s")


def test_an_unknown_query_is_an_error():
    with pytest.raises(rprs.SpecError, match="did you mean `three`"):
        rprs.solve(rprs.parse(PAPER), "thre")


def test_a_script_needs_no_main_guard_and_loads_no_lsp(tmp_path):
    (tmp_path / "pickle.py").write_text("raise SystemExit('imported from the working folder')")
    script = """import sys, rprs
print(rprs.solve(rprs.parse("query q: true"), "q").value, "pygls" in sys.modules)"""
    assert subprocess.check_output([sys.executable, "-I", "-c", script], cwd=tmp_path).split() == [
        b"0",
        b"False",
    ]
