"""The signature of the relation or def whose call is being written."""

from itertools import pairwise
from typing import NamedTuple

from rprs._editing.source import Source
from rprs._syntax import tree
from rprs._syntax.tokens import significant, spell


class Signature(NamedTuple):
    label: str
    parameters: list[tuple[int, int]]
    """Where each starts and ends in the label."""
    active: int
    """The index of the argument under the cursor."""


def signature_at(source: Source, offset: int) -> Signature | None:
    _, declaration, base = source.declaration_at(offset)
    callee, commas = None, 0
    # Arguments hold no brackets of this kind, so the last one tells whether a call is open.
    for before, token in pairwise(significant(declaration.text[: offset - base])[2:]):
        if token.kind in ("(", ")"):
            callee, commas = before.text if token.kind == "(" and before.is_name else None, 0
        commas += token.kind == ","
    declared = source.checked.names.spaces["predicate"].get(callee or "")
    node = source.parsed.declarations[declared.declaration].tree if declared else None
    if not isinstance(node, tree.DefDeclaration | tree.RelationDeclaration):
        return None
    label = f"{spell(node.name.text)}("
    parameters = []
    for index, parameter in enumerate(node.parameters):
        label += ", " * bool(index)
        start, label = len(label), label + spell(parameter.text)
        parameters.append((start, len(label)))
    return Signature(label + ")", parameters, commas)
