"""One declaration through the lark grammar."""

from rprs._syntax import code, limits, tree
from rprs._syntax.faults import Fault, FaultError
from rprs._syntax.reading import Reader, grammar_tokens, read_as_far_as_possible
from rprs._syntax.tokens import Token, scan
from rprs._syntax.values import Rule

_NESTING = (
    *(tree.Quantifier, code.Prefixed, code.ListOf, code.Element, code.Invocation),
    *(code.Branch, code.WhileLoop, code.ForLoop, code.Choice),
)


def _check_nesting(root: tree.Node) -> None:
    pending = [(root, 0)]
    while pending:
        node, depth = pending.pop()
        match node:
            case tree.Connective(parts=(_,)) | tree.RegexOperation(parts=(_,)):
                depth += 1
            case tree.Repeat(body=tree.Repeat()):
                depth += 1
            case _:
                depth += isinstance(node, _NESTING)
        if depth > limits.NESTING:
            message = f"this is nested deeper than the limit of {limits.NESTING}"
            raise FaultError(Fault("limit", message, node.start, node.start + 1))
        pending.extend((child, depth) for child in node.children())


def _nestable(root: tree.Tree) -> list[tree.Node]:
    """The parts that can be deep. Relations and lists of symbols are long, and mostly flat."""
    if isinstance(root, tree.NameList):
        return [name for name in root.names if isinstance(name, tree.Indexed)]
    if isinstance(root, tree.RelationDeclaration):
        edges = [entry for entry in root.entries if isinstance(entry, tree.Edge)]
        cells = [c for edge in edges for c in edge.letter.cells if isinstance(c, tree.Indexed)]
        return [*cells, *[op.amount for edge in edges for op in edge.ops if op.amount]]
    return [] if isinstance(root, Rule) else [root]


def parse_declaration(text: str) -> tree.Tree:
    """The tree of a declaration. Raises `FaultError` at its first fault."""
    tokens = grammar_tokens(text)
    tokens.append(Token("end", "", tokens[-1].end, tokens[-1].end))
    reader = Reader(builds=True)
    if not all(map(reader.feed, reader.fitted(tokens))):
        raise FaultError(_fault(text, reader.read, tokens))
    result: tree.Tree = reader.result
    for root in _nestable(result):
        _check_nesting(root)
    return result


def _fault(text: str, read: list[Token], tokens: list[Token]) -> Fault:
    """The last token that was read is the wrong one."""
    # Only a text with an error gets here, so a check of a sound one need not wait for the import.
    from rprs._syntax.explanations import explain

    before = Reader(builds=False)
    all(map(before.feed, read[:-1]))
    rest = [token for token in tokens if token.start >= read[-1].end and token is not read[-1]]
    return explain(text, read + rest, len(read) - 1, before.acceptable())


def acceptable_after(text: str) -> set[str] | None:
    """The kinds of token that may continue the start of a declaration; None if it is broken."""
    return read_as_far_as_possible(grammar_tokens(text + " _")[:-1])[1]


def tokens_in_context(text: str) -> list[Token]:
    """Like `scan`, but with the kinds that the grammar gives, up to a declaration's first fault.

    So `while` and `given` are keywords, `>=` is one sign, and a symbol's `[` is an `index`.
    """
    read = [t for t in read_as_far_as_possible(grammar_tokens(text))[0] if t.kind != "newline"]
    others = [token for token in scan(text) if token.kind in ("comment", "newline")]
    return sorted(read + others, key=lambda token: token.start)
