"""What the type checker knows of a value. The ends of a range are checked only at run time."""

from collections.abc import Sequence
from typing import NamedTuple

from rprs._model.expressions import Values


class Kind(NamedTuple):
    noun: str
    """How a message names it. Two enumerations differ in this."""
    item: "Kind | None" = None
    """For a list whose items are of one kind."""
    items: tuple["Kind", ...] = ()
    """For any other list, such as `[north, 3]`."""

    @property
    def is_list(self) -> bool:
        return self.noun == _LIST


class Type(NamedTuple):
    kind: Kind
    values: Values


_LIST = "a list"
NUMBER, TRUTH = Kind("a number"), Kind("a truth value")
NOTHING = Kind("nothing")
"""The kind of an empty list's items, which fits any other."""
BOOL = Type(TRUTH, (False, True))


def enumeration(name: str) -> Kind:
    return Kind(f"a member of `{name}`")


def common(kinds: Sequence[Kind]) -> Kind | None:
    """The kind that covers them all, if there is one."""
    distinct = list(dict.fromkeys(kind for kind in kinds if kind != NOTHING))
    if len(distinct) <= 1:
        return distinct[0] if distinct else NOTHING
    if not all(kind.is_list for kind in distinct):
        return None
    if all(kind.item for kind in distinct):
        item = common([kind.item for kind in distinct if kind.item])
        return item and Kind(_LIST, item)
    if len({len(kind.items) for kind in distinct}) > 1:
        return None
    columns = [common(column) for column in zip(*[kind.items for kind in distinct], strict=True)]
    return Kind(_LIST, None, tuple(filter(None, columns))) if all(columns) else None


def list_of(kinds: Sequence[Kind]) -> Kind:
    item = common(kinds)
    return Kind(_LIST, item) if item else Kind(_LIST, None, tuple(kinds))


def depth(kind: Kind) -> int:
    parts = {kind.item} if kind.item else set(kind.items)
    return 1 + max(map(depth, parts), default=0) if kind.is_list else 0
