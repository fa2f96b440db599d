"""What the engine answers. Rules stand as numbers, so an answer survives a move of the text."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from rprs._model.terms import Word
from rprs._syntax.values import Expectation

Verdict = Literal["bounded", "unbounded", "impossible", "unknown"]
MOST_STEPS = 1000


@dataclass(frozen=True)
class Repeat:
    """The part of a family that stands n times."""

    repeat: tuple["str | Repeat", ...]


Pattern = tuple[str | Repeat, ...]


def instantiate(pattern: Pattern, n: int) -> Word:
    word: list[str] = []
    for part in pattern:
        word += instantiate(part.repeat, n) * n if isinstance(part, Repeat) else (part,)
    return tuple(word)


class RuleSequence(NamedTuple):
    """A run."""

    start: Word
    rules: tuple[int, ...]
    """The first `MOST_STEPS` of them."""
    length: int
    peaks: tuple[int, ...]
    """For each counter, over the whole run."""

    @property
    def cost(self) -> int:
        return max(self.peaks, default=0)


class Measurement(NamedTuple):
    """The cost of a family's n-th member; None is ∞."""

    n: int
    cost: int | None
    runs: tuple[RuleSequence, ...] = ()


class Blame(NamedTuple):
    counter: str
    raised_by: tuple[int, ...]
    passed: tuple[int, ...]
    """All rules of the stretch in which the counter climbs. A reset in one of them might help."""


@dataclass(frozen=True)
class Evidence:
    assignment: dict[str, Word] = field(default_factory=dict)
    runs: tuple[RuleSequence, ...] = ()
    family: dict[str, Pattern] = field(default_factory=dict)
    samples: tuple[Measurement, ...] = ()
    blame: tuple[Blame, ...] = ()
    replies: frozenset[str] = frozenset()
    """The variables of the assignment that `exists` binds."""
    is_vacuous: bool = False
    """Whether the leading `forall` has nothing to range over."""
    loop: tuple[int, ...] = ()
    """For `worst`: rules that a run from one start can go through for ever."""


@dataclass(frozen=True)
class Outcome:
    """All that is proven. The engine may hand out several, each stronger than the last."""

    verdict: Verdict = "unknown"
    value: int | None = None
    at_least: int = 0
    is_possible: bool = False
    evidence: Evidence | None = None
    activity: str | None = None
    """What was being built."""
    stopped: str | None = None
    """Why the work ended early."""
    seconds: float = 0.0

    def meets(self, expectation: Expectation | None) -> bool | None:
        """None without an expectation, or if it is not settled."""
        if expectation is None:
            return None
        kind, number = expectation
        if number is None and self.verdict == "unknown":
            return False if kind == "impossible" and self.is_possible else None
        if number is None:
            return kind == self.verdict
        if self.verdict in ("unbounded", "impossible") or self.at_least > number:
            return False
        if self.value is None:
            return None
        return self.value == number or kind == "<="


class Repair(NamedTuple):
    """Resetting a counter at the end of a rule makes a query's cost this value."""

    rule: int
    counter: str
    value: int
