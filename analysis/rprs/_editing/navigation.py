"""Where a name is declared and used, for every kind of name and across imports."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rprs._editing.kinds import LOCAL_SPACES
from rprs._editing.source import Place, Source, Use

_MOST_HIGHLIGHTS = 500


class Highlight(NamedTuple):
    place: Place
    declares: bool


def mentioning(source: Source, name: str) -> Iterator[int]:
    """The declarations that may hold a name. Beyond ASCII, it may stand in another normal form."""
    for index, declaration in enumerate(source.declarations):
        if name in declaration.text or not declaration.text.isascii():
            yield index


def uses_named(source: Source, name: str) -> list[Use]:
    """In any name space, in the source and in what it imports."""
    indices = mentioning(source, name)
    return [use for index in indices for use in source.uses_in(index) if use.name == name]


def uses_at(source: Source, offset: int) -> list[Use]:
    """All uses of the name at an offset, its declarations included."""
    here = source.use_at(offset)
    if here is None:
        return []
    is_local = here.space in LOCAL_SPACES
    return [
        use
        for use in (source.uses_in(here.declaration) if is_local else uses_named(source, here.name))
        if (use.space, use.name, use.occurrence.binder)
        == (here.space, here.name, here.occurrence.binder)
        and (here.space != "query" or use.place.source is source)
    ]


def is_shared(source: Source, offset: int) -> bool:
    """Whether a file that imports this one could use the name at an offset."""
    here = source.use_at(offset)
    return here is not None and here.space not in (*LOCAL_SPACES, "query")


def _spot(use: Use) -> tuple[str, int]:
    return use.place.source.identity, use.place.start


def uses_by_root(source: Source, offset: int, others: Iterable[Source]) -> dict[Source, list[Use]]:
    """The uses of a name in each spec that has it. Two specs have the same name if they share a
    file that holds it.
    """
    own = uses_at(source, offset)
    found = {source: own} if own else {}
    spots = set(map(_spot, own))
    rest = others if is_shared(source, offset) else ()
    pending = {root: uses_named(root, own[0].name) for root in rest if root is not source}
    while True:
        for root, uses in pending.items():
            if spaces := {use.space for use in uses if _spot(use) in spots}:
                found[root] = [use for use in pending.pop(root) if use.space in spaces]
                spots.update(map(_spot, found[root]))
                break
        else:
            return found


def distinct(by_root: dict[Source, list[Use]]) -> list[tuple[Source, Use]]:
    """Each use once, with the first spec that has it."""
    found: dict[tuple[str, int], tuple[Source, Use]] = {}
    for root, uses in by_root.items():
        for use in uses:
            found.setdefault(_spot(use), (root, use))
    return list(found.values())


def definitions(source: Source, offset: int, others: Iterable[Source] = ()) -> list[Place]:
    uses = distinct(uses_by_root(source, offset, others))
    return [use.place for _, use in uses if use.occurrence.declares]


def references(
    source: Source, offset: int, with_declarations: bool, others: Iterable[Source] = ()
) -> list[Place]:
    uses = distinct(uses_by_root(source, offset, others))
    return [use.place for _, use in uses if with_declarations or not use.occurrence.declares]


def highlights(source: Source, offset: int) -> list[Highlight]:
    """The uses nearest to the offset, in the order of the text."""
    own = [use for use in uses_at(source, offset) if use.place.source is source]
    own.sort(key=lambda use: abs(use.place.start - offset))
    nearest = sorted(own[:_MOST_HIGHLIGHTS], key=lambda use: use.place.start)
    return [Highlight(use.place, use.occurrence.declares) for use in nearest]
