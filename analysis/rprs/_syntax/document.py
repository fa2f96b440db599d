"""A text as a row of declarations, each parsed alone and cached by its text."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate, chain, islice, pairwise

from rprs._syntax import limits
from rprs._syntax.declarations import Declaration, parse_whole
from rprs._syntax.faults import Fault
from rprs._syntax.lines import Lines
from rprs._syntax.plain_rules import read_plain_rule, read_plain_symbols
from rprs._syntax.tokens import BLANK, DECLARATIONS, iterate, significant, word_end
from rprs._syntax.values import Rule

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
_LONGEST_UNCOUNTED = 1000
"""A longer rule is read only once its tokens have been counted."""


class Document:
    """The declarations of a text. Those that `previous` has too are not parsed again.

    A text with too many tokens is not parsed: it stands as an empty one with that fault.
    """

    def __init__(self, text: str, previous: "Document | None" = None) -> None:
        self.declarations: list[Declaration] = []
        self._parsed: dict[str, tuple[Declaration, ...]] = {}
        known = previous._parsed if previous else self._parsed
        left, is_large = limits.TOKENS, len(text) > limits.TOKENS
        for piece in _pieces(text):
            parsed = known.get(piece) or _plain(piece)
            if is_large and (left := left - _tokens_in(piece, parsed, left + 1)) < 0:
                text, fault = "", Fault("limit", limits.TOO_MANY_TOKENS, 0, 0)
                self.declarations, self._parsed = [Declaration(text, "symbols", None, fault)], {}
                break
            self._parsed[piece] = parsed = parsed or _parse(piece)
            self.declarations += parsed
        self.text = text
        self.lines = Lines(text)
        self.offsets = [0, *accumulate([len(each.text) for each in self.declarations])]

    def index_at(self, offset: int) -> int:
        """Which declaration holds an offset."""
        return min(bisect_right(self.offsets, offset), len(self.declarations)) - 1

    def extent(self, index: int) -> tuple[int, int]:
        """From the first token of a declaration to its last."""
        tokens = significant(self.declarations[index].text)
        offset = self.offsets[index]
        return (offset + tokens[0].start, offset + tokens[-1].end) if tokens else (offset, offset)


def _tokens_in(text: str, parsed: tuple[Declaration, ...], most: int) -> int:
    """What a piece counts towards the limit. Counting stops at `most`."""
    if len(parsed) == 1 and isinstance(rule := parsed[0].tree, Rule):
        return max(len(rule.left) + len(rule.right) + len(rule.ops) // 2, 2)
    return sum(1 for _ in islice(iterate(text), most))


def _pieces(text: str) -> Iterator[str]:
    cuts = chain([0], filter(None, _cuts(text)), [len(text)])
    return (text[start:end] for start, end in pairwise(cuts))


def _cuts(text: str) -> Iterator[int]:
    """Where declarations start. A `var` inside a procedure is a slip there, and starts none."""
    scanned = depth = 0
    procedure_indent = None
    is_ascii, padded = text.isascii(), "\n" + text
    for found in _START.finditer(padded):
        if is_ascii or word_end(padded, found.end()) == found.end():
            indent, word = found.groups()
            is_inside = procedure_indent is not None and len(indent) > procedure_indent
            if is_inside and word in ("var", "const"):
                above, scanned = iterate(text[scanned : found.start()]), found.start()
                depth += sum((token.kind == "{") - (token.kind == "}") for token in above)
                if depth > 0:
                    continue
            procedure_indent = len(indent) if word == "proc" else None
            scanned, depth = found.start(), 0
            yield scanned


def _plain(text: str) -> tuple[Declaration, ...]:
    rule = read_plain_rule(text) if len(text) <= _LONGEST_UNCOUNTED else None
    return (Declaration(text, "rule", rule, None),) if rule else ()


def _parse(text: str) -> tuple[Declaration, ...]:
    if len(text) > _LONGEST_UNCOUNTED and (rule := read_plain_rule(text)):
        return (Declaration(text, "rule", rule, None),)
    if symbols := read_plain_symbols(text):
        return (Declaration(text, "symbols", symbols, None),)
    whole = parse_whole(text)
    if whole.fault is None:
        return (whole,)
    from rprs._syntax.recovery import recover

    return recover(whole, whole.fault)
