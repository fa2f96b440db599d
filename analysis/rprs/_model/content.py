"""Values that are compared by a digest of their content."""

from collections.abc import Iterator
from hashlib import blake2b
from typing import Any

from rprs._syntax.records import Record


def digest_of(text: str) -> str:
    return blake2b(text.encode("utf-8", "surrogatepass"), digest_size=16).hexdigest()


class Content(Record):
    """An immutable node. Hashing and comparing take constant time, however deep or shared it is.

    The fields of a subclass must have faithful `repr`s.
    """

    def __post_init__(self) -> None:
        vars(self)["_digest"] = digest_of(repr((type(self).__name__, *vars(self).values())))

    @property
    def digest(self) -> str:
        digest: str = vars(self)["_digest"]
        return digest

    def __repr__(self) -> str:
        return f"<{self.digest}>"

    def __hash__(self) -> int:
        return hash(self.digest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Content) and self.digest == other.digest


def _children(value: Any) -> Iterator[Any]:
    if isinstance(value, tuple):
        return iter(value)
    return iter(vars(value).values() if hasattr(value, "__dataclass_fields__") else ())


def bottom_up(root: object) -> list[Content]:
    """The nodes in and below a value, each once, and each after its children."""
    order = []
    seen = set()
    stack = [(root, _children(root))]
    while stack:
        value, children = stack[-1]
        for child in children:
            if not isinstance(child, str | int | None) and id(child) not in seen:
                seen.add(id(child))
                stack.append((child, _children(child)))
                break
        else:
            stack.pop()
            if isinstance(value, Content):
                order.append(value)
    return order
