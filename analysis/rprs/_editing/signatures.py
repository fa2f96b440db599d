"""The signature of the call, or of the family of symbols, whose arguments are being written."""

from collections.abc import Sequence
from typing import NamedTuple

from rprs._editing.scopes import open_brackets
from rprs._editing.source import Source
from rprs._syntax import code, tree
from rprs._syntax.declarations import parse_whole
from rprs._syntax.tokens import scan, significant, spell

_BUILT_IN = {"min": ["a", "b", "…"], "max": ["a", "b", "…"], "abs": ["number"], "len": ["list"]}


class Signature(NamedTuple):
    label: str
    parameters: list[tuple[int, int]]
    """Where each starts and ends in the label."""
    active: int = 0
    """The index of the argument under the cursor."""


def _signature(name: str, parameters: Sequence[str], brackets: str, rest: str = "") -> Signature:
    label, spans = spell(name) + brackets[0], []
    for index, parameter in enumerate(parameters):
        label += ", " * bool(index)
        spans.append((len(label), len(label) + len(parameter)))
        label += parameter
    return Signature(label + brackets[1] + rest, spans)


def written(source: Source, index: int, node: tree.Node) -> str:
    """A part of a declaration, on one line and without comments."""
    text = source.declarations[index].text[node.start : node.end]
    for token in reversed(scan(text)):
        if token.kind in ("comment", "newline"):
            text = f"{text[: token.start].rstrip()} {text[token.end :].lstrip()}"
    return text


def signature_of(source: Source, space: str, name: str) -> Signature | None:
    names = source.checked.names
    declared = names.spaces[space].get(name)
    if declared is None:
        is_built_in = space == "value" and name in _BUILT_IN
        return _signature(name, _BUILT_IN[name], "()") if is_built_in else None
    index = declared.declaration
    node = source.declarations[index].tree or source.declarations[index].salvaged
    if node is None and declared.keyword == "proc":
        node = parse_whole(source.declarations[index].text.partition("{")[0] + "\n{}").tree
    if space == "word" and name in names.families:
        indices = [written(source, index, each) for each in names.families[name].indices]
        return _signature(name, indices, "[]")
    if isinstance(node, tree.DefDeclaration | tree.RelationDeclaration):
        return _signature(name, [spell(each.text) for each in node.parameters], "()")
    if isinstance(node, code.Procedure):
        result = f" -> {written(source, index, node.result)}" if node.result else ""
        return _signature(name, [written(source, index, p) for p in node.parameters], "()", result)
    return None


def signature_at(source: Source, offset: int) -> Signature | None:
    _, declaration, base = source.declaration_at(offset)
    tokens = significant(declaration.text[: offset - base])
    opened = open_brackets(tokens)
    for at, inner in reversed(list(zip(opened, [*opened[1:], len(tokens)], strict=False))):
        bracket, callee = tokens[at], tokens[at - 1]
        if bracket.kind == "{" or declaration.keyword == "symbols":
            return None
        is_header = at == 2 and bracket.kind == "("
        is_ops = bracket.kind == "[" and callee.end < bracket.start
        spaces = ["word"] if bracket.kind == "[" else ["predicate", "value"]
        if declaration.keyword == "proc":
            spaces = ["value"] * (bracket.kind == "(")
        for space in spaces if callee.is_name and not (is_header or is_ops) else ():
            if found := signature_of(source, space, callee.text):
                depth = commas = 0
                for token in tokens[at + 1 : inner]:
                    depth += (token.kind in ("(", "[")) - (token.kind in (")", "]"))
                    commas += token.kind == "," and not depth
                is_open_ended = found.label.endswith("…)")
                return found._replace(active=min(commas, 2) if is_open_ended else commas)
    return None
