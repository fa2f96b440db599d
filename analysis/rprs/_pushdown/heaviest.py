"""The heaviest derivations of a grammar whose weights are not negative.

In one strongly connected component of productive symbols, either some cycle gains, and the weight
is unbounded, or all symbols weigh the same. So one pass of Tarjan's algorithm decides, in time
linear in the productions. They are asked for as they are needed, and only the best one is kept.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from rprs._automata.meter import Meter
from rprs._saturation.saturation import Trace
from rprs._saturation.traces import in_a_row, repeated

EMPTY = -1
"""A symbol that derives the empty run, and weighs nothing."""
Production = tuple[int, Any, int, Any, int]
"""A weight, and the body: a piece of a run, a symbol, another piece and another symbol."""
_SYMBOLS = (2, 4)
_Use = tuple[Production, int]


class Pump(NamedTuple):
    """A derivation that gets heavier with each round."""

    before: Trace
    down: Trace
    inside: Trace
    up: Trace
    after: Trace

    def rounds(self, n: int) -> Trace:
        down, up = repeated(self.down, n), repeated(self.up, n)
        return in_a_row(self.before, down, self.inside, up, self.after)


class Heaviest:
    """Every symbol that `productions_of` mentions must derive something.

    `spell` turns a piece into its trace, which spares making the traces that are never shown.
    """

    def __init__(
        self,
        productions_of: Callable[[int], list[Production]],
        spell: Callable[[Any], Trace],
        meter: Meter,
    ) -> None:
        self._productions_of = productions_of
        self._spell = spell
        self._meter = meter
        self._weights: dict[int, int] = {EMPTY: 0}
        self._endless: set[int] = set()
        self._choices: dict[int, Production] = {}
        self._traces: dict[int, Trace] = {EMPTY: None}
        self._gaining: tuple[int, Production, int, set[int]] | None = None
        """A symbol, its production that gains, the heaviest member of its component, and that."""

    def weight(self, root: int) -> int | None:
        """None if it is unbounded."""
        if root not in self._weights:
            self._search(root)
        return None if root in self._endless else self._weights[root]

    def _search(self, root: int) -> None:
        weights = self._weights
        order: dict[int, int] = {}
        waiting: list[tuple[int, list[Production]]] = []
        path: list[tuple[int, Iterator[int]]] = []
        lows: list[int] = []

        def enter(symbol: int) -> None:
            own = self._productions_of(symbol)
            self._meter.spend(3 + len(own))
            order[symbol] = len(waiting)
            lows.append(len(waiting))
            waiting.append((symbol, own))
            path.append((symbol, iter([p[2] for p in own] + [p[4] for p in own if p[4] >= 0])))

        enter(root)
        while path:
            symbol, following = path[-1]
            for other in following:
                if other not in weights:
                    place = order.get(other)
                    if place is None:
                        enter(other)
                        break
                    if place < lows[-1]:
                        lows[-1] = place
            else:
                path.pop()
                low = lows.pop()
                if low == order[symbol]:
                    self._weigh(waiting[low:])
                    del waiting[low:]
                elif low < lows[-1]:
                    lows[-1] = low

    def _weigh(self, members: list[tuple[int, list[Production]]]) -> None:
        weights, endless = self._weights, self._endless
        best, heaviest, choice = -1, EMPTY, members[0][1][0]
        gaining = forking = None
        is_cyclic = False
        for symbol, productions in members:
            for production in productions:
                weight, _, first, _, second = production
                left, right = weights.get(first), weights.get(second)
                if left is not None and right is not None:
                    if weight + left + right > best:
                        best, heaviest, choice = weight + left + right, symbol, production
                    continue
                is_cyclic = True
                if weight or left or right:
                    gaining = gaining or (symbol, production)
                elif left is right:
                    forking = forking or (symbol, production)
        gaining = gaining or (forking if best else None)
        home = {symbol for symbol, _ in members}
        if gaining or (
            endless and any(p[2] in endless or p[4] in endless for _, own in members for p in own)
        ):
            endless |= home
        if is_cyclic:
            self._choose_within(members, heaviest, choice)
        else:
            self._choices[heaviest] = choice
        weights.update(dict.fromkeys(home, best))
        if gaining and self._gaining is None:
            self._gaining = *gaining, heaviest, home

    def _choose_within(
        self, members: list[tuple[int, list[Production]]], heaviest: int, choice: Production
    ) -> None:
        """Give each member a derivation that ends, through the heaviest exit where it can."""
        choices, outside = self._choices, self._weights
        users: dict[int, list[tuple[int, Production]]] = {}
        exits = []
        for symbol, productions in members:
            for production in productions:
                use, first, second = (symbol, production), production[2], production[4]
                if first not in outside:
                    users.setdefault(first, []).append(use)
                if second not in outside:
                    users.setdefault(second, []).append(use)
                elif first in outside:
                    exits.append(use)
        for seed in [(heaviest, choice), *exits]:
            ready = [] if seed[0] in choices else [seed[0]]
            choices.setdefault(*seed)
            for done in ready:
                for user, production in users.get(done, ()):
                    if user not in choices and all(
                        [production[i] in choices or production[i] == EMPTY for i in _SYMBOLS]
                    ):
                        choices[user] = production
                        ready.append(user)

    def trace(self, symbol: int) -> Trace:
        """A heaviest derivation, or some derivation if there is no heaviest."""
        known, pending = self._traces, [symbol]
        while pending:
            self._meter.spend(2)
            if pending[-1] in known:
                pending.pop()
                continue
            _, before, first, between, second = self._choices[pending[-1]]
            if first in known and second in known:
                pieces = self._spell(before), known[first], self._spell(between), known[second]
                known[pending.pop()] = in_a_row(*pieces)
            else:
                pending += first, second
        return known[symbol]

    def _path(self, source: int, target: int, within: set[int]) -> list[_Use]:
        reached: dict[int, tuple[int, _Use] | None] = {source: None}
        queue = [source]
        for symbol in queue:
            if target in reached:
                break
            productions = self._productions_of(symbol)
            self._meter.spend(3 + len(productions))
            for production in productions:
                for place in _SYMBOLS:
                    if (other := production[place]) in within and other not in reached:
                        reached[other] = symbol, (production, place)
                        queue.append(other)
        path = []
        while step := reached[target]:
            target = step[0]
            path.append(step[1])
        return path[::-1]

    def _around(self, path: list[_Use], trace_of: Callable[[int], Trace]) -> tuple[Trace, Trace]:
        """What a path derives to the left and to the right of its last symbol."""
        left = right = None
        for (_, before, first, between, second), place in path:
            left = in_a_row(left, self._spell(before))
            if place == _SYMBOLS[0]:
                right = in_a_row(self._spell(between), trace_of(second), right)
            else:
                left = in_a_row(left, trace_of(first), self._spell(between))
        return left, right

    def pump(self, root: int) -> Pump:
        """For the first symbol that was asked for, if its weight is unbounded."""
        assert self._gaining is not None
        symbol, production, heaviest, home = self._gaining

        def heavy(other: int) -> Trace:
            """The gain may lie in a neighbour of the same component, which must weigh something."""
            if other not in home:
                return self.trace(other)
            left, right = self._around(self._path(other, heaviest, home), self.trace)
            return in_a_row(left, self.trace(heaviest), right)

        place = next(place for place in _SYMBOLS if production[place] in home)
        left, right = self._around([(production, place)], heavy)
        inner = self._around(self._path(production[place], symbol, home), self.trace)
        before, after = self._around(self._path(root, symbol, self._endless), self.trace)
        return Pump(
            before, in_a_row(left, inner[0]), self.trace(symbol), in_a_row(inner[1], right), after
        )
