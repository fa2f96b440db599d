import json
import subprocess
from contextlib import contextmanager

import pytest

from tests.support.harness import EXPLOSIVE, RPRS, command, eventually, workers_of

RULES = "symbols a b\ncounters c\nrule a -> eps [inc c {}]\n"


def save(path, text):
    """In one step, as editors do, so that no round sees half a file."""
    scratch = path.with_suffix(".tmp")
    scratch.write_text(text)
    scratch.replace(path)


@contextmanager
def watching(*arguments):
    line = [*RPRS, "check", "--watch", "--format", "json", *map(str, arguments)]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:

        def next_round():
            files = json.loads(process.stdout.readline())["files"]
            return {query["name"]: query["value"] for file in files for query in file["queries"]}

        try:
            yield process, next_round
        finally:
            process.kill()


def test_a_change_to_a_file_its_imports_or_its_folder_starts_a_round(tmp_path):
    (models := tmp_path / "models").mkdir()
    save(models / "m.rprs", 'import "../rules.rprs"\nquery q: <a> ->* <>')
    with watching(models) as (_, next_round):
        assert next_round() == {}
        save(tmp_path / "rules.rprs", RULES.format(1))
        assert next_round() == {"q": 1}
        save(tmp_path / "rules.rprs", RULES.format(2))
        assert next_round() == {"q": 2}
        save(models / "new.rprs", "query other: true")
        assert next_round() == {"q": 2, "other": 0}
        (models / "m.rprs").unlink()
        assert next_round() == {"other": 0}


def test_a_change_ends_a_slow_round(tmp_path):
    path = tmp_path / "m.rprs"
    save(path, RULES.format(1) + f"query slow: {EXPLOSIVE}")
    with watching(path, "--timeout", "500") as (process, next_round):
        eventually(lambda: any(sum(w.cpu_times()[:2]) > 1 for w in workers_of(process.pid)))
        save(path, "query quick: true")
        assert next_round() == {"quick": 0}


@pytest.mark.parametrize("arguments", [["-"], ["a.rprs", "--format", "sarif"]])
def test_what_cannot_be_watched(arguments):
    done = command("check", "--watch", *arguments)
    assert (done.returncode, "`--watch` needs files" in done.stderr) == (2, True)
