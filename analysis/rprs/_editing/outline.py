"""The names that a source declares, in the order of the text."""

from collections.abc import Iterator
from typing import NamedTuple

from rprs._editing.kinds import DECLARED_BY, LOCAL_SPACES, Kind
from rprs._editing.source import Place, Source
from rprs._syntax.values import Rule

_MOST_OF_A_KIND = 500


class Entry(NamedTuple):
    name: str
    kind: Kind
    place: Place
    extent: Place
    """Its whole declaration, unless it is one of a list of names."""

    @property
    def title(self) -> str:
        """The name, made visible if it is all blanks."""
        return self.name if self.name.strip() else f"`{self.name}`"


def _entries(source: Source, index: int) -> Iterator[Entry]:
    keyword = source.declarations[index].keyword
    kind = DECLARED_BY[keyword]
    for use in source.uses_in(index):
        if use.occurrence.declares and use.space not in LOCAL_SPACES:
            is_listed = kind in ("symbol", "counter", "member", "label")
            yield Entry(use.name, kind, use.place, use.place if is_listed else source.extent(index))
            kind = "member" if keyword == "type" else "label" if keyword == "proc" else kind


def entry_of(source: Source, index: int) -> Entry | None:
    """The first name that a declaration gives."""
    return next(_entries(source, index), None)


def outline(source: Source, search: str = "") -> Iterator[Entry]:
    """The entries whose names hold `search`, in any case. Members and the labels of statements
    follow their declaration's.

    Generated specs have thousands of symbols and rules, so those are cut off.
    """
    search = search.lower()
    room = {"symbols": _MOST_OF_A_KIND, "rule": _MOST_OF_A_KIND}
    for index, declaration in enumerate(source.parsed.declarations):
        keyword, rule = declaration.keyword, declaration.tree
        if keyword not in DECLARED_BY or room.get(keyword, 1) <= 0:
            continue
        if isinstance(rule, Rule) and (rule.label is None or search not in rule.label.lower()):
            continue
        for entry in _entries(source, index):
            if search in entry.name.lower():
                room[keyword] = room.get(keyword, 1) - (keyword in ("symbols", "rule"))
                yield entry
