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
from rprs._formats.exporting import export
from rprs._model.requests import export_of
from rprs._model.tasks import Solve
from rprs._report.placing import place

ROOT = Path(__file__).parents[2]
CASES = sorted((ROOT / "tests" / "cases").rglob("*.rprs"))
EXAMPLES = sorted((ROOT / "examples").glob("*.rprs"))
PAPER = (ROOT / "tests" / "cases" / "paper.rprs").read_text(encoding="utf-8")
RPRS = [sys.executable, "-m", "rprs"]

# The 41st symbol from the bottom is an `a`: the automaton for that needs 2^41 states.
EXPLOSIVE = "forall x in any* a any{40}. x ->* <>"


class Solver:
    """The engine in this process, for tests that solve too much to start workers."""

    def __init__(self, text, one_sided=True):
        spec = rprs.parse(text)
        assert [each for each in spec.diagnostics if each.severity == "error"] == [], text
        self.checked = spec._checked
        self.engine = Engine(self.checked.system, Meter(), one_sided)
        self.queries = {query.name: query for query in self.checked.queries}

    def solve(self, name):
        query = self.queries[name]
        return place(
            self.checked, query, self.engine.solve(Solve(query.question, limit=query.limit))
        )

    def answer(self, name):
        """The value, or the verdict if there is no value."""
        outcome = self.engine.value_of(self.queries[name].question)
        return outcome.value if outcome.verdict == "bounded" else outcome.verdict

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
