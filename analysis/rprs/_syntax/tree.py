"""Syntax trees. Spans count from the start of their declaration, so a tree survives a move."""

from collections.abc import Iterator

from rprs._syntax.records import Record
from rprs._syntax.values import Expectation, Op, Rule


class Node(Record):
    start: int
    end: int

    def children(self) -> Iterator["Node"]:
        for value in vars(self).values():
            for part in value if isinstance(value, tuple) else (value,):
                if isinstance(part, Node):
                    yield part


class Name(Node):
    text: str


class Keyword(Node):
    """`any`, `eps`, `empty`, `_`, `true` or `false`."""

    word: str


class RegexOperation(Node):
    sign: str
    """`|`, `&`, `~`, `(`, or a space for concatenation."""
    parts: tuple[Node, ...]


class Repeat(Node):
    body: Node
    least: int
    most: int | None


class Constant(Node):
    symbols: tuple[Name, ...]


Term = Name | Constant


class Connective(Node):
    word: str
    """`and`, `or`, `implies`, `not`, `possible` or `(`."""
    parts: tuple[Node, ...]


class Within(Node):
    body: Node
    bound: int


class Quantifier(Node):
    universal: bool
    variables: tuple[Name, ...]
    domain: Node | None
    body: Node


class Call(Node):
    name: Name
    arguments: tuple[Term, ...]


class Membership(Node):
    term: Term
    language: Node


class Comparison(Node):
    left: Term
    right: Term
    equal: bool


class Step(Node):
    source: Term
    target: Term
    many: bool
    via: Node | None


class Reach(Node):
    goal: Node
    origin: Node
    via: Node | None


class Worst(Node):
    origin: Node


class Operation(Node):
    op: Op
    counter: Name


class Marking(Node):
    initial: bool
    states: tuple[Name, ...]


class Letter(Node):
    cells: tuple[Name | Keyword, ...]
    """Empty for `eps`."""


class Edge(Node):
    source: Name
    target: Name
    letter: Letter
    ops: tuple[Operation, ...]


class Expect(Node):
    expectation: Expectation


class NameList(Node):
    """A `symbols` or `counters` declaration."""

    names: tuple[Name, ...]


class SetDeclaration(Node):
    name: Name
    language: Node


class UniverseDeclaration(Node):
    language: Node


class RelationDeclaration(Node):
    name: Name
    parameters: tuple[Name, ...]
    left: bool
    kind: str
    """`plain`, `checked` or `dual`."""
    entries: tuple[Marking | Edge, ...]


class DefDeclaration(Node):
    name: Name
    parameters: tuple[Name, ...]
    body: Node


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
