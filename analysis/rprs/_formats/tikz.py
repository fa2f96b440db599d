"""A LaTeX document with one TikZ picture, on a page of the picture's size."""

from rprs._formats.layout import Layout, Point
from rprs._formats.machine import UNPRINTABLE, Machine
from rprs._syntax.tokens import spell

_ESCAPES = {ord(char): f"\\{char}" for char in "#$%&_{}"} | dict.fromkeys(UNPRINTABLE, "?")
_ESCAPES |= {
    ord("\\"): r"\textbackslash{}",
    ord("~"): r"\textasciitilde{}",
    ord("^"): r"\textasciicircum{}",
    ord("<"): r"\textless{}",
    ord(">"): r"\textgreater{}",
    ord("|"): r"\textbar{}",
    ord("`"): r"\textasciigrave{}",
    ord("-"): "-{}",
    ord("["): "{[}",
}
# TeX cannot hold a length of more than 16,383 points.
_LARGEST_COORDINATE = 7000


def write(machine: Machine, layout: Layout) -> str:
    parameters = ", ".join(map(spell, machine.parameters))
    title = f"{spell(machine.name)}({parameters}). {machine.description}"
    furthest = max((abs(part) for point in layout.states.values() for part in point), default=0)
    scale = min(1, _LARGEST_COORDINATE / (furthest + 1))

    def at(point: Point) -> str:
        return f"({point[0] * scale:.1f}, {point[1] * scale:.1f})"

    picture = []
    for state, point in layout.states.items():
        style = "state" + ", initial" * (state in machine.initial)
        style += ", accepting" * (state in machine.final)
        picture.append(rf"  \node[{style}] ({state}) at {at(point)} {{$q_{{{state[1:]}}}$}};")
    labels = []
    for pair, texts in machine.parallel_edges().items():
        (start, *rest), tip, middle = layout.edges[pair]
        pieces = zip(rest[::3], rest[1::3], rest[2::3], strict=True)
        curve = "".join(f" .. controls {at(a)} and {at(b)} .. {at(end)}" for a, b, end in pieces)
        picture.append(rf"  \draw {at(start)}{curve} -- {at(tip)};")
        label = r" \\ ".join(text.translate(_ESCAPES) for text in texts)
        labels.append(rf"  \node[letters] at {at(middle)} {{{label}}};")
    return document(picture + labels, title)


def escaped(text: str) -> str:
    return text.translate(_ESCAPES)


def document(drawn: list[str], title: str) -> str:
    caption = r"  \node[below=4mm, font=\small] at (current bounding box.south)"
    picture = [*drawn, f"{caption} {{{escaped(title)}}};"]
    exotic = sorted({ord(char) for line in picture for char in line if ord(char) > 0xFF})
    lines = [
        r"\documentclass{article}",
        r"\usepackage{tikz}",
        r"\usetikzlibrary{automata, arrows.meta}",
        r"\ifdefined\pdftexversion",
        r"  \usepackage[T1]{fontenc}",
        *(rf"  \DeclareUnicodeCharacter{{{code:04X}}}{{U+{code:04X}}}" for code in exotic),
        r"\fi",
        r"\ifdefined\pdfpagewidth\else\let\pdfpagewidth\pagewidth\let\pdfpageheight\pageheight\fi",
        r"\begin{document}",
        r"\setbox0=\hbox{%",
        r"\begin{tikzpicture}[x=1pt, y=1pt, ->, >=Stealth, initial text=,",
        r"    every state/.style={minimum size=36pt},",
        r"    letters/.style={font=\small, align=center, fill=white, inner sep=1pt}]",
        *picture,
        r"\end{tikzpicture}}",
        r"\pdfpagewidth=\dimexpr\wd0+2cm\relax",
        r"\pdfpageheight=\dimexpr\ht0+\dp0+2cm\relax",
        r"\hoffset=\dimexpr1cm-1in\relax",
        r"\voffset=\hoffset",
        r"\shipout\box0",
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"
