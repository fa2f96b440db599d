"""A text as a row of declarations, each parsed alone and cached by its text."""

import re
from bisect import bisect_right
from itertools import accumulate, pairwise
from typing import Any

from rprs._syntax.faults import Fault, FaultError, Fix
from rprs._syntax.lines import Lines
from rprs._syntax.plain_rules import read_plain_rule
from rprs._syntax.spelling import nearest
from rprs._syntax.tokens import BLANK, DECLARATIONS, Token, iterate, scan, significant, word_end
from rprs._syntax.tree import Tree

_START = re.compile(rf"[\r\n]{BLANK}*+(?:{'|'.join(DECLARATIONS)})(?![\w'])")


class Declaration:
    """A piece of text that runs from one declaration's line to the next one's.

    `tree` is None if it is broken. `keyword` is then a best guess, and empty if there is none.
    """

    __slots__ = ("fault", "keyword", "names", "text", "tree")

    def __init__(self, text: str, keyword: str, tree: Tree | None, fault: Fault | None) -> None:
        self.text = text
        self.keyword = keyword
        self.tree = tree
        self.fault = fault
        self.names: list[Any] | None = None
        """Where `occurrences` keeps its answer."""


class Document:
    """The declarations of a text. Those that `previous` has too are not parsed again."""

    def __init__(self, text: str, previous: "Document | None" = None) -> None:
        self.text = text
        self.lines = Lines(text)
        self.declarations: list[Declaration] = []
        self._parsed: dict[str, tuple[Declaration, ...]] = {}
        known = previous._parsed if previous else self._parsed
        cuts = [
            found.start() + 1
            for found in _START.finditer(text)
            if text.isascii() or word_end(text, found.end()) == found.end()
        ]
        for start, end in pairwise([0, *cuts, len(text)]):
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


def _parse(text: str) -> tuple[Declaration, ...]:
    if rule := read_plain_rule(text):
        return (Declaration(text, "rule", rule, None),)
    whole = _parse_whole(text)
    if whole.fault is None:
        return (whole,)
    return _split_at_slips(whole, whole.fault)


def _parse_whole(text: str) -> Declaration:
    # Importing lark takes longer than most queries, and a worker never needs it.
    from rprs._syntax.parser import parse_declaration

    first = next((each for each in iterate(text) if each.kind not in ("comment", "newline")), None)
    if first is None:
        return Declaration(text, "", None, None)
    if first.kind not in DECLARATIONS:
        words = ", ".join(f"`{word}`" for word in DECLARATIONS)
        message = f"a declaration starts with one of {words}, not `{first.text[:40]}`"
        return Declaration(text, "", None, Fault("syntax", message, first.start, first.end))
    try:
        return Declaration(text, first.kind, parse_declaration(text), None)
    except FaultError as error:
        return Declaration(text, first.kind, None, error.fault)


def _slip(line: list[Token]) -> tuple[str, Fault] | None:
    """The declaration that a line was meant to start, if it looks like one."""
    first = line[0]
    is_named = len(line) > 1 and line[1].kind not in ("->", "->*", "=", "!=", "in", ":")
    if first.kind == "name" and is_named and (word := nearest(first.text, DECLARATIONS)):
        message = f"`{first.text}` is no keyword; did you mean `{word}`?"
        if first.text.lower() == word:
            message = f"keywords are lower case: write `{word}`, not `{first.text}`"
        fix = Fix(f"Change to `{word}`", first.start, first.end, word)
        return word, Fault("misspelt-keyword", message, first.start, first.end, (fix,))
    kinds = [token.kind for token in line if not token.is_name]
    if first.is_name and (kinds[:1] == ["->"] or kinds[:2] == [":", "->"]):
        fix = Fix("Write `rule`", first.start, first.start, "rule ")
        message = "this looks like a rule, and a rule starts with the word `rule`"
        return "rule", Fault("syntax", message, first.start, first.end, (fix,))
    return None


def _split_at_slips(whole: Declaration, fault: Fault) -> tuple[Declaration, ...]:
    """Give lines like `Rule a -> b` declarations of their own, and spare the one above them."""
    text = whole.text
    lines: list[tuple[int, list[Token]]] = [(0, [])]
    for token in scan(text):
        if token.kind == "newline":
            lines.append((token.end, []))
        elif token.kind != "comment":
            lines[-1][1].append(token)
    slips = []
    braces = 0
    for start, line in lines:
        if line and braces <= 0 and (slip := _slip(line)):
            slips.append((start, *slip))
        braces += sum((token.kind == "{") - (token.kind == "}") for token in line)
    if not slips:
        return (whole,)
    first, keyword, slip_fault = slips[0]
    head = _parse_whole(text[:first])
    is_certain = text[slip_fault.start : slip_fault.end].lower() == keyword
    if not is_certain and (head.fault or first > fault.start):
        return (whole,)
    ends = [start for start, _, _ in slips[1:]] + [len(text)]
    return head, *(
        Declaration(text[start:end], keyword, None, slip_fault.moved(-start))
        for (start, keyword, slip_fault), end in zip(slips, ends, strict=True)
    )
