"""The formatter. It keeps line breaks, comments and spellings, and leaves broken text as it is."""

from dataclasses import dataclass, field
from itertools import groupby

from rprs._syntax import tree
from rprs._syntax.document import Declaration, Document
from rprs._syntax.lines import LINE_END
from rprs._syntax.tokens import Token, scan

_TIGHT_BEFORE = {",", ";", ":", ".", ")", "]", ">", "*", "+", "?"}
_TIGHT_AFTER = {"(", "[", "<", "~"}
_INDENT = "  "
# Rules whose cells differ by more than this are not worth aligning.
_WIDEST_GAP = 24


@dataclass
class _Line:
    cells: list[str] = field(default_factory=list)
    """Its code; for a one-line rule, in columns."""
    comment: str = ""
    depth: int = 0
    is_verbatim: bool = False


def format_text(document: Document) -> str:
    lines = [line for declaration in document.declarations for line in _lines_of(declaration)]
    output: list[str] = []
    for is_rule, group in groupby(lines, lambda line: len(line.cells) > 1):
        block = list(group)
        for line, code in zip(
            block, _aligned(block) if is_rule else map(_code, block), strict=True
        ):
            text = (
                f"{code}  {line.comment}" if code.strip() and line.comment else code + line.comment
            )
            if text or line.is_verbatim or (output and output[-1]):
                output.append(text)
    while output and not output[-1]:
        output.pop()
    return "".join(line + document.lines.line_end for line in output)


def _code(line: _Line) -> str:
    return (_INDENT * line.depth if line.cells or line.comment else "") + "".join(line.cells)


def _aligned(block: list[_Line]) -> list[str]:
    texts = [""] * len(block)
    for column in zip(*[line.cells for line in block], strict=True):
        lengths = [len(text) for text, cell in zip(texts, column, strict=True) if cell]
        width = max(lengths, default=0)
        width = width if width - min(lengths, default=0) <= _WIDEST_GAP else 0
        texts = [
            f"{text:{width}} {cell}".lstrip() if cell and width else f"{text} {cell}".strip()
            for text, cell in zip(texts, column, strict=True)
        ]
    return texts


def _lines_of(declaration: Declaration) -> list[_Line]:
    text = declaration.text
    if declaration.fault:
        pieces = LINE_END.split(text)
        return [
            _Line([piece], is_verbatim=True) for piece in (pieces if pieces[-1] else pieces[:-1])
        ]
    rows: list[tuple[int, list[Token]]] = [(0, [])]
    for token in scan(text):
        if token.kind == "newline":
            rows.append((token.end, []))
        else:
            rows[-1][1].append(token)
    if not rows[-1][1]:
        rows.pop()
    code = [[token for token in row if token.kind != "comment"] for _, row in rows]
    indents = [
        len(text[start : row[0].start].expandtabs(4)) if row and row[0].kind != "}" else -1
        for (start, _), row in zip(rows, code, strict=True)
    ]
    levels = sorted({indent for indent in indents[1:] if indent >= 0})
    speller = _Speller(declaration)
    lines = []
    depth = 0
    for index in reversed(range(len(rows))):
        row, tokens = rows[index][1], code[index]
        line = _Line(comment=row[-1].text.rstrip() if len(row) > len(tokens) else "")
        if tokens:
            nested = (
                1
                if declaration.keyword == "relation"
                else 1 + sum(x < indents[index] for x in levels)
            )
            line.depth = nested if index and indents[index] >= 0 else 0
            is_whole_rule = declaration.keyword == "rule" and not index and not any(code[1:])
            line.cells = speller.columns(tokens) if is_whole_rule else [speller.spaced(tokens)]
            depth = max(line.depth, 1) if index else 0
        else:
            line.depth = depth
        lines.append(line)
    return lines[::-1]


class _Speller:
    def __init__(self, declaration: Declaration) -> None:
        self._text = declaration.text
        self._has_entries = declaration.keyword == "relation"
        nodes = tree.walk(declaration.tree) if isinstance(declaration.tree, tree.Node) else ()
        callers = (tree.Call, tree.DefDeclaration, tree.RelationDeclaration)
        self._called = {node.name.end for node in nodes if isinstance(node, callers)}

    def spaced(self, tokens: list[Token]) -> str:
        pieces = []
        is_counting = False
        for before, token in zip([None, *tokens], tokens, strict=False):
            is_counting = is_counting or (token.kind == "{" and not self._has_entries)
            is_tight = before is None or is_counting or token.kind in _TIGHT_BEFORE
            is_tight = is_tight or (
                before is not None and (before.kind in _TIGHT_AFTER or before.end in self._called)
            )
            pieces.append(" " * (not is_tight) + self._text[token.start : token.end])
            is_counting = is_counting and token.kind != "}"
        return "".join(pieces)

    def columns(self, tokens: list[Token]) -> list[str]:
        """The label, the left side, the arrow with the right side, and the ops."""
        kinds = [token.kind for token in tokens]
        left, arrow = 3 if ":" in kinds else 1, kinds.index("->")
        ops = kinds.index("[") if "[" in kinds else len(tokens)
        parts = tokens[:left], tokens[left:arrow], tokens[arrow:ops], tokens[ops:]
        return [self.spaced(part) for part in parts]
