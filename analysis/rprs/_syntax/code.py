"""The trees of expressions, statements and procedures."""

from rprs._syntax.tree import Name, Node, Typed


class Number(Node):
    value: int


class Prefixed(Node):
    sign: str
    """`-`, `not` or `(`."""
    operand: Node


class Chain(Node):
    """Operands with signs of one precedence between them. A comparison has just two."""

    signs: tuple[str, ...]
    operands: tuple[Node, ...]


class ListOf(Node):
    items: tuple[Node, ...]


class Element(Node):
    base: Node
    index: Node


class Invocation(Node):
    name: Name
    arguments: tuple[Node, ...]


class AtLabel(Node):
    label: Name


class Interval(Node):
    low: Node
    high: Node


class Statement(Node):
    pass


class Block(Node):
    statements: tuple[Statement, ...]


class Labelled(Statement):
    label: Name
    body: Statement


class Assignment(Statement):
    target: Name
    sign: str
    """`=`, `+=` or `-=`."""
    value: Node


class Local(Statement):
    variable: Typed
    value: Node


class CallStatement(Statement):
    call: Invocation


class Simple(Statement):
    word: str
    """`return`, `skip`, `break`, `continue`, `assume` or `assert`."""
    value: Node | None


class Counting(Statement):
    word: str
    """`inc` or `reset`."""
    counter: Name
    amount: Node | None


class Branch(Statement):
    test: Node
    then: Block
    otherwise: "Block | Branch | None"


class WhileLoop(Statement):
    test: Node
    body: Block


class ForLoop(Statement):
    variable: Name
    low: Node
    high: Node
    body: Block


class Case(Node):
    test: Node | None
    body: Block


class Choice(Statement):
    cases: tuple[Case, ...]


class Procedure(Node):
    name: Name
    parameters: tuple[Typed, ...]
    result: Node | None
    body: Block
