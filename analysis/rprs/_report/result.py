"""Results as users see them, in Python and in JSON."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from rprs._model.outcome import Pattern, Repeat, Verdict
from rprs._model.terms import Word


def _present(**fields: Any) -> dict[str, Any]:
    """A field that does not apply is left out of the JSON."""
    return {key: value for key, value in fields.items() if value is not None}


@dataclass(frozen=True)
class Frame:
    """A procedure on the call stack."""

    proc: str
    line: int
    """Of the next statement; for a frame below the top, of the one that calls."""
    locals: dict[str, Any]
    file: str | None = None


def _frames_json(frames: tuple[Frame, ...] | None) -> list[dict[str, Any]] | None:
    return None if frames is None else [_present(**vars(frame)) for frame in frames]


@dataclass(frozen=True)
class Step:
    """A rule or statement, and the configuration after it."""

    rule_line: int
    configuration: Word
    """In a program, the procedures on the call stack."""
    counters: dict[str, int]
    """The values after the step."""
    peaks: dict[str, int]
    """The highest values during the step, which a reset in it may hide."""
    file: str | None = None
    """The path of the imported file in which the rule or statement lies, if it does."""
    rule: str | None = None
    """The instance of a family, such as `move(3, 4)`, or the statement."""
    owner: str | None = None
    """In a game: `controller` or `environment`."""
    globals: dict[str, Any] | None = None
    frames: tuple[Frame, ...] | None = None
    size: int | None = None
    """For `deepest`: the stack's."""

    def to_json(self) -> dict[str, Any]:
        entry = {
            "rule_line": self.rule_line,
            "configuration": [*self.configuration],
            "counters": self.counters,
        }
        frames = _frames_json(self.frames)
        return entry | _present(
            file=self.file,
            rule=self.rule,
            owner=self.owner,
            globals=self.globals,
            frames=frames,
            size=self.size,
        )


@dataclass(frozen=True)
class Share:
    """What the rules or statements of one line add to the peak of a counter."""

    counter: str
    rule_line: int
    label: str | None
    amount: int
    times: int
    file: str | None = None


@dataclass(frozen=True)
class Run:
    """A run, with its first 1,000 steps."""

    start: Word
    steps: tuple[Step, ...]
    truncated: bool
    length: int
    """The number of steps of the whole run."""
    peaks: dict[str, int]
    start_globals: dict[str, Any] | None = None
    start_frames: tuple[Frame, ...] | None = None
    shares: tuple[Share, ...] = ()
    """Of the highest peak of a measured counter, the largest first."""
    _read: Callable[[int, int], tuple[Step, ...]] | None = field(
        default=None, repr=False, compare=False
    )

    def steps_from(self, first: int, count: int = 1000) -> tuple[Step, ...]:
        """Up to `count` steps from the one numbered `first`, counted from 1, of a run of any
        length.
        """
        if first < 1 or count < 0:
            raise ValueError("steps are numbered from 1, and their count cannot be negative")
        last = min(first - 1 + count, self.length)
        if last <= len(self.steps) or last < first or self._read is None:
            return self.steps[first - 1 : last]
        return self._read(first - 1, last)

    def to_json(self) -> dict[str, Any]:
        entry = {
            "start": [*self.start],
            "truncated": self.truncated,
            "length": self.length,
            "peaks": self.peaks,
        }
        shares = [_present(**vars(share)) for share in self.shares]
        entry |= _present(
            start_globals=self.start_globals,
            start_frames=_frames_json(self.start_frames),
            shares=shares or None,
        )
        return entry | {"steps": [step.to_json() for step in self.steps]}


@dataclass(frozen=True)
class Sample:
    """The cost of a family's n-th member."""

    n: int
    cost: int | None
    """None is ∞."""
    bounding_cost: int | None = None
    """For `F bounds G`: the cost under F, where `cost` is that under G."""


@dataclass(frozen=True)
class Cause:
    """For `unbounded`, a least set of counters that grows; otherwise the one that peaks highest."""

    counter: str
    """The first of the `counters`."""
    rule_lines: tuple[int, ...]
    """The rules or statements that raise them."""
    counters: tuple[str, ...] = ()


