"""Signature help."""

from collections.abc import Callable
from typing import Any

from lsprotocol import types

from rprs._editing.signatures import signature_at
from rprs_server._positions import Positions
from rprs_server._server import Server

# LSP counts the offsets in a label so, whatever encoding positions have.
_IN_LABELS = Positions("utf-16")


def signature_help(ls: Server, params: types.SignatureHelpParams) -> types.SignatureHelp | None:
    found = signature_at(*ls.cursor(params))
    if found is None:
        return None
    has_offsets = ls.client.get(
        "text_document.signature_help.signature_information.parameter_information.label_offset_support"
    )
    label, units = found.label, _IN_LABELS.units
    parameters = [
        types.ParameterInformation(
            (units(label[:start]), units(label[:end])) if has_offsets else label[start:end]
        )
        for start, end in found.parameters
    ]
    signature = types.SignatureInformation(label, parameters=parameters)
    return types.SignatureHelp([signature], 0, found.active)


HANDLERS: dict[str, Callable[..., Any]] = {types.TEXT_DOCUMENT_SIGNATURE_HELP: signature_help}
