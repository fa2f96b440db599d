"""Runs a command, and takes its time and the memory of all its processes."""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

ROOT = Path(__file__).parents[1]
RPRS = str(Path(sys.executable).with_name("rprs"))
MOST_MEGABYTES = 2048
_SAMPLE_SECONDS = 0.05


class Row(NamedTuple):
    work: str
    measured: str
    target: str = ""
    is_met: bool | None = None
    megabytes: float | None = None
    is_right: bool = True


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    output: str

    @property
    def queries(self) -> list[dict[str, Any]]:
        return [query for file in json.loads(self.output)["files"] for query in file["queries"]]

    @property
    def meets_expectations(self) -> bool:
        return all(query["expectation_met"] and query["witness"] for query in self.queries)

    @property
    def answers(self) -> list[int | str]:
        return [q["verdict"] if q["value"] is None else q["value"] for q in self.queries]


def megabytes_of(pid: int) -> float:
    total = 0
    with suppress(psutil.Error):
        root = psutil.Process(pid)
        for process in (root, *root.children(recursive=True)):
            with suppress(psutil.Error):
                total += process.memory_info().rss
    return total / 2**20


def _once(command: Sequence[str | Path], limit: float, with_memory: bool) -> Measured:
    with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
        began, peak = time.perf_counter(), 0.0
        with subprocess.Popen(command, stdout=output) as process:
            while process.poll() is None:
                if time.perf_counter() - began > limit:
                    process.kill()
                peak = max(peak, megabytes_of(process.pid)) if with_memory else 0
                time.sleep(_SAMPLE_SECONDS if with_memory else 0.002)
        seconds = time.perf_counter() - began
        output.seek(0)
        return Measured(seconds, peak, output.read())


def measure(command: Sequence[str | Path], runs: int, limit: float = 600) -> Measured:
    """The median time. Sampling memory takes time of its own, so a first run does that alone."""
    first = _once(command, limit, with_memory=True)
    times = [_once(command, limit, with_memory=False).seconds for _ in range(runs)]
    return first._replace(seconds=statistics.median(times)) if times else first


def check(path: Path, runs: int, *flags: str, rprs: str = RPRS) -> Measured:
    return measure([rprs, "check", path, "--format", "json", *flags], runs)


def written(folder: Path, lines: list[str]) -> Path:
    path = folder / "workload.rprs"
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def timed(work: str, result: Measured, target: float, is_right: bool) -> Row:
    return Row(
        work,
        f"{result.seconds:.2f} s",
        f"{target:g} s",
        result.seconds <= target and result.megabytes <= MOST_MEGABYTES,
        result.megabytes,
        is_right,
    )
