"""Syntax trees. Spans count from the start of their declaration, so a tree survives a move."""

from collections.abc import Iterator

from rprs._syntax.records import Record
from rprs._syntax.values import Op, Rule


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
    """`any`, `eps`, `empty`, `_`, `true`, `false`, or the test `*`."""

    word: str


class Indexed(Node):
    """A family of symbols with its indices: expressions, intervals, types or `_`."""

    name: Name
    indices: tuple[Node, ...]


class EntryPoint(Node):
    """The set `f()`."""

    name: Name


class Condition(Node):
    """The set `{test}`."""

    test: Node


class RegexOperation(Node):
    sign: str
    """`|`, `&`, `~`, `(`, or a space for concatenation."""
    parts: tuple[Node, ...]


class Repeat(Node):
    body: Node
    least: "int | Node"
    most: "int | Node | None"
    """A count that is no plain number is an expression."""


class Constant(Node):
    symbols: tuple[Name | Indexed | Repeat, ...]


Term = Name | Constant


class Connective(Node):
    word: str
    """`and`, `or`, `implies`, `not`, `possible` or `(`."""
    parts: tuple[Node, ...]


class Within(Node):
    body: Node
    bound: Node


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
    goal: Node | None
    origin: Node
    via: Node | None


class Deepest(Node):
    origin: Node


class Bounds(Node):
    bounding: Name
    bounded: Name


class Limit(Node):
    counter: Name
    bound: Node


class Clause(Node):
    word: str
    names: tuple[Name, ...]
    limits: tuple[Limit, ...]
    """For `given`, which has no `names`."""


class Operation(Node):
    op: Op
    counter: Name
    amount: Node | None
    """An expression that stands in place of the op's own amount."""


class Marking(Node):
    initial: bool
    states: tuple[Name, ...]


class Letter(Node):
    cells: tuple[Name | Indexed | Keyword, ...]
    """Empty for `eps`."""


class Edge(Node):
    source: Name
    target: Name
    letter: Letter
    ops: tuple[Operation, ...]


class Expect(Node):
    kind: str
    number: Node | None


class NameList(Node):
    """A `symbols` or `counters` declaration."""

    names: tuple[Name | Indexed, ...]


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
    clauses: tuple[Clause, ...]
    body: Node
    expect: Expect | None


class Typed(Node):
    name: Name
    type: Node
    """A name, an interval, or for a rule's parameter, a constant list."""


class RuleFamily(Node):
    """A rule with parameters, indices, repetitions or constants. It makes any number of rules."""

    label: Name | None
    parameters: tuple[Typed, ...]
    guard: Node | None
    left: tuple[Name | Indexed | Repeat, ...]
    right: tuple[Name | Indexed | Repeat, ...]
    ops: tuple[Operation, ...]


class Import(Node):
    path: Name


class Setting(Node):
    """A `const` or `size` declaration."""

    name: Name
    value: Node


class TypeDeclaration(Node):
    name: Name
    type: Node | None
    members: tuple[Name, ...]
    """For an enumeration, which has no `type`."""


class GlobalDeclaration(Node):
    name: Name
    type: Node
    value: Node


Tree = Node | Rule
"""A whole declaration. A rule has no spans: large files are mostly rules, and its tokens serve."""


def walk(node: Node) -> Iterator[Node]:
    """A node and all below it, parents first."""
    pending = [node]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(list(node.children())))
