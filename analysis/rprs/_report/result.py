"""Results as users see them, in Python and in JSON."""

from dataclasses import dataclass
from typing import Any

from rprs._model.outcome import Pattern, Repeat, Verdict
from rprs._model.terms import Word


@dataclass(frozen=True)
class Step:
    rule_line: int
    configuration: Word
    counters: dict[str, int]
    """The values after the step."""
    peaks: dict[str, int]
    """The highest values during the step, which a reset in it may hide."""


@dataclass(frozen=True)
class Run:
    start: Word
    steps: tuple[Step, ...]
    truncated: bool
    length: int
    """The number of steps of the whole run."""
    peaks: dict[str, int]


@dataclass(frozen=True)
class Sample:
    n: int
    cost: int | None
    """None is ∞."""


@dataclass(frozen=True)
class Cause:
    """The counter that climbs highest, and the rules that raise it."""

    counter: str
    rule_lines: tuple[int, ...]


@dataclass(frozen=True)
class Witness:
    assignment: dict[str, Word]
    runs: tuple[Run, ...]
    family: dict[str, Pattern]
    samples: tuple[Sample, ...]
    cause: Cause | None
    loop_lines: tuple[int, ...]
    """For `worst` from one input: the rules of a loop that raises a counter without end."""
    vacuous: bool
    """Whether the query holds only because nothing passes its conditions."""


@dataclass(frozen=True)
class Result:
    name: str
    line: int
    verdict: Verdict
    value: int | None
    expectation_met: bool | None
    seconds: float
    witness: Witness | None
    reason: str | None
    """Why the work ended early, and what is proven all the same."""
    at_least: int | None
    """A lower bound, where the value could be a number and is not known."""

    def to_json(self) -> dict[str, Any]:
        """The entry that `rprs check --format json` prints."""
        entry: dict[str, Any] = {
            "name": self.name,
            "line": self.line,
            "verdict": self.verdict,
            "value": self.value,
            "expectation_met": self.expectation_met,
            "seconds": round(self.seconds, 3),
            "witness": self.witness and _witness_json(self.witness, self.verdict),
        }
        optional = {"reason": self.reason, "at_least": self.at_least}
        return entry | {key: value for key, value in optional.items() if value is not None}


def pattern_json(pattern: Pattern) -> list[Any]:
    return [{"repeat": pattern_json(p.repeat)} if isinstance(p, Repeat) else p for p in pattern]


def _run_json(run: Run) -> dict[str, Any]:
    steps = [
        {
            "rule_line": step.rule_line,
            "configuration": [*step.configuration],
            "counters": step.counters,
        }
        for step in run.steps
    ]
    return {
        "start": [*run.start],
        "truncated": run.truncated,
        "length": run.length,
        "peaks": run.peaks,
        "steps": steps,
    }


def _witness_json(witness: Witness, verdict: Verdict) -> dict[str, Any]:
    entry: dict[str, Any] = {}
    if witness.assignment or verdict != "unbounded":
        entry["assignment"] = {name: [*word] for name, word in witness.assignment.items()}
    if verdict == "unbounded":
        entry["family"] = {name: pattern_json(pattern) for name, pattern in witness.family.items()}
        entry["samples"] = [{"n": sample.n, "cost": sample.cost} for sample in witness.samples]
    if witness.runs or verdict == "bounded":
        entry["runs"] = [_run_json(run) for run in witness.runs]
    if witness.loop_lines:
        entry["loop_lines"] = [*witness.loop_lines]
    if witness.vacuous:
        entry["vacuous"] = True
    if witness.cause:
        entry["cause"] = {
            "counter": witness.cause.counter,
            "rule_lines": [*witness.cause.rule_lines],
        }
    return entry
