"""The spaces between the tokens of one line."""

from itertools import pairwise

from rprs._syntax import code, tree
from rprs._syntax.declarations import Declaration
from rprs._syntax.parser import tokens_in_context
from rprs._syntax.tokens import SHAPED_DECLARATIONS, Token, scan
from rprs._syntax.values import Rule

_TIGHT_BEFORE = {",", ";", ":", ".", ")", "]", "..", "()", "index"}
_TIGHT_AFTER = {"(", "[", "..", "index"}
# In sets and words these signs cling to their operands; in expressions they are operators.
_CLINGING_BEFORE = {">", "*", "+", "?"}
_CLINGING_AFTER = {"<", "~"}
_CALLERS = (
    tree.Call,
    tree.DefDeclaration,
    tree.RelationDeclaration,
    code.Invocation,
    code.Procedure,
)


def tokens_of(declaration: Declaration) -> list[Token]:
    """Most of a large file is plain rules, whose tokens need no parser."""
    return (scan if isinstance(declaration.tree, Rule) else tokens_in_context)(declaration.text)


class Speller:
    def __init__(self, declaration: Declaration) -> None:
        self._text = declaration.text
        self._is_code = declaration.keyword in SHAPED_DECLARATIONS
        self._family = declaration.tree if isinstance(declaration.tree, tree.RuleFamily) else None
        self._tight_after: set[int] = set()
        """Offsets at which a token ends that the next one touches."""
        self._tight_before: set[int] = set()
        self._operators: set[int] = set()
        """The offsets between the operands of expressions."""
        if isinstance(declaration.tree, tree.Node):
            for node in tree.walk(declaration.tree):
                self._note(node)

    def _note(self, node: tree.Node) -> None:
        match node:
            case _ if isinstance(node, _CALLERS):
                self._tight_after.add(node.name.end)
            case tree.RuleFamily(label=tree.Name() as label):
                self._tight_after.add(label.end)
            case code.Element():
                self._tight_after.add(node.base.end)
            case code.Prefixed(sign="-"):
                self._tight_after.add(node.start + 1)
            case code.Block(statements=()):
                self._tight_before.add(node.end - 1)
            case code.Chain():
                for left, right in pairwise(node.operands):
                    self._operators.update(range(left.end, right.start))
            case tree.Condition():
                self._tight_after.add(node.start + 1)
                self._tight_before.add(node.end - 1)
            case tree.Repeat() if self._text[node.end - 1] == "}":
                signs = [
                    t for t in scan(self._text[node.body.end : node.end]) if t.kind in ("{", ",")
                ]
                is_plain = not any(isinstance(n, tree.Node) for n in (node.least, node.most))
                self._tight_after.add(node.body.end)
                self._tight_after.update(node.body.end + t.end for t in signs[: 1 + is_plain])
                self._tight_before.add(node.end - 1)

    def _is_tight(self, before: Token, token: Token) -> bool:
        def clings(sign: Token, kinds: set[str]) -> bool:
            return sign.kind in kinds and not (self._is_code or sign.start in self._operators)

        return (
            token.kind in _TIGHT_BEFORE
            or before.kind in _TIGHT_AFTER
            or before.end in self._tight_after
            or token.start in self._tight_before
            or clings(token, _CLINGING_BEFORE)
            or clings(before, _CLINGING_AFTER)
        )

    def spaced(self, tokens: list[Token]) -> str:
        pieces = []
        for before, token in zip([None, *tokens], tokens, strict=False):
            is_tight = before is None or self._is_tight(before, token)
            written = self._text[token.start : token.end]
            is_empty_call = token.kind == "()" and written[1:-1].isspace()
            pieces.append(" " * (not is_tight) + ("()" if is_empty_call else written))
        return "".join(pieces)

    def columns(self, tokens: list[Token]) -> list[str]:
        """The label, the left side, the arrow with the right side, and the ops."""
        kinds = [token.kind for token in tokens]
        if "(" in kinds[:3] and self._family:
            return [self.spaced(tokens)]
        left, arrow = 3 if ":" in kinds else 1, kinds.index("->")
        ops = kinds.index("[") if "[" in kinds else len(tokens)
        if self._family:
            starts = [token.start for token in tokens]
            ops = starts.index(self._family.ops[0].start) - 1 if self._family.ops else len(tokens)
        parts = tokens[:left], tokens[left:arrow], tokens[arrow:ops], tokens[ops:]
        return [self.spaced(part) for part in parts]
