"""One declaration's text, with its tree or its fault."""

from typing import Any

from rprs._syntax.faults import Fault, FaultError
from rprs._syntax.tokens import DECLARATIONS, SHAPED_DECLARATIONS, iterate
from rprs._syntax.tree import Tree

KEYWORDS = (*DECLARATIONS, *SHAPED_DECLARATIONS)


class Declaration:
    """A piece of text that runs from one declaration's line to the next one's.

    `tree` is None if it is broken. `keyword` is then a best guess, and empty if there is none.
    """

    __slots__ = ("fault", "keyword", "names", "salvaged", "text", "tree")

    def __init__(self, text: str, keyword: str, tree: Tree | None, fault: Fault | None) -> None:
        self.text = text
        self.keyword = keyword
        self.tree = tree
        self.fault = fault
        self.salvaged: Tree | None = None
        """Of a broken procedure: the tree of its sound lines, which serves names and no verdict."""
        self.names: list[Any] | None = None
        """Where `occurrences` keeps its answer."""


def parse_whole(text: str) -> Declaration:
    # Importing lark takes longer than most queries, and a worker never needs it.
    from rprs._syntax.parser import parse_declaration

    first = next((each for each in iterate(text) if each.kind not in ("comment", "newline")), None)
    if first is None:
        return Declaration(text, "", None, None)
    keyword = text[first.start : first.end]
    if keyword not in KEYWORDS:
        words = ", ".join(f"`{word}`" for word in KEYWORDS)
        message = f"a declaration starts with one of {words}, not `{first.text[:40]}`"
        return Declaration(text, "", None, Fault("syntax", message, first.start, first.end))
    try:
        return Declaration(text, keyword, parse_declaration(text), None)
    except FaultError as error:
        return Declaration(text, keyword, None, error.fault)