@dataclass(frozen=True)
class Violation:
    """Where a limit is passed. Without a run to show, only the limit and a cost or an n are
    known.
    """

    limit: int
    cost: int | None
    """What the input or the run really costs; None if that is ∞ or not known."""
    n: int | None = None
    """For `unbounded`: the member of the family, or the rounds of the loop."""
    counter: str | None = None
    """None for the size of the stack."""
    step: int | None = None
    """The number of the first step that passes the limit, from 1; 0 if the start does."""
    value: int | None = None
    steps: tuple[Step, ...] = ()
    """The last few, up to that one."""
    outline: str | None = None
    """All steps up to that one, with repeats folded."""

    def to_json(self) -> dict[str, Any]:
        steps = [step.to_json() for step in self.steps]
        return {"cost": self.cost} | _present(**vars(self) | {"steps": steps or None})


@dataclass(frozen=True)
class Obstacle:
    """Why a query is `impossible`."""

    kind: str
    """`stuck`, `circles`, `endless`, `limit`, `limits`, `within`, `formula` or `infinite`."""
    message: str
    counters: tuple[str, ...] = ()
    """Those whose `given` limits are in the way."""
    run: Run | None = None
    """One that sticks, circles or passes a limit. For a `reach` with a clause, or on a program, it
    is among the witness's `runs` too."""

    def to_json(self) -> dict[str, Any]:
        more = _present(counters=[*self.counters] or None, run=self.run and self.run.to_json())
        return {"kind": self.kind, "message": self.message} | more


@dataclass(frozen=True)
class Witness:
    """What shows a verdict."""

    assignment: dict[str, Word]
    runs: tuple[Run, ...]
    family: dict[str, Pattern]
    samples: tuple[Sample, ...]
    cause: Cause | None
    loop_lines: tuple[int, ...]
    """For `worst` from one input: the rules of a loop that raises a counter without end."""
    vacuous: bool
    """Whether the query holds only because nothing passes its conditions."""
    descent: Word = ()
    """The procedures, or the symbols, that each round of that loop leaves on the stack."""
    start_globals: dict[str, Any] | None = None
    start_frames: tuple[Frame, ...] | None = None
    violation: Violation | None = None
    obstacle: Obstacle | None = None


@dataclass(frozen=True)
class Result:
    """The answer to a query."""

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
    by_counter: dict[str, int | None] | None = None
    """For a `worst` over several counters: each one's own; None is ∞."""
    front: tuple[tuple[int, int], ...] | None = None
    """For `trading`: the least pairs of limits, ascending in the first."""
    front_runs: tuple[Run, ...] = ()
    """One for each of those pairs."""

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
        return entry | _present(
            reason=self.reason,
            at_least=self.at_least,
            by_counter=self.by_counter,
            front=None if self.front is None else [[*pair] for pair in self.front],
            front_runs=[run.to_json() for run in self.front_runs] or None,
        )


def pattern_json(pattern: Pattern) -> list[Any]:
    return [{"repeat": pattern_json(p.repeat)} if isinstance(p, Repeat) else p for p in pattern]


def _witness_json(witness: Witness, verdict: Verdict) -> dict[str, Any]:
    entry: dict[str, Any] = {}
    if witness.assignment or verdict != "unbounded":
        entry["assignment"] = {name: [*word] for name, word in witness.assignment.items()}
    if verdict == "unbounded":
        entry["family"] = {name: pattern_json(pattern) for name, pattern in witness.family.items()}
        entry["samples"] = [
            {"n": s.n, "cost": s.cost} | _present(bounding_cost=s.bounding_cost)
            for s in witness.samples
        ]
    if witness.runs or verdict == "bounded":
        entry["runs"] = [run.to_json() for run in witness.runs]
    cause, obstacle = witness.cause, witness.obstacle
    return entry | _present(
        loop_lines=[*witness.loop_lines] or None,
        descent=[*witness.descent] or None,
        vacuous=witness.vacuous or None,
        cause=cause
        and {
            "counter": cause.counter,
            "counters": [*cause.counters],
            "rule_lines": [*cause.rule_lines],
        },
        start_globals=witness.start_globals,
        start_frames=_frames_json(witness.start_frames),
        violation=witness.violation and witness.violation.to_json(),
        obstacle=obstacle and obstacle.to_json(),
    )
