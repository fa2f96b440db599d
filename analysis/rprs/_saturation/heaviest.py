"""The heaviest derivation of a grammar with weights that are not negative.

In one strongly connected component of productive symbols, either some cycle gains, and the weight
is unbounded, or all symbols weigh the same. So one pass over the components decides, in linear
time.
"""

from collections.abc import Callable, Hashable, Sequence
from typing import Generic, NamedTuple, TypeVar

from rprs._automata import graphs
from rprs._automata.meter import Meter
from rprs._automata.words.dfa import Numbering

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")

Production = tuple[int, Sequence[K], Callable[..., V]]
"""A weight, the symbols of the body, and how to build a value from theirs."""


class Pump(NamedTuple, Generic[V]):
    """The root's value is `outside(around(…around(inside)))`, heavier with every `around`."""

    outside: Callable[[V], V]
    around: Callable[[V], V]
    inside: V


_Use = tuple[int, int, int]
"""A symbol, one of its productions, and a place in that one's body."""


class Heaviest(Generic[K, V]):
    """Every symbol that `productions_of` mentions must derive something."""

    def __init__(
        self, root: K, productions_of: Callable[[K], list[Production[K, V]]], meter: Meter
    ) -> None:
        number: Numbering[K] = Numbering()
        number(root)
        self._productions: list[list[tuple[int, list[int], Callable[..., V]]]] = []
        for symbol in number.keys:
            own = [(w, [number(s) for s in body], make) for w, body, make in productions_of(symbol)]
            meter.spend(3 * len(own))
            self._productions.append(own)
        successors = [[s for _, body, _ in own for s in body] for own in self._productions]
        self._component = graphs.components(successors)
        self._weights = [0] * len(successors)
        self._choices: dict[int, int] = {}
        self._values: dict[int, V] = {}
        self._gaining: _Use | None = None
        self._heaviest_exit = 0
        members: dict[int, list[int]] = {}
        for symbol_number, component in enumerate(self._component):
            members.setdefault(component, []).append(symbol_number)
        for component in sorted(members, reverse=True):
            meter.spend(len(members[component]))
            self._weigh(members[component], component)

    @property
    def weight(self) -> int | None:
        """None if it is unbounded."""
        return None if self._gaining else self._weights[0]

    def _weigh(self, members: list[int], home: int) -> None:
        component, weights = self._component, self._weights
        best, best_exit = -1, (members[0], 0)
        cyclic = []
        for symbol in members:
            for index, (weight, body, _) in enumerate(self._productions[symbol]):
                inner = 0
                for other in body:
                    if component[other] == home:
                        inner += 1
                    else:
                        weight += weights[other]
                if inner:
                    cyclic.append((symbol, index, weight, inner))
                elif weight > best:
                    best, best_exit = weight, (symbol, index)
        for symbol in members:
            weights[symbol] = best
        self._choices[best_exit[0]] = best_exit[1]
        if cyclic:
            self._choose_within(members, home, best_exit[0])
        for symbol, index, weight, inner in cyclic:
            if self._gaining is None and (weight > 0 or (inner > 1 and best > 0)):
                body = self._productions[symbol][index][1]
                place = next(i for i, other in enumerate(body) if component[other] == home)
                self._gaining, self._heaviest_exit = (symbol, index, place), best_exit[0]

    def _choose_within(self, members: list[int], home: int, heaviest: int) -> None:
        """Give each member a derivation that ends, through the heaviest exit where it can."""
        users: dict[int, list[tuple[int, int, set[int]]]] = {}
        exits = []
        for symbol in members:
            for index, (_, body, _) in enumerate(self._productions[symbol]):
                missing = {other for other in body if self._component[other] == home}
                for other in missing:
                    users.setdefault(other, []).append((symbol, index, missing))
                if not missing:
                    exits.append((symbol, index))
        for seed, choice in [(heaviest, self._choices.pop(heaviest)), *exits]:
            ready = [(seed, choice)]
            for symbol, index in ready:
                if symbol not in self._choices:
                    self._choices[symbol] = index
                    for user, production, missing in users.get(symbol, ()):
                        missing.discard(symbol)
                        if not missing:
                            ready.append((user, production))

    def value(self, symbol: int = 0) -> V:
        """The value of a heaviest derivation, or of some derivation if there is no heaviest."""
        pending = [symbol]
        while pending:
            top = pending[-1]
            _, body, make = self._productions[top][self._choices[top]]
            missing = [other for other in body if other not in self._values]
            pending += missing
            if not missing:
                self._values[pending.pop()] = make(*[self._values[other] for other in body])
        return self._values[symbol]

    def _path(self, source: int, target: int) -> list[_Use]:
        reached: dict[int, _Use | None] = {source: None}
        queue = [source]
        for symbol in queue:
            if target in reached:
                break
            for index, (_, body, _) in enumerate(self._productions[symbol]):
                for place, other in enumerate(body):
                    if other not in reached:
                        reached[other] = symbol, index, place
                        queue.append(other)
        path = []
        while use := reached[target]:
            path.append(use)
            target = use[0]
        return path[::-1]

    def _context(self, path: list[_Use]) -> Callable[[V], V]:
        def fill(value: V) -> V:
            for symbol, index, place in reversed(path):
                _, body, make = self._productions[symbol][index]
                value = make(*[value if i == place else self.value(s) for i, s in enumerate(body)])
            return value

        return fill

    def pump(self) -> Pump[V]:
        assert self._gaining is not None
        symbol, index, place = self._gaining
        _, body, make = self._productions[symbol][index]
        # The gain may lie in a neighbour of the same component, which must then weigh something.
        heavy = self.value(self._heaviest_exit)
        parts = [
            self._context(self._path(other, self._heaviest_exit))(heavy)
            if self._component[other] == self._component[symbol]
            else self.value(other)
            for other in body
        ]
        back = self._context(self._path(body[place], symbol))

        def around(value: V) -> V:
            return make(*parts[:place], back(value), *parts[place + 1 :])

        return Pump(self._context(self._path(0, symbol)), around, self.value(symbol))
