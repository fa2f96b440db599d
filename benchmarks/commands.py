"""Whole runs of `rprs check`."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks import workloads
from benchmarks.measuring import ROOT, Row, check, timed, written

# For each size: the answers of `program`, the first answer of `leaky`, and the target in seconds.
# Nothing else has computed `leaky 100000`, so only its verdicts are checked.
_PROGRAMS = {1000: ([52, 61], 91, 0.7), 10_000: ([38, 62], 42, 2.5), 100_000: ([43, 79], None, 30)}
_MOST_MEGABYTES = 600


def cases(_: Path, runs: int) -> Iterator[Row]:
    paths = [*(ROOT / "tests/cases").glob("*.rprs"), *(ROOT / "tests/cases/random").glob("*.rprs")]
    results = {path: check(path, runs) for path in sorted(paths)}
    is_right = all(query["expectation_met"] for each in results.values() for query in each.queries)
    yield timed("`cases/paper.rprs`", results.pop(ROOT / "tests/cases/paper.rprs"), 0.5, is_right)
    slowest = max(results, key=lambda path: results[path].seconds)
    yield timed(f"Slowest other case (`{slowest.stem}`)", results[slowest], 2, is_right)


def programs(folder: Path, runs: int, baseline: str | None = None) -> Iterator[Row]:
    for size, (answers, first, target) in _PROGRAMS.items():
        for name in ("program", "leaky"):
            path = written(folder, workloads.program(size, leaky=name == "leaky"))
            result = check(path, runs)
            found = result.answers
            is_leaky = isinstance(found[0], int) and found == [first or found[0], "unbounded"]
            row = timed(
                f"`{name} {size}`",
                result,
                target,
                is_leaky if name == "leaky" else found == answers,
            )
            if baseline and size == max(_PROGRAMS) and name == "program":
                before = check(path, min(runs, 1), rprs=baseline).seconds
                row = row._replace(
                    measured=f"{row.measured} (baseline: {before:.1f} s)",
                    target=f"half of that, {_MOST_MEGABYTES} MB",
                    is_met=2 * result.seconds <= before and result.megabytes <= _MOST_MEGABYTES,
                )
            yield row


def others(folder: Path, runs: int) -> Iterator[Row]:
    result = check(written(folder, workloads.doubling(60)), runs)
    yield timed("`doubling 60`", result, 1, result.answers == [2**60, 2**60, "unbounded"])
    for sites, target in ((12, 4), (30, 8)):
        result = check(written(folder, workloads.relay(sites)), runs)
        expected = [sites + 1, "unbounded", sites + 1, sites + 1]
        yield timed(f"`relay {sites}`", result, target, result.answers == expected)
    lines = [*workloads.program(10_000)[:-2], "query worst_case: worst from s0 f0_0"]
    result = check(written(folder, lines), runs)
    yield timed("`worst` on `program 10000`", result, 5, result.answers == ["unbounded"])
