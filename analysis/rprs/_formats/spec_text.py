"""Writes `.rprs` text."""

from collections.abc import Iterable, Iterator

from rprs._formats.machine import Machine, letter_text, ops_text
from rprs._syntax.tokens import spell

_WIDTH = 96


def name_lines(keyword: str, names: Iterable[str]) -> Iterator[str]:
    line = keyword
    for name in map(spell, names):
        if line != keyword and len(line) + len(name) >= _WIDTH:
            yield line
            line = keyword
        line += f" {name}"
    if line != keyword:
        yield line


def relation_lines(machine: Machine) -> Iterator[str]:
    parameters = ", ".join(map(spell, machine.parameters))
    yield f"relation {spell(machine.name)}({parameters}){' left' * machine.left} {{"
    # A relation without an initial state draws a warning, so an empty one gets a lone state.
    yield from name_lines("  initial", machine.initial or ["nowhere"])
    yield from name_lines("  final", machine.final)
    for source, target, cells, ops in machine.edges:
        yield f"  {spell(source)} -> {spell(target)} on {letter_text(cells)}{ops_text(ops)}"
    yield "}"


def write(machine: Machine, comment: str | None = None) -> str:
    lines = [
        f"# {comment or machine.description}",
        *name_lines("symbols", machine.symbols),
        *name_lines("counters", machine.counters),
        "",
        *relation_lines(machine),
    ]
    return "\n".join(lines) + "\n"
