"""Definition, references, highlights and rename."""

from collections.abc import Callable
from typing import Any

from lsprotocol import types

from rprs._editing import navigation, renaming
from rprs_server._protocol import RefusedError
from rprs_server._server import Server


def definition(ls: Server, params: types.DefinitionParams) -> list[types.Location]:
    places = navigation.definitions(*ls.cursor(params))
    return [ls.client.positions.location(place) for place in places]


def references(ls: Server, params: types.ReferenceParams) -> list[types.Location]:
    places = navigation.references(*ls.cursor(params), params.context.include_declaration)
    return [ls.client.positions.location(place) for place in places]


def highlights(ls: Server, params: types.DocumentHighlightParams) -> list[types.DocumentHighlight]:
    kinds = {True: types.DocumentHighlightKind.Write, False: types.DocumentHighlightKind.Read}
    return [
        types.DocumentHighlight(ls.client.positions.range(place), kinds[declares])
        for place, declares in navigation.highlights(*ls.cursor(params))
    ]


def prepare_rename(ls: Server, params: types.PrepareRenameParams) -> types.Range | None:
    place = renaming.renamable_at(*ls.cursor(params))
    return ls.client.positions.range(place) if place else None


def rename(ls: Server, params: types.RenameParams) -> types.WorkspaceEdit | None:
    try:
        edits = renaming.rename(*ls.cursor(params), params.new_name)
    except renaming.RenameError as refusal:
        raise RefusedError(str(refusal)) from None
    return ls.client.positions.workspace_edit(edits) if edits else None


HANDLERS: dict[str, Callable[..., Any]] = {
    types.TEXT_DOCUMENT_DEFINITION: definition,
    types.TEXT_DOCUMENT_REFERENCES: references,
    types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT: highlights,
    types.TEXT_DOCUMENT_PREPARE_RENAME: prepare_rename,
    types.TEXT_DOCUMENT_RENAME: rename,
}
