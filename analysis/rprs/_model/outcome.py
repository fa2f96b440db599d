"""What the engine answers. Rules and statements stand as numbers, their *sites*, so an answer
survives a move of the text.
"""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from rprs._model.recording import Recording, Snapshot
from rprs._model.terms import Word
from rprs._syntax.values import Expectation

Verdict = Literal["bounded", "unbounded", "impossible", "unknown"]
MOST_STEPS = 1000
INFINITE_GAME = (
    "a game needs finitely many starts, and this set is infinite; {advice}, or leave out"
    " `against` to let the controller make every choice"
)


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


class Share(NamedTuple):
    """What one rule or statement adds to a counter's peak."""

    site: int
    amount: int
    times: int


class RuleSequence(NamedTuple):
    """A run."""

    start: Word
    """In a program, the procedures on the call stack."""
    length: int
    peaks: tuple[int, ...]
    """For each counter, over the whole run."""
    measured: tuple[int, ...]
    """The counters of the recording whose highest value is the run's cost."""
    cost: int
    recording: Recording
    dearest: int | None = None
    """The measured counter that peaks highest, if one leaves 0."""
    shares: tuple[Share, ...] = ()
    """Of that peak, the largest first."""


class Measurement(NamedTuple):
    """The cost of a family's n-th member; None is ∞."""

    n: int
    cost: int | None
    runs: tuple[RuleSequence, ...] = ()
    bounding: int | None = None
    """For `F bounds G`: the cost under F, where `cost` is that under G."""


class Blame(NamedTuple):
    """For `unbounded`, the counters that are blamed are proven to be a least set that grows."""

    counter: str
    raised_by: tuple[int, ...]
    passed: tuple[int, ...]
    """All sites of the stretch in which the counter climbs. A reset at one of them might help."""


class Ending(NamedTuple):
    """Why the goal is out of reach. The first of the evidence's runs shows it, if there is one."""

    kind: Literal["stuck", "circles", "endless", "limit", "limits", "formula"]
    """A run stops, or comes back to where it was, or is cut off here; one `given` limit stops it,
    or several do together; or a part of the formula fails."""
    counters: tuple[str, ...] = ()
    number: int | None = None
    """For `circles`, the step that it comes back to. For `limit`, the least limit that would do."""
    text: str = ""
    """The part of the formula."""
    has_via: bool = False


class Overrun(NamedTuple):
    """A failed `within`. A cost of None is ∞."""

    limit: int
    cost: int | None
    """On the counterexample."""
    overall: int | None
    """Of the whole formula, with the cost in place of the `within`."""


@dataclass(frozen=True)
class Evidence:
    """What shows a verdict."""

    assignment: dict[str, Word] = field(default_factory=dict)
    runs: tuple[RuleSequence, ...] = ()
    family: dict[str, Pattern] = field(default_factory=dict)
    samples: tuple[Measurement, ...] = ()
    blame: tuple[Blame, ...] = ()
    replies: frozenset[str] = frozenset()
    """The variables of the assignment that `exists` binds."""
    is_vacuous: bool = False
    """Whether the leading `forall` has nothing to range over, or no run of a `worst` arrives."""
    loop: tuple[int, ...] = ()
    """For `worst` and `deepest`: sites that a run from one start can go through for ever."""
    descent: Word = ()
    """The symbols or procedures that each round of the loop leaves on the stack."""
    start: Snapshot | None = None
    """In a program: the start, or for a family, its member for n = 1."""
    ending: Ending | None = None
    overrun: Overrun | None = None
    passing: Measurement | None = None
    """For `unbounded`: a member, or a number of rounds, that passes the limit that was asked for.
    """
    compared: int | None = None
    """For an impossible `F bounds G`: the counterexample's cost under F."""


class Corner(NamedTuple):
    """A least pair of limits, with a hardest start's run within them."""

    limits: tuple[int, int]
    run: RuleSequence | None


class ModelFault(NamedTuple):
    """An error that only running the model shows."""

    code: str
    message: str
    site: int | None = None
    """None if it lies in the query."""
    run: RuleSequence | None = None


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
    advice: str | None = None
    """What makes the work slow, and what to try."""
    faults: tuple[ModelFault, ...] = ()
    """With any, the query is blocked and has no verdict."""
    by_counter: tuple[tuple[str, int | None], ...] = ()
    """For a `worst` over several counters: each one's own; None is ∞."""
    front: tuple[Corner, ...] | None = None
    """For `trading`, once it is whole."""
    reached: frozenset[int] | None = None
    """In a program: the sites that some run from the query's entries gets to."""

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


class Reset(NamedTuple):
    """A new reset: at the end of a rule and of all of its family, or beside a statement."""

    site: int
    counter: str
    is_after: bool = True


class Repair(NamedTuple):
    """An edit that is proven to make a query's cost this value."""

    value: int
    resets: tuple[Reset, ...] = ()
    label: str | None = None
    """If the resets are one in each rule with this label."""
    constant: tuple[str, int] | None = None
    """A new value for a constant, in place of any resets."""
