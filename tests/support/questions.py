"""Clauses, games, `worst` and `deepest` on rules, by plain search; and seeded random cases.

The starts are finitely many words, and they must reach finitely many.
"""

import re
from dataclasses import dataclass, field

from tests.support import generators
from tests.support.reference import VIAS, System, regex_text
from tests.support.search import Move, Query, Search, explore, random_clauses

GOALS = ["()", "()", "()", "a", "b", "a?", "a*", "b.*", "aa.*", ".?", "b|aa", ".*b", "a?b?"]


@dataclass
class SizedSystem(System):
    sizes: dict = field(default_factory=dict)

    def __str__(self):
        sizes = [f"size {symbol} = {size}" for symbol, size in self.sizes.items()]
        return "\n".join([super().__str__(), *sizes])


class Words(tuple):
    """A finite set of words."""

    def __str__(self):
        return " | ".join(" ".join(word) or "eps" for word in self) or "empty"


@dataclass
class Pattern:
    """The words that match a regex."""

    regex: str

    def __str__(self):
        return regex_text(self.regex)

    def __contains__(self, word):
        return re.fullmatch(self.regex, word) is not None


def answer(system, query):
    """The `Answer` to a query from some `Words`, for a `System` or a `SizedSystem`."""
    edges, final = VIAS[query.via]
    sizes = getattr(system, "sizes", {})

    def moves(node):
        word, state = node
        return [
            Move((right + word[len(left) :], edges[state, label] if query.via else 0), ops, label)
            for label, left, right, ops in system.rules
            if word.startswith(left) and (not query.via or (state, label) in edges)
        ]

    def is_end(word, state):
        return state in final and (query.goal is None or word in query.goal)

    def size(node):
        return sum(sizes.get(symbol, 0 if sizes else 1) for symbol in node[0])

    starts = [(word, 0) for word in query.start]
    graph = explore(starts, moves)
    goal = [node for node in graph if is_end(*node)]
    return Search(query, graph, starts, goal, system.counters, size).answer()


def random_system(rng):
    """A system with the labels `p` and `q` in which every word reaches finitely many."""
    counters = rng.choice(["u", "uv", "uv", "uvw"])
    rules = generators.system(rng, finite=True, counters=counters).rules
    # Several ways to use a symbol up make goals reachable, and give fronts more than one point.
    for left, right in rng.sample([("a", ""), ("b", ""), ("b", ""), ("b", "a"), ("b", "aa")], 3):
        paid = ("inc", rng.choice(counters), rng.randint(1, 3))
        ops = [paid, *generators.ops(rng, counters, most=1)]
        rules.append((rng.choice("pq-"), left, right, ops))
    sized = rng.sample("ab", rng.choice([0, 1, 2, 2]))
    return SizedSystem("ab", counters, rules, {symbol: rng.randint(0, 9) for symbol in sized})


def random_query(rng, system):
    kind = rng.choice(["worst", "worst", "worst", "reach", "reach", "reach", "reach", "deepest"])
    count = rng.choice([1, 1, 2, 3])
    start = Words(sorted({generators.word(rng, system.symbols, 1, 4) for _ in range(count)}))
    if rng.random() < 0.04:
        start = rng.choice([Words(), Words([""]), Words(["", *start])])
    has_goal = kind == "reach" or (kind == "worst" and rng.random() < 0.7)
    goal = Pattern(rng.choice(GOALS)) if has_goal else None
    has_via = kind != "deepest" and rng.random() < (0.4 if kind == "worst" else 0.15)
    via = rng.choice([each for each in VIAS if each]) if has_via else None
    labels = [] if via else sorted({rule[0] for rule in system.rules} - {"-"})
    return Query(kind, start, goal, via, **random_clauses(rng, kind, system.counters, labels))
