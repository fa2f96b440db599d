"""Reads the `.ci` files of `gcc -fcallgraph-info=su`: a graph in VCG for each unit.

A node with a shape is only declared in its unit. The title of a function that is static or weak
starts with the unit's own.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from rprs._formats.foreign import numbered_lines
from rprs._model.tasks import RefusalError
from rprs._syntax.limits import DIGITS

INDIRECT = "__indirect_call"
# GCC escapes nothing in these strings, so each ends only where the next key starts.
_GRAPH = re.compile(r'graph\s*:\s*\{\s*title\s*:\s*"(.*)"')
_NODE = re.compile(
    r'node\s*:\s*\{\s*title\s*:\s*"(?>(.*?)"\s+label\s*:\s*")(.*)"\s*+(shape\s*:\s*\w+\s*)?\}'
)
_EDGE = re.compile(
    r'edge\s*:\s*\{\s*sourcename\s*:\s*"(?>(.*?)"\s+targetname\s*:\s*")'
    r'(?>(.*?)"\s*+(?:label\s*:\s*"|(?=\})))(?:(.*)"\s*+)?\}'
)
_FRAME = re.compile(rf"\\n([0-9]{{1,{DIGITS}}}) bytes \((static|dynamic|dynamic,bounded)\)")


@dataclass(eq=False)
class Function:
    symbol: str
    is_local: bool
    place: str = ""
    """Where it is defined, as `file:line:column`."""
    size: int | None = None
    is_dynamic: bool = False
    """Whether its frame can grow past its size, with no bound that the compiler knows."""
    calls: dict[str, None] = field(default_factory=dict)
    """The titles of its callees."""


@dataclass
class Unit:
    title: str
    functions: dict[str, Function] = field(default_factory=dict)
    """Those that it defines, by their titles."""

    def symbol_of(self, title: str) -> tuple[str, bool]:
        """The linker's name, and whether it is this unit's own. `*` marks a name from `asm`."""
        symbol = title.removeprefix(f"{self.title}:")
        return symbol.removeprefix("*"), symbol != title


def _function(unit: Unit, title: str, label: str) -> Function:
    frame = _FRAME.search(label)
    if frame is None:
        raise RefusalError(
            f"`{unit.symbol_of(title)[0]}` has no size; compile with `-fcallgraph-info=su`"
        )
    place = label[: frame.start()].partition("\\n")[2]
    return Function(*unit.symbol_of(title), place, int(frame[1]), frame[2] == "dynamic")


def _read_entry(unit: Unit, line: str) -> None:
    if node := _NODE.fullmatch(line):
        if not node[3]:
            if node[1] in unit.functions:
                raise RefusalError(f"`{node[1]}` is defined twice")
            unit.functions[node[1]] = _function(unit, node[1], node[2])
    elif edge := _EDGE.fullmatch(line):
        if edge[1] not in unit.functions:
            raise RefusalError(f"the caller `{edge[1]}` is not defined above this edge")
        unit.functions[edge[1]].calls[edge[2]] = None
    else:
        raise RefusalError(f"expected a `node`, an `edge` or `}}`, found `{line[:40]}`")


def read(text: str) -> Iterator[Unit]:
    unit = None
    for number, written in numbered_lines(text):
        line = written.strip("\ufeff\x1a")
        try:
            if not line:
                continue
            if unit is None:
                if not (graph := _GRAPH.fullmatch(line)):
                    raise RefusalError(f'expected `graph: {{ title: "…"`, found `{line[:40]}`')
                unit = Unit(graph[1])
            elif line == "}":
                yield unit
                unit = None
            else:
                _read_entry(unit, line)
        except RefusalError as error:
            raise RefusalError(f"line {number}: {error}") from None
    if unit is not None:
        raise RefusalError("the graph has no closing `}`, so calls may be missing; compile again")
