"""The call hierarchy."""

from collections.abc import Callable
from typing import Any

from lsprotocol import types

from rprs._editing import calls
from rprs._editing.outline import Entry
from rprs._editing.source import Source
from rprs_server._features.symbols import KINDS
from rprs_server._server import Server


def _item(server: Server, entry: Entry) -> types.CallHierarchyItem:
    extent, name = map(server.client.positions.range, (entry.extent, entry.place))
    uri = entry.place.source.uri
    return types.CallHierarchyItem(entry.title, KINDS[entry.kind], uri, extent, name)


def _cursor(server: Server, item: types.CallHierarchyItem) -> tuple[Source, int]:
    source = server.source(item.uri)
    return source, server.client.positions.offset(source, item.selection_range.start)


def prepare(
    ls: Server, params: types.CallHierarchyPrepareParams
) -> list[types.CallHierarchyItem] | None:
    entry = calls.callable_at(*ls.cursor(params))
    return [_item(ls, entry)] if entry else None


async def incoming(
    ls: Server, params: types.CallHierarchyIncomingCallsParams
) -> list[types.CallHierarchyIncomingCall]:
    source, offset = _cursor(ls, params.item)
    found = calls.callers(source, offset, await ls.neighbours(source, offset))
    return [
        types.CallHierarchyIncomingCall(_item(ls, other), [*map(ls.client.positions.range, places)])
        for other, places in found
    ]


def outgoing(
    ls: Server, params: types.CallHierarchyOutgoingCallsParams
) -> list[types.CallHierarchyOutgoingCall]:
    return [
        types.CallHierarchyOutgoingCall(_item(ls, other), [*map(ls.client.positions.range, places)])
        for other, places in calls.callees(*_cursor(ls, params.item))
    ]


HANDLERS: dict[str, Callable[..., Any]] = {
    types.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY: prepare,
    types.CALL_HIERARCHY_INCOMING_CALLS: incoming,
    types.CALL_HIERARCHY_OUTGOING_CALLS: outgoing,
}
