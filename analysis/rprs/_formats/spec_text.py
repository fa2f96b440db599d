"""Writes `.rprs` text."""

from collections.abc import Iterable, Iterator
from functools import cache

from rprs._formats.machine import Machine, letter_text, ops_text
from rprs._syntax.tokens import spell

_WIDTH = 96


def comment_lines(text: str) -> list[str]:
    """No character of the text can end the comment."""
    from textwrap import wrap

    plain = "".join(char if char.isprintable() else "?" for char in text)
    lines = wrap(plain, _WIDTH, break_long_words=False, break_on_hyphens=False)
    return [f"# {line}" for line in lines]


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
    state, effect = cache(spell), cache(ops_text)
    for source, target, cells, ops in machine.edges:
        yield f"  {state(source)} -> {state(target)} on {letter_text(cells)}{effect(ops)}"
    yield "}"


def lines_of(machine: Machine) -> Iterator[str]:
    yield f"# {machine.description}"
    yield from name_lines("symbols", machine.symbols)
    yield from name_lines("counters", machine.counters)
    yield ""
    yield from relation_lines(machine)


def write(machine: Machine) -> str:
    return "\n".join(lines_of(machine)) + "\n"
