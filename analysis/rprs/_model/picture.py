"""A model as a graph to draw."""

from dataclasses import dataclass
from typing import NamedTuple

PICTURE_FORMATS = ("dot", "svg", "tikz")


class Line(NamedTuple):
    text: str
    kind: str = "name"
    """`name`, `inc`, `reset` or `note`."""
    site: int | None = None


class Node(NamedTuple):
    lines: tuple[Line, ...]
    is_start: bool = False
    sites: frozenset[int] = frozenset()


class Edge(NamedTuple):
    source: int
    target: int
    lines: tuple[Line, ...] = ()
    kind: str = "move"
    """Or `later`, to what a rule leaves below the top; or `matches`, to a head that may apply."""
    sites: frozenset[int] = frozenset()


class Picture(NamedTuple):
    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]
    left_out: int = 0
    """How many nodes the whole model has beyond these."""
    guilty: frozenset[int] = frozenset()


@dataclass(frozen=True)
class DrawModel:
    """Answered by an `Exported`."""

    picture: Picture
    format: str
    """`dot`, `svg` or `tikz`."""
