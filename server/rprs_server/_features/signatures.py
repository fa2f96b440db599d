"""Signature help for calls of relations and defs."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any

from lsprotocol import types

from rprs._syntax import tree
from rprs._syntax.tokens import significant, spell
from rprs_server._server import Server


def signature_help(ls: Server, params: types.SignatureHelpParams) -> types.SignatureHelp | None:
    document = ls.document(params)
    offset = document.offset(params.position)
    _, declaration, base = document.declaration_at(offset)
    callee, commas = None, 0
    # Arguments hold no brackets of this kind, so the last one tells whether a call is open.
    for before, token in pairwise(significant(declaration.text[: offset - base])[2:]):
        if token.kind in ("(", ")"):
            callee, commas = before.text if token.kind == "(" and before.is_name else None, 0
        commas += token.kind == ","
    declared = document.checked.names.spaces["predicate"].get(callee or "")
    node = document.parsed.declarations[declared.declaration].tree if declared else None
    if not isinstance(node, tree.DefDeclaration | tree.RelationDeclaration):
        return None
    has_offsets = ls.client.get(
        "text_document.signature_help.signature_information.parameter_information.label_offset_support"
    )
    label = f"{spell(node.name.text)}("
    parameters = []
    for index, parameter in enumerate(node.parameters):
        label += ", " * bool(index)
        start, label = document.units(label), label + spell(parameter.text)
        parameters.append(
            types.ParameterInformation(
                (start, document.units(label)) if has_offsets else spell(parameter.text)
            )
        )
    signature = types.SignatureInformation(label + ")", parameters=parameters)
    return types.SignatureHelp([signature], 0, commas)


HANDLERS: dict[str, Callable[..., Any]] = {types.TEXT_DOCUMENT_SIGNATURE_HELP: signature_help}
