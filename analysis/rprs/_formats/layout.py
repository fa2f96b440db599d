"""Where a machine's states, edges and labels go, in points."""

import json
import math
from typing import NamedTuple

from rprs._automata.meter import Meter
from rprs._formats import dot, graphviz
from rprs._formats.machine import Machine

Point = tuple[float, float]
# Graphviz takes minutes for a few hundred labelled edges.
_MOST_EDGES_FOR_GRAPHVIZ = 150
_POINTS_PER_CHARACTER = 4


class Curve(NamedTuple):
    points: list[Point]
    """A Bézier spline: the start, then three points for each piece."""
    tip: Point
    label: Point


class Layout(NamedTuple):
    states: dict[str, Point]
    edges: dict[tuple[str, str], Curve]


def lay_out(machine: Machine, meter: Meter) -> Layout:
    """By Graphviz where it is installed, and otherwise on a circle."""
    pairs = machine.parallel_edges()
    if graphviz.find() and len(pairs) <= _MOST_EDGES_FOR_GRAPHVIZ:
        return _by_graphviz(machine, meter)
    widest = max((len(line) for lines in pairs.values() for line in lines), default=0)
    count = len(machine.states)
    radius = max(count, 4) * (40 + widest * _POINTS_PER_CHARACTER) / math.pi
    places = {
        state: -radius * complex(math.cos(angle), -math.sin(angle))
        for index, state in enumerate(machine.states)
        for angle in [2 * math.pi * index / count]
    }
    edges = {pair: _curve(places[pair[0]], places[pair[1]]) for pair in pairs}
    return Layout({state: (at.real, at.imag) for state, at in places.items()}, edges)


def _curve(source: complex, target: complex) -> Curve:
    if source == target:
        out = source / abs(source)
        left, right = out * (0.9 + 0.44j), out * (0.9 - 0.44j)
        points = [source + 18 * left, source + 55 * left, source + 55 * right, source + 24 * right]
        points += [source + 18 * right, source + 80 * out]
    else:
        way = target - source
        bend, step = 0.06j * way, way / abs(way)
        points = [source + 18 * step, source + way / 3 + bend, target - way / 3 + bend]
        points += [target - 24 * step, target - 18 * step, source + 0.36 * way + 0.7 * bend]
    *spline, tip, label = [(point.real, point.imag) for point in points]
    return Curve(spline, tip, label)


def _point(text: str) -> Point:
    x, y = text.split(",")[-2:]
    return float(x), float(y)


def _by_graphviz(machine: Machine, meter: Meter) -> Layout:
    graph = json.loads(graphviz.render(dot.write(machine), "json0", meter))
    names = [node["name"] for node in graph.get("objects", ())]
    states = {node["name"]: _point(node["pos"]) for node in graph.get("objects", ())}
    edges = {}
    for edge in graph.get("edges", ()):
        if "lp" in edge:
            tip, *spline = map(_point, edge["pos"].split())
            edges[names[edge["tail"]], names[edge["head"]]] = Curve(spline, tip, _point(edge["lp"]))
    return Layout({state: states[state] for state in machine.states}, edges)
