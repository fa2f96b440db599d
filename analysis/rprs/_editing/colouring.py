"""Classifies tokens, so that a name is coloured by what it is."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from rprs._editing.keywords import BUILT_IN
from rprs._editing.kinds import DECLARED_BY
from rprs._editing.source import Source
from rprs._syntax import code, tree
from rprs._syntax.document import Declaration
from rprs._syntax.occurrences import Occurrence, occurrences
from rprs._syntax.parser import tokens_in_context
from rprs._syntax.tokens import CONTEXTUAL, RESERVED, STATEMENTS, UNRESERVED, Token, scan
from rprs._syntax.values import Rule

_SIGNS = "-> ->* = != == <= >= += -= | & ~ * + ? - / % .."
_PLAIN = (
    dict.fromkeys(RESERVED | UNRESERVED | CONTEXTUAL, "keyword")
    | {kind: kind for kind in ("comment", "number", "string")}
    | dict.fromkeys(_SIGNS.split(), "operator")
)
_BUILT_IN_KINDS = {"bool": "type", "done": "constant"}


class Coloured(NamedTuple):
    start: int
    end: int
    kind: str
    """A name's space, or `set`; for a value, `constant`, `type`, `member`, `procedure`, `global`,
    `parameter` or `local`; else `keyword`, `comment`, `number`, `string` or `operator`."""
    declares: bool


@lru_cache(maxsize=256)
def _in_context(text: str) -> list[Token]:
    return tokens_in_context(text)


def tokens_of(declaration: Declaration) -> list[Token]:
    """With the kinds that the grammar gives them."""
    is_plain = isinstance(declaration.tree, Rule) or declaration.keyword in ("", "counters")
    return scan(declaration.text) if is_plain else _in_context(declaration.text)


def _kind_of(source: Source, index: int, name: Occurrence) -> str:
    names, declaration = source.checked.names, source.declarations[index]
    space = names.space_of(name, index)
    declared = names.spaces.get(space, {}).get(name.name)
    if space == "local":
        root = declaration.tree or declaration.salvaged
        parameters = root.parameters if isinstance(root, code.Procedure | tree.RuleFamily) else ()
        return "parameter" if name.binder in [each.name.start for each in parameters] else "local"
    if space != "value":
        return "set" if declared and declared.keyword == "set" else space
    if declared:
        return "global" if declared.keyword == "var" else DECLARED_BY[declared.keyword]
    return _BUILT_IN_KINDS.get(name.name, "procedure") if name.name in BUILT_IN else "global"


def coloured_tokens(source: Source, index: int) -> Iterator[Coloured]:
    """Those of one declaration, so that a caller can pause in a large file."""
    declaration, base = source.parsed.declarations[index], source.parsed.offsets[index]
    names = {each.start: each for each in occurrences(declaration)}
    for token in tokens_of(declaration):
        name = names.get(token.start)
        kind = _kind_of(source, index, name) if name else _PLAIN.get(token.kind)
        # Past a syntax error, the grammar no longer tells keywords from names.
        if not kind and declaration.keyword == "proc" and token.text in STATEMENTS:
            kind = "keyword"
        if kind:
            yield Coloured(base + token.start, base + token.end, kind, bool(name and name.declares))
