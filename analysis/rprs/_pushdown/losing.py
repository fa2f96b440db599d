"""One play of a lost game, in which the environment keeps the controller from the goal.

From a lost position, either the environment has a move to another lost one, or each of the
controller's moves leads to one. So the play goes on until nothing can move, a counter passes its
limit, or it is back at a head that it has not popped, with the same values and the same context.
"""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from rprs._pushdown.games import Activation, Game
from rprs._pushdown.graph import POP

_MOST_MOVES = 100_000


class Position(NamedTuple):
    activation: Activation
    head: int
    values: tuple[int, ...]
    below: Any
    """The caller's position and the edge of its call, or None."""
    height: int


class Play(NamedTuple):
    edges: list[int]
    ending: Literal["stuck", "circles", "endless", "limit"]
    detail: int = 0
    """How many edges come before the circle, or the counter that passes its limit."""


def _after(game: Game, position: Position, edge: int) -> Position | int:
    """The next position, or the counter that passes its limit on the way."""
    graph, values = game.arena.problem.graph, dict(zip(game.limits, position.values, strict=True))
    for kind, counter, amount in game.arena.problem.ops[edge]:
        if counter in values:
            values[counter] = values[counter] + amount if kind == "inc" else 0
            if values[counter] > game.limits[counter]:
                return counter
    activation, _, _, below, height = position
    target, now = graph.targets[edge], tuple(values.values())
    if target == POP:
        caller, call = below
        return Position(
            caller.activation, graph.resume(call, graph.belows[edge]), now, caller.below, height - 1
        )
    if not graph.is_call(edge):
        return Position(activation, target, now, below, height)
    callee = game.callee(activation, edge)[0]
    game.solve()
    return Position(callee, target, now, (position, edge), height + 1)


def _losing_moves(game: Game, position: Position) -> Iterator[tuple[int, Position | int]]:
    """The environment's first."""
    edges = game.arena.problem.graph.edges[position.head]
    for edge in sorted(edges, key=lambda edge: not game.arena.hostile[edge]):
        following = _after(game, position, edge)
        if isinstance(following, int):
            yield edge, following
            continue
        held = game.pack(dict(zip(game.limits, following.values, strict=True)))
        if not any(
            game.fits(held + each.vector)
            for each in following.activation.needs.get(following.head, ())
        ):
            yield edge, following


def losing_play(game: Game, only_start: bool = False) -> Play:
    """For a solved game that is lost. With `only_start`, it ends once a losing start is built."""
    graph = game.arena.problem.graph
    position = Position(game.first, 0, (0,) * len(game.limits), None, 0)
    edges: list[int] = []
    seen: dict[tuple[object, ...], int] = {}
    levels: list[list[tuple[object, ...]]] = []
    while len(edges) < _MOST_MOVES or graph.is_building(position.head):
        graph.meter.spend(20)
        if only_start and not graph.is_building(position.head):
            break
        for key in levels.pop() if len(levels) > position.height + 1 else ():
            del seen[key]
        levels += [[] for _ in range(position.height + 1 - len(levels))]
        if (key := position[:3]) in seen:
            return Play(edges, "circles", seen[key])
        seen[key] = len(edges)
        levels[-1].append(key)
        edge, following = next(_losing_moves(game, position), (POP, position))
        if edge == POP:
            return Play(edges, "stuck")
        edges.append(edge)
        if isinstance(following, int):
            return Play(edges, "limit", following)
        position = following
    return Play(edges, "endless")
