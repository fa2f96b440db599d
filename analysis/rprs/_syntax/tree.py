"""Syntax trees. Spans count from the start of their declaration, so a tree survives a move."""

from collections.abc import Iterator
from dataclasses import dataclass

from rprs._syntax.values import Expectation, Op, Rule


@dataclass(frozen=True)
class Node:
    start: int
    end: int

    def children(self) -> Iterator["Node"]:
        for value in vars(self).values():
            for part in value if isinstance(value, tuple) else (value,):
                if isinstance(part, Node):
                    yield part


@dataclass(frozen=True)
class Name(Node):
    text: str


@dataclass(frozen=True)
class Keyword(Node):
    """`any`, `eps`, `empty`, `_`, `true` or `false`."""

    word: str


@dataclass(frozen=True)
class RegexOperation(Node):
    sign: str
    """`|`, `&`, `~`, `(`, or a space for concatenation."""
    parts: tuple[Node, ...]


@dataclass(frozen=True)
class Repeat(Node):
    body: Node
    least: int
    most: int | None


@dataclass(frozen=True)
class Constant(Node):
    symbols: tuple[Name, ...]


Term = Name | Constant


@dataclass(frozen=True)
class Connective(Node):
    word: str
    """`and`, `or`, `implies`, `not`, `possible` or `(`."""
    parts: tuple[Node, ...]


@dataclass(frozen=True)
class Within(Node):
    body: Node
    bound: int


@dataclass(frozen=True)
class Quantifier(Node):
    universal: bool
    variables: tuple[Name, ...]
    domain: Node | None
    body: Node


@dataclass(frozen=True)
class Call(Node):
    name: Name
    arguments: tuple[Term, ...]


@dataclass(frozen=True)
class Membership(Node):
    term: Term
    language: Node


@dataclass(frozen=True)
class Comparison(Node):
    left: Term
    right: Term
    equal: bool


@dataclass(frozen=True)
class Step(Node):
    source: Term
    target: Term
    many: bool
    via: Node | None


@dataclass(frozen=True)
class Reach(Node):
    goal: Node
    origin: Node
    via: Node | None


@dataclass(frozen=True)
class Worst(Node):
    origin: Node


@dataclass(frozen=True)
class Operation(Node):
    op: Op
    counter: Name


@dataclass(frozen=True)
class Marking(Node):
    initial: bool
    states: tuple[Name, ...]


@dataclass(frozen=True)
class Letter(Node):
    cells: tuple[Name | Keyword, ...]
    """Empty for `eps`."""


@dataclass(frozen=True)
class Edge(Node):
    source: Name
    target: Name
    letter: Letter
    ops: tuple[Operation, ...]


@dataclass(frozen=True)
class Expect(Node):
    expectation: Expectation


@dataclass(frozen=True)
class NameList(Node):
    """A `symbols` or `counters` declaration."""

    names: tuple[Name, ...]


@dataclass(frozen=True)
class SetDeclaration(Node):
    name: Name
    language: Node


@dataclass(frozen=True)
class UniverseDeclaration(Node):
    language: Node


@dataclass(frozen=True)
class RelationDeclaration(Node):
    name: Name
    parameters: tuple[Name, ...]
    left: bool
    kind: str
    """`plain`, `checked` or `dual`."""
    entries: tuple[Marking | Edge, ...]


@dataclass(frozen=True)
class DefDeclaration(Node):
    name: Name
    parameters: tuple[Name, ...]
    body: Node


@dataclass(frozen=True)
class QueryDeclaration(Node):
    name: Name
    body: Node
    expect: Expect | None


Tree = Node | Rule
"""A whole declaration. A rule has no spans: large files are mostly rules, and its tokens serve."""


def walk(node: Node) -> Iterator[Node]:
    """A node and all below it, parents first."""
    pending = [node]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(list(node.children())))
