"""Queries, answered by plain search of an explicit graph. Nothing here comes from `rprs`.

A graph is a dict from each node to its moves. Programs and systems of rules both become one.
"""

from collections import defaultdict, deque
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple


class Move(NamedTuple):
    target: object
    ops: tuple = ()
    label: str | None = None


@dataclass
class Query:
    """Prints as what follows `query name`, from the clauses on. Its sets print themselves."""

    kind: str
    """One of `worst`, `deepest` and `reach`."""
    start: object
    goal: object = None
    via: str | None = None
    measuring: tuple = ()
    given: dict = field(default_factory=dict)
    trading: tuple = ()
    against: tuple = ()

    def __str__(self):
        clauses = {
            "measuring": self.measuring,
            "given": [f"{counter} <= {limit}" for counter, limit in self.given.items()],
            "trading": self.trading,
            "against": self.against,
        }
        head = "".join(f" {word} {', '.join(parts)}" for word, parts in clauses.items() if parts)
        goal = "" if self.goal is None else f" {self.goal}"
        via = f" via {self.via}" if self.via else ""
        return f"{head}: {self.kind}{goal} from {self.start}{via}"

    def text(self, name="asked"):
        return f"query {name}{self}"

    def measured(self, counters):
        return self.trading or self.measuring or tuple(c for c in counters if c not in self.given)


@dataclass
class Answer:
    value: int | str
    """A number, `unbounded` or `impossible`; for a program with a run-time error, `blocked`."""
    front: list | None = None
    """For `trading`: the least pairs of limits, ascending in the first."""
    counters: dict | None = None
    """For `worst`: the value of each measured counter alone."""
    vacuous: bool = False
    """There is no start, or for `worst` no run that ends in the goal."""


def random_clauses(rng, kind, counters, labels=()):
    """Keyword arguments for `Query`. Pass `labels` only where a game is allowed."""

    def some(names):
        return tuple(rng.sample(list(names), min(len(names), rng.choice([1, 1, 2]))))

    clauses = {}
    if kind == "reach" and len(counters) > 1 and rng.random() < 0.3:
        clauses["trading"] = tuple(rng.sample(list(counters), 2))
    elif kind != "deepest" and rng.random() < 0.3:
        clauses["measuring"] = some(counters)
    if rng.random() < (0.35 if len(counters) > 1 else 0.12):
        clauses["given"] = {counter: rng.randint(0, 6) for counter in some(counters)}
    if kind == "reach" and labels and rng.random() < 0.45:
        clauses["against"] = some(labels)
    return clauses


def explore(starts, moves):
    """The graph of all that the starts reach, breadth first."""
    graph, pending = {}, deque(starts)
    while pending:
        if (node := pending.popleft()) not in graph:
            graph[node] = moves(node)
            pending.extend(move.target for move in graph[node])
    return graph


def predecessors(graph):
    before = defaultdict(list)
    for node, moves in graph.items():
        for move in moves:
            before[move.target].append(Move(node))
    return before


def components(graph):
    """For each node, a name of its strongly connected component, by Kosaraju's algorithm."""
    finished, seen, stack = [], set(), [(node, False) for node in graph]
    while stack:
        node, is_finished = stack.pop()
        if is_finished:
            finished.append(node)
        elif node not in seen:
            seen.add(node)
            stack += [(node, True), *((move.target, False) for move in graph[node])]
    before, names = predecessors(graph), {}
    for root in reversed(finished):
        pending = [root]
        while pending:
            if (node := pending.pop()) not in names:
                names[node] = root
                pending += [move.target for move in before[node]]
    return names


def follow(ops, counter, value):
    """One counter's value after the ops, and its highest on the way."""
    peak = value
    for kind, name, amount in ops:
        if name == counter:
            value = value + amount if kind == "inc" else 0
            peak = max(peak, value)
    return value, peak


def highest(graph, starts, counter):
    """The supremum of a counter over all runs, in a graph that the starts reach entirely.

    It is infinite just if a cycle raises the counter and never resets it.
    """
    keeping = {
        node: [move for move in moves if ("reset", counter) not in [op[:2] for op in move.ops]]
        for node, moves in graph.items()
    }
    names = components(keeping)
    for node, moves in keeping.items():
        for move in moves:
            if names[node] == names[move.target] and follow(move.ops, counter, 0)[0] > 0:
                return inf
    best, pending, result = dict.fromkeys(starts, 0), deque(starts), 0
    while pending:
        node = pending.popleft()
        for move in graph[node]:
            value, peak = follow(move.ops, counter, best[node])
            result = max(result, peak)
            if value > best.get(move.target, -1):
                best[move.target] = value
                pending.append(move.target)
    return result


