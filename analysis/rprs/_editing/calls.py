"""The call hierarchy of procedures, defs and relations. Queries and sets stand as callers."""

from collections.abc import Iterable
from typing import NamedTuple

from rprs._editing.navigation import distinct, uses_by_root
from rprs._editing.outline import Entry, entry_of
from rprs._editing.source import Place, Source, Use

_CALLED = ("proc", "def", "relation")
_CALLING = ("proc", "def", "query", "set")


class Calls(NamedTuple):
    other: Entry
    places: list[Place]
    """The names in the caller."""


def _callee(source: Source, use: Use) -> Entry | None:
    declared = source.checked.names.spaces.get(use.space, {}).get(use.name)
    is_callable = declared is not None and declared.keyword in _CALLED
    return entry_of(source, declared.declaration) if declared and is_callable else None


def callable_at(source: Source, offset: int) -> Entry | None:
    use = source.use_at(offset)
    if use and use.space == "query":
        return entry_of(source, use.declaration)
    return _callee(source, use) if use else None


def _grouped(pairs: Iterable[tuple[Entry | None, Use]]) -> list[Calls]:
    found: dict[tuple[str, int], Calls] = {}
    for entry, use in pairs:
        if entry and not use.occurrence.declares:
            key = entry.place.source.identity, entry.place.start
            found.setdefault(key, Calls(entry, [])).places.append(use.place)
    return list(found.values())


def callers(source: Source, offset: int, others: Iterable[Source] = ()) -> list[Calls]:
    return _grouped(
        (entry_of(root, use.declaration), use)
        for root, use in distinct(uses_by_root(source, offset, others))
        if root.declarations[use.declaration].keyword in _CALLING
    )


def callees(source: Source, offset: int) -> list[Calls]:
    """Of the declaration that holds an offset."""
    return _grouped((_callee(source, use), use) for use in source.uses_in(source.index_at(offset)))
