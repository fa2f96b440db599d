"""The formatter. It keeps line breaks, comments and spellings, and leaves broken text as it is."""

from bisect import bisect_left
from dataclasses import dataclass, field
from itertools import groupby

from rprs._syntax.document import Declaration, Document
from rprs._syntax.spacing import Speller, tokens_of
from rprs._syntax.tokens import SHAPED_DECLARATIONS, Token

_INDENT = "  "
# Rules whose cells differ by more than this are not worth aligning.
_WIDEST_GAP = 24
# Without a cap, lines that each open a bracket would make the output quadratic.
_DEEPEST = 40


@dataclass(slots=True)
class _Line:
    cells: list[str] = field(default_factory=list)
    """Its code; for a one-line rule, in columns."""
    comment: str = ""
    depth: int = 0
    is_verbatim: bool = False


def format_text(document: Document) -> str:
    line_end = document.lines.line_end
    lines = (line for each in document.declarations for line in _lines_of(each, line_end))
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
    if output:
        output[-1] = output[-1].rstrip("\r\n")
    return line_end.join([*output, ""])


def _code(line: _Line) -> str:
    depth = min(line.depth, _DEEPEST) if line.cells or line.comment else 0
    return _INDENT * depth + "".join(line.cells)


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


def _lines_of(declaration: Declaration, line_end: str) -> list[_Line]:
    text = declaration.text
    if declaration.fault:
        plain = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\n")
        return [_Line([plain.replace("\n", line_end)], is_verbatim=True)]
    rows: list[tuple[int, list[Token]]] = [(0, [])]
    for token in tokens_of(declaration):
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
    speller = Speller(declaration)
    by_brackets = _bracket_depths(code) if declaration.keyword in SHAPED_DECLARATIONS else None
    lines = []
    depth = 0
    for index in reversed(range(len(rows))):
        row, tokens = rows[index][1], code[index]
        line = _Line(comment=row[-1].text.rstrip() if len(row) > len(tokens) else "")
        if tokens:
            nested = (
                1 if declaration.keyword == "relation" else 1 + bisect_left(levels, indents[index])
            )
            line.depth = nested if index and indents[index] >= 0 else 0
            is_whole_rule = declaration.keyword == "rule" and not index and not any(code[1:])
            line.cells = speller.columns(tokens) if is_whole_rule else [speller.spaced(tokens)]
            depth = max(line.depth, 1) if index else 0
        else:
            line.depth = depth
        if by_brackets:
            line.depth = by_brackets[index]
        lines.append(line)
    return lines[::-1]


def _bracket_depths(rows: list[list[Token]]) -> list[int]:
    """Each line is one deeper than the line on which its innermost open bracket stands."""
    depths: list[int] = []
    opened: list[int] = []
    for row in rows:
        depth = opened[-1] + 1 if opened else int(bool(depths and row) and row[0].kind != "{")
        for place, token in enumerate(row):
            if token.kind in (")", "]", "}"):
                outer = opened.pop()
                depth = outer if place == 0 else depth
            elif token.kind in ("(", "[", "{"):
                # A block belongs to its statement, whichever line of that it opens on.
                own = opened[-1] + 1 if opened else 0
                opened.append(min(depth, own) if token.kind == "{" else depth)
        depths.append(depth)
    return depths