def winning(graph, goal, against):
    """The nodes from which the controller forces the goal. With no `against`, those that reach it.

    A move may lead out of the graph, and then it loses.
    """

    def wins(node):
        own = [move.target in won for move in graph[node] if move.label not in against]
        hostile = [move.target in won for move in graph[node] if move.label in against]
        return all(hostile) and (any(own) if own else bool(hostile))

    before, won, pending = predecessors(graph), set(goal), list(goal)
    while pending:
        for move in before[pending.pop()]:
            if move.target not in won and wins(move.target):
                won.add(move.target)
                pending.append(move.target)
    return won


def restricted(graph, nodes):
    return {node: [move for move in graph[node] if move.target in nodes] for node in nodes}


def least(holds):
    """The least natural number with a property that holds of all large enough numbers."""
    low, high = 0, 0
    while not holds(high):
        low, high = high + 1, high + 1 + high // 3
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle + 1, high)
    return high


def verdict(value):
    return "unbounded" if value == inf else value


class Search:
    """One query on a finite graph. `goal` holds the nodes at which a run may end."""

    PASSED = "a limit is passed"

    def __init__(self, query, graph, starts, goal, counters, size):
        # Nodes are numbered only because numbers hash faster.
        number = {node: index for index, node in enumerate(graph)}
        self.graph = {
            number[node]: [Move(number[target], ops, label) for target, ops, label in moves]
            for node, moves in graph.items()
        }
        self.starts = [number[node] for node in starts]
        self.goal = {number[node] for node in goal}
        self.sizes = [size(node) for node in graph]
        self.query = query
        self.measured = query.measured(counters)

    def answer(self):
        return {"worst": self.worst, "deepest": self.deepest, "reach": self.reach}[
            self.query.kind
        ]()

    def within(self, limits, stop=()):
        """The graph on pairs of a node and the limited counters' values, and its starts."""

        def moves(pair):
            if pair == self.PASSED or pair[0] in stop:
                return []
            return [after(move, pair[1]) for move in self.graph[pair[0]]]

        def after(move, values):
            if move.ops:
                results = [follow(move.ops, c, v) for c, v in zip(limits, values, strict=True)]
                if any(peak > limits[c] for c, (_, peak) in zip(limits, results, strict=True)):
                    return Move(self.PASSED, move.ops, move.label)
                values = tuple(value for value, _ in results)
            return Move((move.target, values), move.ops, move.label)

        starts = [(node, (0,) * len(limits)) for node in self.starts]
        graph = explore(starts, moves)
        graph.pop(self.PASSED, None)
        return graph, starts

    def ends(self, graph):
        return [pair for pair in graph if pair[0] in self.goal]

    def worst(self):
        graph, starts = self.within(self.query.given)
        useful = winning(graph, self.ends(graph), against=())
        graph, starts = restricted(graph, useful), [pair for pair in starts if pair in useful]
        values = {counter: highest(graph, starts, counter) for counter in self.measured}
        return Answer(
            verdict(max(values.values(), default=0)),
            counters={counter: verdict(value) for counter, value in values.items()},
            vacuous=not starts,
        )

    def deepest(self):
        graph, starts = self.within(self.query.given)
        return Answer(max((self.sizes[node] for node, _ in graph), default=0), vacuous=not starts)

    def holds(self, limits):
        """Whether every start gets to the goal within these limits and the given ones."""
        given = self.query.given
        limits = given | {c: min(limit, given.get(c, inf)) for c, limit in limits.items()}
        graph, starts = self.within(limits, stop=self.goal)
        return winning(graph, self.ends(graph), self.query.against).issuperset(starts)

    def reach(self):
        """What can be forced in a finite graph takes boundedly many moves, so some limit serves."""
        front = self.front() if self.query.trading else None
        if not self.holds({}):
            return Answer("impossible", front)
        value = least(lambda limit: self.holds(dict.fromkeys(self.measured, limit)))
        return Answer(value, front, vacuous=not self.starts)

    def front(self):
        a, b = self.query.trading

        def corner(limits):
            first = least(lambda limit: self.holds(limits | {a: limit}))
            return [first, least(lambda limit: self.holds({a: first, b: limit}))]

        pairs, limits = [], {}
        while limits.get(b, 0) >= 0 and self.holds(limits):
            pairs.append(corner(limits))
            limits = {b: pairs[-1][1] - 1}
        return pairs
