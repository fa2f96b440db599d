"""Classifies tokens, so that a name is coloured by what it is."""

from collections.abc import Iterator
from typing import NamedTuple

from rprs._editing.source import Source
from rprs._syntax.occurrences import occurrences
from rprs._syntax.tokens import RESERVED, UNRESERVED, scan

_PLAIN = dict.fromkeys(RESERVED | UNRESERVED, "keyword") | {
    "comment": "comment",
    "number": "number",
}
_PLAIN |= dict.fromkeys(
    ["->", "->*", "=", "!=", "==", "<=", "|", "&", "~", "*", "+", "?"], "operator"
)


class Coloured(NamedTuple):
    start: int
    end: int
    kind: str
    """A name's space, or `set`; else `keyword`, `comment`, `number`, `operator`."""
    declares: bool


def coloured_tokens(source: Source, index: int) -> Iterator[Coloured]:
    """Those of one declaration, so that a caller can pause in a large file."""
    declaration, base = source.parsed.declarations[index], source.parsed.offsets[index]
    words = source.checked.names.spaces["word"]
    names = {each.start: each for each in occurrences(declaration)}
    for token in scan(declaration.text):
        name = names.get(token.start)
        kind = name.space if name else _PLAIN.get(token.kind)
        if kind == "word" and token.text in words and words[token.text].keyword == "set":
            kind = "set"
        if kind:
            yield Coloured(base + token.start, base + token.end, kind, bool(name and name.declares))
