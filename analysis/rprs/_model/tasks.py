"""What can be asked about a system, and the answers that are not an `Outcome`."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

from rprs._model.expressions import Value
from rprs._model.outcome import Blame, Outcome, RuleSequence
from rprs._model.picture import DrawModel
from rprs._model.plays import PlayTask
from rprs._model.programs import Program
from rprs._model.terms import Quantified, Question, Regex, Step, Word
from rprs._syntax.values import Expectation

AUTOMATON_FORMATS = ("rprs", "json", "dot", "svg", "tikz")
MONA_FORMATS = ("wmso", "mona")
STRATEGY_FORMAT = "strategy"


class RefusalError(Exception):
    """A task or an input that cannot be served. The message is for the user."""


@dataclass(frozen=True)
class Solve:
    """Answered by an `Outcome`."""

    question: Question
    verdict_only: bool = False
    sample: int | None = None
    """Measure a family at this n alone."""
    no_witness: bool = False
    limit: int | None = None
    """If the answer is `unbounded`, find a member of the family that passes this."""

    @property
    def wants_witness(self) -> bool:
        return not (self.verdict_only or self.no_witness)


def saturation_of(task: object) -> Hashable:
    """What a plain `reach` saturates towards, which all with the same result share; else None."""
    if not isinstance(task, Solve) or not isinstance(outer := task.question.body, Quantified):
        return None
    inner = outer.body
    if isinstance(inner, Quantified) and not inner.universal and isinstance(inner.body, Step):
        return inner.domain, inner.body.via, task.question.measure
    return None


@dataclass(frozen=True)
class Suggest:
    """Answered by a list of `Repair`s, best first."""

    question: Question
    expectation: Expectation | None
    blame: tuple[Blame, ...]
    others: tuple[tuple[Question, Expectation], ...]
    families: tuple[range, ...] = ()
    """The rules that one declaration makes, where those are several."""
    unfit: frozenset[int] = frozenset()
    """The sites beside which no statement can be written."""


def wants_repair(outcome: Outcome, expectation: Expectation | None) -> bool:
    met = outcome.meets(expectation)
    is_too_dear = met is False and expectation is not None and expectation.kind == "<="
    is_unbounded = outcome.verdict == "unbounded" and not met
    return bool(outcome.evidence and outcome.evidence.blame) and (is_unbounded or is_too_dear)


@dataclass(frozen=True)
class Export:
    """Answered by an `Exported`."""

    question: Question
    name: str
    format: str
    within: int | None
    places: tuple[tuple[str | None, int], ...] = ()
    """For a program or a strategy: each site's file and line."""


@dataclass(frozen=True)
class Expand:
    """Answered by an `Exported`: a program's rules, and its queries about them."""

    program: Program
    queries: tuple[tuple[str, Question, Expectation | None], ...]
    places: tuple[tuple[str | None, int], ...]
    statements: tuple[str, ...]
    """The text of each site."""


class Exported(NamedTuple):
    text: str
    states: int = 0
    edges: int = 0
    is_exact: bool = True


@dataclass(frozen=True)
class PopCosts:
    """Answered by a list of `Pop`s, which is empty for a control state."""

    symbol: str


class Pop(NamedTuple):
    start: Word
    end: Word = ()
    run: RuleSequence | None = None
    """None if the symbol cannot be popped from here."""


@dataclass(frozen=True)
class DescribeSet:
    """Answered by `SetFacts`."""

    language: Regex


class SetFacts(NamedTuple):
    shortest: tuple[Word, ...]
    is_complete: bool
    is_finite: bool


@dataclass(frozen=True)
class DescribeProgram:
    """Answered by `ProgramFacts`, about all runs from the program's entries."""

    program: Program


class CallFacts(NamedTuple):
    """What the calls of a procedure that return do to one counter."""

    most_added: int | None
    """By how much it can be higher afterwards than before; None is ∞."""
    always_resets: bool


class Taken(NamedTuple):
    """The values that a variable takes."""

    total: int
    first: tuple[Value | range, ...]
    """The lowest few, with numbers in a row as ranges."""
    is_complete: bool


class ProgramFacts(NamedTuple):
    """What no run gets to is left out. Tuples have an entry for each counter, and None is ∞."""

    before: dict[int, tuple[int | None, ...]]
    """By site: the highest values with which a run gets there."""
    after: dict[int, tuple[int | None, ...]]
    """By site of an `inc` or a `reset`: the highest values that it leaves."""
    calls: dict[str, tuple[CallFacts, ...] | None]
    """By procedure; None if no call of it returns."""
    values: dict[tuple[str, str, int], Taken]
    """By procedure, name and declaring site; for a global, by `("", name, 0)`."""


@dataclass(frozen=True)
class Usable:
    """Answered by a `frozenset` of rules, outside which no run from these starts uses any."""

    starts: tuple[Regex, ...]


Task = (
    Solve
    | Suggest
    | Export
    | Expand
    | PopCosts
    | DescribeSet
    | DescribeProgram
    | Usable
    | DrawModel
    | PlayTask
)
