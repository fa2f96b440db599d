"""The picture of a model as DOT, and through Graphviz as SVG and TikZ."""

import html
import json
from collections.abc import Collection, Sequence

from rprs._automata.meter import Meter
from rprs._formats import graphviz, tikz
from rprs._formats.machine import UNPRINTABLE
from rprs._model.picture import DrawModel, Line, Picture
from rprs._model.tasks import Exported

_COLOURS = {"name": "000000", "inc": "b35900", "reset": "1a7f37", "note": "6e6e6e"}
_GUILTY = "d1242f"
_STYLES = {"move": "solid", "later": "dashed", "matches": "dotted"}
_LONGEST_TEXT = 80


def _short(text: str) -> str:
    text = text.translate(dict.fromkeys(UNPRINTABLE, "?"))
    return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"


def _label(lines: Sequence[Line]) -> str:
    """Each line becomes one `text` of the SVG."""
    texts = (html.escape(_short(line.text)).replace("\\", "\\\\") for line in lines)
    rows = "".join(
        f'<tr><td><font color="#{_COLOURS[line.kind]}">{text}</font></td></tr>'
        for line, text in zip(lines, texts, strict=True)
    )
    return f'<<table border="0" cellspacing="0" cellpadding="2">{rows}</table>>' if rows else '""'


def _is_guilty(picture: Picture, sites: Collection[int]) -> bool:
    return not picture.guilty.isdisjoint(sites)


def _caption(picture: Picture) -> str:
    total = len(picture.nodes) + picture.left_out
    return f"A part of the model: {len(picture.nodes)} of {total:,} nodes." * bool(picture.left_out)


def write_dot(picture: Picture) -> str:
    """Node i has the id `ni`, and edge i the id `ei`."""

    def marked(sites: Collection[int]) -> str:
        return f', color="#{_GUILTY}", penwidth=2, class=guilty' * _is_guilty(picture, sites)

    lines = [
        "digraph model {",
        f'  graph [fontname=Helvetica, nodesep=0.4, pad=0.2, label="{_caption(picture)}"];',
        "  node [shape=box, style=rounded, fontname=Helvetica, fontsize=13, margin=0.1];",
        "  edge [fontname=Helvetica, fontsize=11, arrowsize=0.8];",
    ]
    lines += [
        f"  n{i} [id=n{i}, label={_label(own)}{', peripheries=2' * is_start}{marked(sites)}];"
        for i, (own, is_start, sites) in enumerate(picture.nodes)
    ]
    lines += [
        f"  n{a} -> n{b} [id=e{i}, label={_label(own)}, style={_STYLES[kind]}{marked(sites)}];"
        for i, (a, b, own, kind, sites) in enumerate(picture.edges)
    ]
    return "\n".join([*lines, "}\n"])


def _write_tikz(picture: Picture, meter: Meter) -> str:
    graph = json.loads(graphviz.render(write_dot(picture), "json0", meter))
    placed = {each["id"]: each for each in graph.get("objects", []) + graph.get("edges", [])}

    def at(text: str) -> str:
        return f"({', '.join(text.split(',')[-2:])})"

    def words(lines: Sequence[Line]) -> str:
        texts = (rf"\textcolor{{{e.kind}}}{{{tikz.escaped(_short(e.text))}}}" for e in lines)
        return r" \\ ".join(texts)

    def style(sites: Collection[int]) -> str:
        return ", draw=guilty, very thick" * _is_guilty(picture, sites)

    colours = [*_COLOURS.items(), ("guilty", _GUILTY)]
    drawn = [rf"  \definecolor{{{name}}}{{HTML}}{{{code.upper()}}}" for name, code in colours]
    for number, (lines, is_start, sites) in enumerate(picture.nodes):
        own = placed[f"n{number}"]
        size = f"minimum width={own['width']}in, minimum height={own['height']}in"
        options = f"draw, rounded corners, align=center, {size}{', double' * is_start}"
        drawn.append(rf"  \node[{options}{style(sites)}] at {at(own['pos'])} {{{words(lines)}}};")
    for number, (_, _, lines, kind, sites) in enumerate(picture.edges):
        own = placed[f"e{number}"]
        tip, start, *rest = map(at, own["pos"].split())
        pieces = zip(rest[::3], rest[1::3], rest[2::3], strict=True)
        curve = "".join(f" .. controls {a} and {b} .. {end}" for a, b, end in pieces)
        drawn.append(rf"  \draw[{_STYLES[kind]}{style(sites)}] {start}{curve} -- {tip};")
        if lines:
            drawn.append(rf"  \node[letters] at {at(own['lp'])} {{{words(lines)}}};")
    return tikz.document(drawn, _caption(picture))


def draw(task: DrawModel, meter: Meter) -> Exported:
    picture = task.picture
    text = _write_tikz(picture, meter) if task.format == "tikz" else write_dot(picture)
    text = graphviz.render(text, "svg", meter) if task.format == "svg" else text
    return Exported(text, len(picture.nodes), len(picture.edges))
