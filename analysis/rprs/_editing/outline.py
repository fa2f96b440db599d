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
    declaration: int

    @property
    def title(self) -> str:
        """The name, made visible if it is all blanks."""
        return self.name if self.name.strip() else f"`{self.name}`"

    @property
    def extent(self) -> Place:
        """Its whole declaration, unless that is a list of names."""
        is_listed = self.kind in ("symbol", "counter")
        return self.place if is_listed else self.place.source.extent(self.declaration)


def outline(source: Source, search: str = "") -> Iterator[Entry]:
    """The entries whose names hold `search`, in any case.

    Generated specs have thousands of symbols and rules, so those are cut off.
    """
    search = search.lower()
    room = {"symbols": _MOST_OF_A_KIND, "rule": _MOST_OF_A_KIND}
    for index, declaration in enumerate(source.parsed.declarations):
        keyword, rule = declaration.keyword, declaration.tree
        if room.get(keyword, 1) <= 0 or (
            isinstance(rule, Rule) and search not in (rule.label or "").lower()
        ):
            continue
        if keyword in DECLARED_BY and not (isinstance(rule, Rule) and rule.label is None):
            for use in source.uses_in(index):
                space, name, _, _, declares, _ = use.occurrence
                if declares and space not in LOCAL_SPACES and search in name.lower():
                    room[keyword] = room.get(keyword, 1) - (keyword in ("symbols", "rule"))
                    yield Entry(name, DECLARED_BY[keyword], use.place, index)
