import json
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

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


def test_a_missing_graphviz_is_named(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(RefusalError, match="needs Graphviz"):
        Solver(PAPER).export("svg")
