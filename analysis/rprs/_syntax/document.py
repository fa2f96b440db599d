"""A text as a row of declarations, each parsed alone and cached by its text."""

import re
from bisect import bisect_right
from itertools import accumulate, pairwise

from rprs._syntax.declarations import Declaration, parse_whole
from rprs._syntax.lines import Lines
from rprs._syntax.plain_rules import read_plain_rule
from rprs._syntax.tokens import BLANK, DECLARATIONS, significant, word_end

__all__ = ["Declaration", "Document"]

_NAME = rf"""{BLANK}*+(?:`[^`\r\n]+`|[^\s`#/:;,.=<>()\[\]{{}}|&~*+?!"-]++){BLANK}*+"""
# No spec without these declarations can have a line of one of these shapes.
_SHAPES = (
    rf'import(?={BLANK}*+")',
    rf"(?:const|size|type)(?![\w'])(?={_NAME}=(?!=))",
    rf"var(?![\w'])(?={_NAME}:)",
    rf"proc(?![\w'])(?={_NAME}\(\s*+(?:\)|{_NAME}:))",
)
_START = re.compile(
    rf"[\r\n]({BLANK}*+)((?:{'|'.join(DECLARATIONS)})(?![\w'])|{'|'.join(_SHAPES)})"
)


class Document:
    """The declarations of a text. Those that `previous` has too are not parsed again."""

    def __init__(self, text: str, previous: "Document | None" = None) -> None:
        self.text = text
        self.lines = Lines(text)
        self.declarations: list[Declaration] = []
        self._parsed: dict[str, tuple[Declaration, ...]] = {}
        known = previous._parsed if previous else self._parsed
        for start, end in pairwise([0, *_cuts(text), len(text)]):
            piece = text[start:end]
            self._parsed[piece] = parsed = known.get(piece) or _parse(piece)
            self.declarations += parsed
        self.offsets = [0, *accumulate([len(each.text) for each in self.declarations])]

    def index_at(self, offset: int) -> int:
        """Which declaration holds an offset."""
        return min(bisect_right(self.offsets, offset), len(self.declarations)) - 1

    def extent(self, index: int) -> tuple[int, int]:
        """From the first token of a declaration to its last."""
        tokens = significant(self.declarations[index].text)
        offset = self.offsets[index]
        return (offset + tokens[0].start, offset + tokens[-1].end) if tokens else (offset, offset)


def _cuts(text: str) -> list[int]:
    """Where declarations start. A `var` inside a procedure is a slip there, and starts none."""
    cuts = [0]
    procedure_indent = None
    is_ascii, padded = text.isascii(), "\n" + text
    for found in _START.finditer(padded):
        if is_ascii or word_end(padded, found.end()) == found.end():
            indent, word = found.groups()
            if procedure_indent is not None and len(indent) > procedure_indent:
                above = text[cuts[-1] : found.start()] if word in ("var", "const") else ""
                kinds = [token.kind for token in significant(above)]
                if kinds.count("{") > kinds.count("}"):
                    continue
            procedure_indent = len(indent) if word == "proc" else None
            cuts.append(found.start())
    return [cut for cut in cuts if cut]


def _parse(text: str) -> tuple[Declaration, ...]:
    if rule := read_plain_rule(text):
        return (Declaration(text, "rule", rule, None),)
    whole = parse_whole(text)
    if whole.fault is None:
        return (whole,)
    from rprs._syntax.recovery import recover

    return recover(whole, whole.fault)
