"""Checked regular expressions, relations and formulas. Names of sets and defs are resolved."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple

from rprs._model.content import Content, digest_of
from rprs._model.expressions import Expression
from rprs._model.programs import Program
from rprs._syntax.values import Op, Rule


class Letter(Content):
    name: str | None
    """A symbol, a rule's label, or None for any of them."""


class Letters(Content):
    """Any one of these symbols."""

    names: tuple[str, ...]


class Accepted(Content):
    """The words of a relation that has one argument and no cost."""

    relation: "Relation"


class Entry(Content):
    """In a program: the start of this procedure, for each initial value of the globals."""

    name: str


class Condition(Content):
    """In a program: the reachable configurations that pass a test."""

    test: Expression


class Concatenation(Content):
    parts: tuple["Regex", ...]


class Union(Content):
    parts: tuple["Regex", ...]


class Intersection(Content):
    parts: tuple["Regex", ...]


class Complement(Content):
    body: "Regex"


class Repetition(Content):
    body: "Regex"
    least: int
    most: int | None


Regex = (
    Letter
    | Letters
    | Accepted
    | Concatenation
    | Union
    | Intersection
    | Complement
    | Repetition
    | Entry
    | Condition
)
Word = tuple[str, ...]
Term = str | Word
"""A variable or a constant."""

ANY, PADDING = True, False
Cell = str | bool
"""A symbol, `ANY` or `PADDING`."""


class Edge(NamedTuple):
    source: str
    target: str
    cells: tuple[Cell, ...]
    """Empty for an `eps` edge."""
    ops: tuple[Op, ...]


class Relation(Content):
    name: str
    arity: int
    left: bool
    kind: str
    initial: tuple[str, ...]
    final: tuple[str, ...]
    edges: tuple[Edge, ...]

    @cached_property
    def has_cost(self) -> bool:
        return self.kind == "dual" or any(edge.ops for edge in self.edges)


class Member(Content):
    term: Term
    language: Regex


class Equal(Content):
    left: Term
    right: Term


class Apply(Content):
    relation: Relation
    arguments: tuple[Term, ...]


class Step(Content):
    """`source ->* target via …`; a single step is `via any`."""

    source: Term
    target: Term
    via: Regex | None


class Not(Content):
    body: "Formula"


class Junction(Content):
    """`and` or `or`; with no parts, `true` or `false`."""

    conjunctive: bool
    parts: tuple["Formula", ...]


class Quantified(Content):
    universal: bool
    variables: tuple[str, ...]
    domain: Regex | None
    """With the universe already applied."""
    body: "Formula"


class Bounded(Content):
    """`within bound`, or `possible` if there is none."""

    body: "Formula"
    bound: int | None


class Call(Content):
    parameters: tuple[str, ...]
    body: "Formula"
    arguments: tuple[Term, ...]


Formula = Member | Equal | Apply | Step | Not | Junction | Quantified | Bounded | Call


def reach_formula(origin: Regex | None, goal: Regex | None, via: Regex | None) -> Formula:
    return Quantified(True, ("x",), origin, Quantified(False, ("y",), goal, Step("x", "y", via)))


class Worst(Content):
    origin: Regex
    goal: Regex | None = None
    via: Regex | None = None


class Deepest(Content):
    origin: Regex
    sizes: tuple[tuple[str, int], ...]
    """Of symbols or procedures."""
    default: int


class Reach(Content):
    """A `reach` on a program, or with a clause. Any other is a formula."""

    origin: Regex
    goal: Regex
    via: Regex | None = None
    against: tuple[str, ...] | None = None
    is_trading: bool = False


class Bounds(Content):
    """Both formulas have the question's parameters free."""

    bounding: Formula
    bounded: Formula
    names: tuple[str, str]


Body = Formula | Worst | Deepest | Reach | Bounds


class Measure(NamedTuple):
    """Which runs of the rules count, and what they cost."""

    counters: tuple[str, ...]
    """A run costs the highest value of these."""
    limits: tuple[tuple[str, int], ...] = ()
    """A run counts only if each of these counters stays within its limit."""


class Question(Content):
    """A formula to evaluate. With `mirrored`, its relations pad at the end."""

    body: Body
    parameters: tuple[str, ...] = ()
    mirrored: bool = False
    uses_rules: bool = False
    has_cost: bool = True
    """If not, the question has a yes or a no for an answer."""
    measure: Measure | None = None
    """None if all counters are measured, and none has a limit."""
    program: Program | None = None


@dataclass(frozen=True, eq=False)
class System:
    """A resource prefix replacement system. A program has no rules, and is in its questions."""

    symbols: tuple[str, ...]
    counters: tuple[str, ...]
    rules: tuple[Rule, ...]

    @property
    def parts(self) -> tuple[object, ...]:
        return self.symbols, self.counters, self.rules

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle takes far longer over a named tuple than over the columns of all."""
        return _system_of, (self.symbols, self.counters, *zip(*self.rules, strict=True))

    @cached_property
    def alphabet_digest(self) -> str:
        return digest_of(repr(self.symbols))

    @cached_property
    def digest(self) -> str:
        # No name holds a backtick or a line end. Few rules differ in their ops, so number those.
        numbers: dict[tuple[Op, ...], int] = {}
        join = "`".join
        lines = [
            f"{label or ''}\r{join(left)}\r{join(right)}\r{numbers.setdefault(ops, len(numbers))}"
            for label, left, right, ops in self.rules
        ]
        return digest_of("\n".join([repr((self.alphabet_digest, self.counters, numbers)), *lines]))

    def key_for(self, question: Question) -> tuple[str, str]:
        """Equal for two questions that must have the same answer."""
        return self.digest if question.uses_rules else self.alphabet_digest, question.digest


def _system_of(symbols: tuple[str, ...], counters: tuple[str, ...], *columns: Any) -> System:
    rows = zip(*columns, strict=True)
    return System(symbols, counters, tuple(map(partial(tuple.__new__, Rule), rows)))
