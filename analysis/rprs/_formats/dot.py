"""Graphviz's DOT, and SVG through its `dot` program."""

from rprs._formats.graphviz import render
from rprs._formats.machine import UNPRINTABLE, Machine
from rprs._syntax.tokens import spell

__all__ = ["render", "write"]

# Graphviz reads backslash escapes and HTML entities in a label, and XML has no control characters.
_ESCAPES = {ord("\\"): "\\\\", ord('"'): '\\"', ord("&"): "&amp;"}
_ESCAPES |= dict.fromkeys(UNPRINTABLE, "?")
# Its scanner refuses a string much longer than 16,000 bytes, but joins several with `+`.
_PIECE = 2000


def _quoted(lines: list[str]) -> str:
    pieces: list[str] = []
    for index, line in enumerate(lines):
        for start in range(0, len(line), _PIECE):
            piece = "\\n" * (index > 0 and start == 0) + line[start : start + _PIECE].translate(
                _ESCAPES
            )
            if pieces and len(pieces[-1]) + len(piece) < _PIECE:
                pieces[-1] += piece
            else:
                pieces.append(piece)
    return " + ".join(f'"{piece}"' for piece in pieces)


def write(machine: Machine) -> str:
    title = f"{spell(machine.name)}({', '.join(map(spell, machine.parameters))})"
    lines = [
        "digraph transducer {",
        f"  graph [rankdir=LR, fontname=Helvetica, label={_quoted([title, machine.description])}];",
        "  node [shape=circle, fontname=Helvetica];",
        "  edge [fontname=Helvetica, fontsize=11];",
    ]
    final = set(machine.final)
    lines += [f"  {state}{' [shape=doublecircle]' * (state in final)};" for state in machine.states]
    for state in machine.initial:
        lines += [f"  start_{state} [shape=point];", f"  start_{state} -> {state};"]
    for (source, target), labels in machine.parallel_edges().items():
        lines.append(f"  {source} -> {target} [label={_quoted(labels)}];")
    return "\n".join([*lines, "}\n"])
