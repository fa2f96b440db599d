"""What can be asked about a system, and the answers that are not an `Outcome`."""

from dataclasses import dataclass
from typing import NamedTuple

from rprs._model.outcome import Blame, Outcome, RuleSequence
from rprs._model.terms import Question, Regex, Word
from rprs._syntax.values import Expectation

AUTOMATON_FORMATS = ("rprs", "json", "dot", "svg", "tikz")
MONA_FORMATS = ("wmso", "mona")


class RefusalError(Exception):
    """A task or an input that cannot be served. The message is for the user."""


@dataclass(frozen=True)
class Solve:
    """Answered by an `Outcome`."""

    question: Question
    verdict_only: bool = False
    sample: int | None = None
    """Measure a family at this n alone."""


@dataclass(frozen=True)
class Suggest:
    """Answered by a list of `Repair`s, best first."""

    question: Question
    expectation: Expectation | None
    blame: tuple[Blame, ...]
    others: tuple[tuple[Question, Expectation], ...]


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


Task = Solve | Suggest | Export | PopCosts | DescribeSet
