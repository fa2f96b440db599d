"""Definition, references, highlights and rename."""

from collections.abc import Callable
from typing import Any

from lsprotocol import types

from rprs._editing import navigation, renaming
from rprs._editing.imports import linked_at
from rprs_server._protocol import RefusedError
from rprs_server._server import Server


async def definition(ls: Server, params: types.DefinitionParams) -> list[types.Location]:
    source, offset = ls.cursor(params)
    target = linked_at(source, offset)
    places = [target.place(0, 0)] if target else navigation.definitions(source, offset)
    places = places or navigation.definitions(source, offset, await ls.neighbours(source, offset))
    return [ls.client.positions.location(place) for place in places]


async def references(ls: Server, params: types.ReferenceParams) -> list[types.Location]:
    source, offset = ls.cursor(params)
    others = await ls.neighbours(source, offset)
    places = navigation.references(source, offset, params.context.include_declaration, others)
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


async def rename(ls: Server, params: types.RenameParams) -> types.WorkspaceEdit | None:
    source, offset = ls.cursor(params)
    others = await ls.neighbours(source, offset)
    try:
        edits = renaming.rename(source, offset, params.new_name, others)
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
