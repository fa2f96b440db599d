"""Stamina's and PDAAAL's files, beside their recorded times or beside the programs themselves.

The folder holds `stamina/` and `pdaaal/`, each with its files and an `answers.tsv`, and two
networks that have been converted to specs.
"""

import csv
import gzip
import shlex
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import RPRS, Measured, Row, check, measure, timed

_PEER_SECONDS = 20
_NETWORKS = {"aalwines/agis_loop": 5, "manhattan/trip": 3}
_SHARE_OF_BASELINE = 0.4


def _entries(folder: Path) -> list[list[str]]:
    with (folder / "answers.tsv").open(encoding="utf-8") as table:
        return list(csv.reader(table, delimiter="\t"))[1:]


def _solve(path: Path, scratch: Path, runs: int, *flags: str, rprs: str = RPRS) -> Measured:
    """The time is that of the import and the check together."""
    spec = scratch / "imported.rprs"
    imported = measure([rprs, "import", path, "-o", spec], runs)
    result = check(spec, runs, *flags, rprs=rprs)
    return Measured(
        imported.seconds + result.seconds, max(imported.megabytes, result.megabytes), result.output
    )


def _peer_seconds(recorded: str, command: str | None, path: Path, scratch: Path) -> float | None:
    """None if the peer gives no answer in time."""
    if command is None:
        return float(recorded) if recorded.replace(".", "").isdigit() else None
    plain = scratch / path.name.removesuffix(".gz")
    plain.write_bytes(
        gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    )
    words = shlex.split(command)
    arguments = (
        [word.replace("{}", str(plain)) for word in words]
        if "{}" in command
        else [*words, str(plain)]
    )
    seconds = measure(arguments, 1, _PEER_SECONDS).seconds
    return seconds if seconds < _PEER_SECONDS else None


def stamina(folder: Path, scratch: Path, runs: int, command: str | None) -> Iterator[Row]:
    known, both, is_right = [], [], True
    for name, verdict, recorded in _entries(folder):
        result = _solve(folder / name, scratch, min(runs, 1), "--verdict-only")
        if verdict == "open":
            found = f"{result.answers[0]}, {result.seconds:.2f} s"
            yield Row(
                f"Stamina, open: `{name.removesuffix('.txt')}`", found, megabytes=result.megabytes
            )
            continue
        is_right &= result.answers == [verdict]
        known.append(result)
        if (theirs := _peer_seconds(recorded, command, folder / name, scratch)) is not None:
            both.append((result.queries[0]["seconds"], theirs))
    slowest = max(known)
    work = f"Stamina, slowest of {len(known)} known"
    yield Row(
        work, f"{slowest.seconds:.2f} s", "20 s", slowest.seconds <= 20, slowest.megabytes, is_right
    )
    ours, theirs = (sum(times) for times in zip(*both, strict=True))
    work = f"Stamina, engine time on the {len(both)} that it solves"
    yield Row(
        work,
        f"{ours:.2f} s (Stamina: {theirs:.1f} s)",
        f"{theirs / 10:.1f} s",
        ours <= theirs / 10,
        None,
        is_right,
    )


def pdaaal(
    folder: Path, scratch: Path, runs: int, command: str | None, baseline: str | None
) -> Iterator[Row]:
    large, theirs, before, is_right = [], 0.0, 0.0, True
    for name, value, *recorded in _entries(folder):
        is_large = name.startswith("prog_")
        result = _solve(folder / name, scratch, runs if is_large else 0)
        is_right &= str(result.answers[0]) == value
        if is_large:
            large.append(result)
            theirs += _peer_seconds(recorded[1], command, folder / name, scratch) or _PEER_SECONDS
            before += _solve(folder / name, scratch, 1, rprs=baseline).seconds if baseline else 0
    ours, peak = sum(each.seconds for each in large), max(each.megabytes for each in large)
    others = f"PDAAAL: {theirs:.1f} s" + f", baseline: {before:.1f} s" * bool(baseline)
    target = _SHARE_OF_BASELINE * before if baseline else 50
    work = f"PDAAAL, {len(large)} `prog_*` files in all"
    yield Row(work, f"{ours:.1f} s ({others})", f"{target:.1f} s", ours <= target, peak, is_right)


def networks(folder: Path, scratch: Path, runs: int) -> Iterator[Row]:
    for name, target in _NETWORKS.items():
        spec = scratch / "network.rprs"
        spec.write_bytes(gzip.decompress((folder / f"{name}.rprs.gz").read_bytes()))
        result = check(spec, runs)
        yield timed(f"`{name}`", result, target, result.meets_expectations)
