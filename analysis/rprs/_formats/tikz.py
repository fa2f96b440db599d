"""A LaTeX document with one TikZ picture, on a page of the picture's size."""

from collections import Counter

from rprs._formats.machine import Machine
from rprs._syntax.tokens import spell

_ESCAPES = {ord(char): f"\\{char}" for char in "#$%&_{}"} | dict.fromkeys(range(32), "?")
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
_CENTIMETRES_PER_CHARACTER = 0.125
_LARGEST_SIDE = 450


def _positions(
    machine: Machine, pairs: dict[tuple[str, str], list[str]]
) -> dict[str, tuple[float, float]]:
    """Columns by distance from the start, every other one lowered so that long edges miss it."""
    successors: dict[str, list[str]] = {}
    for source, target in pairs:
        successors.setdefault(source, []).append(target)
    depth = dict.fromkeys(machine.initial, 0)
    queue = list(depth)
    for state in queue:
        for target in successors.get(state, ()):
            if target not in depth:
                depth[target] = depth[state] + 1
                queue.append(target)
    widest = max((len(line) for lines in pairs.values() for line in lines), default=0)
    tallest = max(map(len, pairs.values()), default=0)
    sizes = Counter(depth.values())
    across = min(3 + 1.5 * widest * _CENTIMETRES_PER_CHARACTER, _LARGEST_SIDE / (len(sizes) + 1))
    down = min(4 + 0.6 * tallest, _LARGEST_SIDE / (max(sizes.values(), default=0) + 1))
    filled: Counter[int] = Counter()
    positions = {}
    for state in machine.states:
        column = depth.get(state, 0)
        row = filled[column] - (sizes[column] - 1) / 2 + column % 2 * 0.3
        positions[state] = column * across, -row * down
        filled[column] += 1
    return positions


def write(machine: Machine) -> str:
    pairs = machine.parallel_edges()
    title = (
        f"{spell(machine.name)}({', '.join(map(spell, machine.parameters))}). {machine.description}"
    )
    picture = []
    for state, (x, y) in _positions(machine, pairs).items():
        style = (
            "state"
            + ", initial" * (state in machine.initial)
            + ", accepting" * (state in machine.final)
        )
        picture.append(
            rf"  \node[{style}] ({state}) at ({x:.1f}, {y:.1f}) {{$q_{{{state[1:]}}}$}};"
        )
    for (source, target), lines in pairs.items():
        label = r" \\ ".join(line.translate(_ESCAPES) for line in lines)
        shape, place = (
            ("loop above", "") if source == target else ("bend left=14", ", sloped, pos=0.42")
        )
        picture.append(
            rf"  \path ({source}) edge[{shape}] node[letters{place}] {{{label}}} ({target});"
        )
    picture.append(
        r"  \node[below=4mm, font=\small] at (current bounding box.south)"
        f" {{{title.translate(_ESCAPES)}}};"
    )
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
        r"\begin{tikzpicture}[->, >=Stealth, initial text=,",
        r"    letters/.style={font=\scriptsize, align=center, fill=white, inner sep=1pt}]",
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
