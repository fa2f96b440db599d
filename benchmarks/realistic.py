"""The hard shapes, the models, and how time grows with the input."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks import shapes
from benchmarks.measuring import ROOT, Row, check, timed, written

# A generator, its size and the target in seconds.
_SHAPES = [
    (shapes.def_chain, 40, 1),
    (shapes.dual_constant, 1_000_000, 1),
    (shapes.run_and_relation, 1_000_000, 1),
    (shapes.long_right_side, 5000, 1),
    (shapes.long_chain, 10_000, 5),
    (shapes.crumbs, 20, 5),
    (shapes.forwarding_loop, 800, 5),
    (shapes.labels_depth, 50, 5),
    (shapes.stack_bytes, 2000, 5),
    (shapes.two_units, 288, 5),
    (shapes.small_part, 20_000, 5),
    (shapes.encoder, 128, 5),
    (shapes.encoder, 256, 20),
    (shapes.grid_pairs, 25, 20),
    (shapes.lookahead, 8, 20),
]
_MODELS = ROOT / "tests" / "models"
# The answers for `robot` and `yard` have no independent source, so only their verdicts count.
_LARGE_MODELS = [
    ("batch", "ROWS=100000", ["bounded"]),
    ("robot", "N=30", ["bounded", "bounded", "bounded", "unbounded"]),
    ("yard", "N=30", ["bounded", "bounded", "bounded", "unbounded", "bounded"]),
]
_SCALED = [(shapes.long_chain, 10_000), (shapes.long_right_side, 5000), (shapes.many_queries, 500)]
_SCALE = 10


def hard_shapes(folder: Path, runs: int) -> Iterator[Row]:
    for shape, size, target in _SHAPES:
        result = check(written(folder, shape(size)), runs)
        yield timed(f"`{shape.__name__} {size}`", result, target, result.meets_expectations)


def models(_: Path, runs: int) -> Iterator[Row]:
    results = {path.stem: check(path, runs) for path in sorted(_MODELS.glob("*.rprs"))}
    is_right = all(result.meets_expectations for result in results.values())
    yield timed("Model `encoder`", results.pop("encoder"), 5, is_right)
    slowest = max(results, key=lambda name: results[name].seconds)
    yield timed(f"Slowest other model (`{slowest}`)", results[slowest], 1.5, is_right)
    for name, constant, verdicts in _LARGE_MODELS:
        result = check(_MODELS / f"{name}.rprs", runs, "--const", constant)
        is_right = [query["verdict"] for query in result.queries] == verdicts
        is_right &= name != "batch" or result.meets_expectations
        yield timed(f"Model `{name}`, `{constant}`", result, 10, is_right)


def scaling(folder: Path, runs: int) -> Iterator[Row]:
    for shape, size in _SCALED:
        small = check(written(folder, shape(size)), runs)
        path = written(folder, shape(_SCALE * size))
        large, bare = check(path, min(runs, 1)), check(path, min(runs, 1), "--no-witness")
        growth = large.seconds / small.seconds
        yield Row(
            f"`{shape.__name__} {_SCALE * size}`, against a tenth of it",
            f"{growth:.1f} times: {large.seconds:.2f} s, or {bare.seconds:.2f} s without witnesses",
            f"{_SCALE} times",
            growth <= _SCALE,
            large.megabytes,
            small.meets_expectations and large.meets_expectations,
        )
