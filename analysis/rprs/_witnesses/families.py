"""Measures the members of a family, until its growth and its cause show."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from rprs._logic.structure import Structure
from rprs._model.outcome import Evidence, Measurement, Pattern, Repeat
from rprs._model.tasks import Solve
from rprs._witnesses import causes

LONGEST_WORD = 300_000
_FIRST_SAMPLES = (1, 2, 4)
_WORK_PER_SPARE_SAMPLE = 5000
_WORK_PER_NEEDED_SAMPLE = 4_000_000

Measure = Callable[[int], Measurement]


def length_at(pattern: Pattern, n: int) -> int:
    return sum(n * length_at(part.repeat, n) if isinstance(part, Repeat) else 1 for part in pattern)


def _has_grown(samples: Sequence[Measurement], cause: Sequence[int]) -> bool:
    """Twice in a row, so that the last two samples differ only in what is repeated."""

    def heights(sample: Measurement) -> tuple[int, ...]:
        blamed = (
            [max(causes.highest(sample.runs, counter) for counter in cause)]
            if cause and sample.runs
            else []
        )
        return sample.cost or 0, *blamed

    pairs = pairwise(map(heights, samples[-3:]))
    return all(
        low < high for before, after in pairs for low, high in zip(before, after, strict=False)
    )


def sampled(
    structure: Structure,
    evidence: Evidence,
    measure: Measure,
    task: Solve,
    find_cause: Callable[[], Sequence[int]] = tuple,
) -> Iterator[Evidence]:
    """The evidence with more and more samples. A larger constant cost can hide growth for a
    while.
    """
    for n in (task.sample,) if task.sample else _FIRST_SAMPLES:
        evidence = replace(evidence, samples=(*evidence.samples, measure(n)))
        yield evidence
    if task.sample:
        return
    cause, names = find_cause(), structure.system.counters

    def attempt(n: int, work: int) -> Measurement | None:
        is_short = all(
            length_at(pattern, n) <= LONGEST_WORD for pattern in evidence.family.values()
        )
        return structure.meter.attempt(work, partial(measure, n)) if is_short else None

    while True:
        *_, earlier, last = evidence.samples
        evidence = replace(evidence, blame=causes.blame(names, cause, last.runs, earlier.runs))
        yield evidence
        has_grown = _has_grown(evidence.samples, cause)
        if last.cost is None or (has_grown and last.n > _FIRST_SAMPLES[-1]):
            break
        further = attempt(
            2 * last.n, _WORK_PER_SPARE_SAMPLE if has_grown else _WORK_PER_NEEDED_SAMPLE
        )
        if further is None:
            break
        evidence = replace(evidence, samples=(*evidence.samples, further))
    if task.limit is not None:
        yield replace(
            evidence,
            passing=_passing(
                evidence.samples, task.limit, partial(attempt, work=_WORK_PER_NEEDED_SAMPLE)
            ),
        )


def _passing(
    samples: Sequence[Measurement], limit: int, attempt: Callable[[int], Measurement | None]
) -> Measurement | None:
    """A member that costs more than the limit. Its n is guessed from the slope, and then
    checked.
    """
    known = list(samples)
    while not (over := [each for each in known if each.cost is None or each.cost > limit]):
        (m, low, _, _), (n, high, _, _) = known[-2:]
        rise = (high or 0) - (low or 0)
        further = attempt(n + (limit - (high or 0)) * (n - m) // rise + 1 if rise > 0 else 2 * n)
        if further is None:
            return None
        known.append(further)
    return over[0]
