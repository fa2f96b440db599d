"""Short ways to run the product."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import rprs
from rprs._automata.meter import Meter
from rprs._engine.engine import Engine
from rprs._engine.repairs import repairs
from rprs._formats.expanded_program import expand
from rprs._formats.exporting import export
from rprs._model.requests import expansion_of, export_of, suggestion_for
from rprs._model.sites import Sites
from rprs._model.tasks import Solve
from rprs._model.unfolding import unfolded
from rprs._report import wording
from rprs._report.notes import notes
from rprs._report.placing import place

ROOT = Path(__file__).parents[2]
ALL_CASES = sorted((ROOT / "tests" / "cases").rglob("*.rprs"))
CASES = [path for path in ALL_CASES if path.parent.name in ("cases", "random")]
"""Those with plain rules and formulas alone."""
MODELS = sorted((ROOT / "tests" / "models").glob("*.rprs"))
EXAMPLES = sorted((ROOT / "examples").glob("*.rprs"))
PAPER = (ROOT / "tests" / "cases" / "paper.rprs").read_text(encoding="utf-8")
RPRS = [sys.executable, "-m", "rprs"]

# The 41st symbol from the bottom is an `a`: the automaton for that needs 2^41 states.
EXPLOSIVE = "forall x in any* a any{40}. x ->* <>"


class Solver:
    """The engine in this process, for tests that solve too much to start workers."""

    def __init__(self, text, one_sided=True, **constants):
        spec = (rprs.load if isinstance(text, Path) else rprs.parse)(text, constants=constants)
        assert [each for each in spec.diagnostics if each.severity == "error"] == [], text
        self.checked = spec._checked
        self.engine = Engine(self.checked.system, Meter(), one_sided)
        self.queries = {query.name: query for query in self.checked.queries}

    def solve(self, name):
        return place(self.checked, self.queries[name], self.outcome(name))

    def outcome(self, name):
        query = self.queries[name]
        return self.engine.solve(Solve(query.question, limit=query.limit))

    def answer(self, name):
        """The value, or the verdict if there is no value."""
        outcome = self.engine.value_of(self.queries[name].question)
        if outcome.faults:
            return "blocked"
        return outcome.value if outcome.verdict == "bounded" else outcome.verdict

    def notes(self, name):
        """The witness in words, by label."""
        query = self.queries[name]
        sites = Sites(self.checked, query.question)
        return dict(notes(sites, query, self.outcome(name), wording.ticked))

    def repairs(self, name):
        task = suggestion_for(self.checked, self.queries[name], self.outcome(name))
        found = [[], *repairs(self.engine, task)][-1]
        sites = Sites(self.checked, task.question)
        return [wording.repair_title(sites, repair) for repair in found]

    def expanded(self):
        """What `rprs expand` prints."""
        if self.checked.names.is_program:
            return expand(self.engine, expansion_of(self.checked)).text
        return unfolded(self.checked)

    def export(self, format, within=None, definition=None, query=None):
        task = export_of(self.checked, format, within, definition, query)
        return export(self.engine, task)


def answer(system, formula, one_sided=True):
    return Solver(f"{system}\nquery asked: {formula}", one_sided).answer("asked")


def solve(system, formula):
    return Solver(f"{system}\nquery asked: {formula}").solve("asked")


def command(*arguments, stdin="", **options):
    return subprocess.run(
        [*RPRS, *map(str, arguments)], input=stdin, capture_output=True, encoding="utf-8", **options
    )


def check_json(*arguments, stdin=""):
    """The exit status, and the report of the one file."""
    done = command("check", "--format", "json", *arguments, stdin=stdin)
    assert done.stderr == ""
    (report,) = json.loads(done.stdout)["files"]
    return done.returncode, report


def program(name):
    """The path of an outside program. Only on a user's machine may a test do without it."""
    path = shutil.which(name)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"`{name}` is not installed")
    return path


def eventually(condition, seconds=60):
    """Wait for a condition. The deadline only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def workers_of(pid):
    return [child for child in psutil.Process(pid).children(recursive=True) if is_alive(child)]
