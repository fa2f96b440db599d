"""Where a name is declared and used, for every kind of name."""

from collections.abc import Iterator
from typing import NamedTuple

from rprs._editing.kinds import LOCAL_SPACES
from rprs._editing.source import Place, Source, Use

_MOST_HIGHLIGHTS = 500


class Highlight(NamedTuple):
    place: Place
    declares: bool


def mentioning(source: Source, name: str) -> Iterator[int]:
    """The declarations that may hold a name. Beyond ASCII, it may stand in another normal form."""
    for index, declaration in enumerate(source.parsed.declarations):
        if name in declaration.text or not declaration.text.isascii():
            yield index


def uses_named(source: Source, like: Use, name: str) -> list[Use]:
    """The uses of a name in the name space of another use."""
    space = like.occurrence.space
    indices = [like.declaration] if space in LOCAL_SPACES else mentioning(source, name)
    return [
        use
        for index in indices
        for use in source.uses_in(index)
        if use.occurrence[:2] == (space, name)
    ]


def uses_at(source: Source, offset: int) -> list[Use]:
    """All uses of the name at an offset, its declarations included."""
    here = source.use_at(offset)
    if here is None:
        return []
    uses = uses_named(source, here, here.occurrence.name)
    return [use for use in uses if use.occurrence.binder == here.occurrence.binder]


def definitions(source: Source, offset: int) -> list[Place]:
    return [use.place for use in uses_at(source, offset) if use.occurrence.declares]


def references(source: Source, offset: int, with_declarations: bool) -> list[Place]:
    uses = uses_at(source, offset)
    return [use.place for use in uses if with_declarations or not use.occurrence.declares]


def highlights(source: Source, offset: int) -> list[Highlight]:
    """The uses nearest to the offset, in the order of the text."""
    uses = sorted(uses_at(source, offset), key=lambda use: abs(use.place.start - offset))
    nearest = sorted(uses[:_MOST_HIGHLIGHTS], key=lambda use: use.place.start)
    return [Highlight(use.place, use.occurrence.declares) for use in nearest]
