import json
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from rprs._automata.meter import Meter
from rprs._formats import graphviz
from rprs._model.tasks import RefusalError
from tests.support.harness import PAPER, Solver, program

NAMES = ['say "hi"', "back\\Nslash\\", "50%", "a_b", "<b>&amp;", "$x^2~#{}", "λ"]
ODD = "symbols " + " ".join(f"`{name}`" for name in NAMES) + f"\nrule `{NAMES[0]}` -> eps"


def texts_in(svg):
    return [
        node.text for node in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    ]


def test_graphviz_draws_one_edge_for_each_pair_of_states():
    program("dot")
    solver = Solver(PAPER)
    machine = json.loads(solver.export("json").text)
    pairs = {(edge["from"], edge["to"]) for edge in machine["edges"]}
    svg = solver.export("svg").text
    assert svg.count('class="edge"') == len(pairs) + len(machine["initial"]) < len(machine["edges"])
    assert set(machine["states"]) <= set(texts_in(svg))


def test_names_stay_text_in_svg_json_and_rprs():
    program("dot")
    solver = Solver(ODD)
    drawn = " ".join(texts_in(solver.export("svg").text))
    assert [name for name in NAMES if name not in drawn] == []
    assert json.loads(solver.export("json").text)["symbols"] == NAMES
    assert list(Solver(solver.export("rprs").text).checked.system.symbols) == NAMES


@pytest.mark.parametrize("has_graphviz", [True, False])
def test_names_stay_text_in_tikz(tmp_path, monkeypatch, has_graphviz):
    with monkeypatch.context() as patch:
        patch.setenv("PATH", str(Path(program("dot")).parent) if has_graphviz else "")
        (tmp_path / "odd.tex").write_text(Solver(ODD).export("tikz").text, encoding="utf-8")
    latex = [program("pdflatex"), "-interaction=nonstopmode", "-no-shell-escape", "odd.tex"]
    subprocess.run(latex, cwd=tmp_path, capture_output=True, check=True)
    text = subprocess.check_output(
        [program("pdftotext"), "odd.pdf", "-"], cwd=tmp_path, encoding="utf-8"
    )
    assert [name for name in [*NAMES[:-1], "U+03BB"] if name not in text] == []


@pytest.mark.parametrize("char", ["\x1b", "\x7f", "\x9b", "\ufffe", "\uffff"])
def test_a_picture_has_no_character_that_xml_or_tex_refuses(char):
    program("dot")
    solver = Solver(f"symbols `a{char}b`\nrule `a{char}b` -> eps")
    assert "a?b" in " ".join(texts_in(solver.export("svg").text))
    assert char not in solver.export("tikz").text


@pytest.mark.skipif(sys.platform == "win32", reason="needs a shell script")
def test_a_slow_dot_gets_all_of_a_large_graph(tmp_path, monkeypatch):
    script = f"#!/bin/sh\n{program('sleep')} 0.5\nexec {program('cat')}\n"
    (tmp_path / "dot").write_text(script)
    (tmp_path / "dot").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert graphviz.render("x" * 300_000, "svg", Meter()) == "x" * 300_000


def test_windows_runs_no_dot_from_the_working_folder(tmp_path, monkeypatch):
    (tmp_path / "bin").mkdir()
    for path in (tmp_path / "dot.exe", tmp_path / "bin" / "dot.exe"):
        path.touch(0o755)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", os.pathsep)
    assert graphviz.find(is_windows=True) is None
    monkeypatch.setenv("PATH", f'{os.pathsep}"{tmp_path / "bin"}"')
    assert graphviz.find(is_windows=True) == str(tmp_path / "bin" / "dot.exe")


def test_a_missing_graphviz_is_named(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(RefusalError, match="needs Graphviz"):
        Solver(PAPER).export("svg")
