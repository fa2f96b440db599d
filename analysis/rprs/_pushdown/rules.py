"""Prefix replacement rules as a pushdown system.

The control state holds the top few symbols: it goes on reading for as long as a longer left side
could still match. The head at which it stops therefore has every rule of its configuration, which
a game needs.

Each symbol on the stack carries a *mark*: the states of the goal's automaton from which the stack
below it is accepted. So a head alone tells whether its configuration is in the goal.
"""

from collections.abc import Iterator, Sequence
from functools import cache, reduce

from rprs._automata.words.dfa import Numbering
from rprs._automata.words.diagrams import Word
from rprs._automata.words.languages import Language
from rprs._pushdown.graph import BUILDING, Built, Move, Pushdown
from rprs._pushdown.starts import Starts
from rprs._saturation.systems import NumberedRule

_END = -1
"""The symbol under every stack."""


class RuleIndex:
    """The left sides as a trie, whose inner nodes are the control states. Node 0 is the root."""

    def __init__(self, rules: Sequence[NumberedRule]) -> None:
        self.rules = rules
        self.deeper: dict[tuple[int, int], int] = {}
        self.parents: list[tuple[int, int]] = [(0, _END)]
        self.matching: dict[tuple[int, int], list[int]] = {}
        for number, rule in enumerate(rules):
            node = 0
            for symbol in rule.left[:-1]:
                key, node = (
                    (node, symbol),
                    self.deeper.setdefault((node, symbol), len(self.parents)),
                )
                if node == len(self.parents):
                    self.parents.append(key)
            self.matching.setdefault((node, rule.left[-1]), []).append(number)

    def held(self, node: int) -> Word:
        """The symbols in a control state."""
        word = []
        while node:
            node, symbol = self.parents[node]
            word.append(symbol)
        return tuple(word[::-1])


class RuleHeads:
    """A symbol of the pushdown system is a *cell*: a marked symbol, on top of another cell or none.

    Cells of several symbols keep each move to two, however long a right side is.
    """

    def __init__(self, index: RuleIndex, starts: Starts, goal: Language | None) -> None:
        self._index = index
        self._starts = starts
        self._goal = goal
        self._cell: Numbering[tuple[int, int, int | None]] = Numbering()
        self._mark: Numbering[frozenset[int]] = Numbering()
        colours = goal.automaton.colours if goal else ()
        self._mark(frozenset(state for state, accepts in enumerate(colours) if accepts))
        self._mark_above = cache(self._compute_mark)
        self.pushdown = Pushdown(None, self._moves)

    def _compute_mark(self, symbol: int, below: int) -> int:
        goal, accepted = self._goal, self._mark.keys[below]
        if goal is None or symbol == _END:
            return below
        states = range(len(goal.automaton.rows))
        goal.alphabet.meter.spend(len(states))
        return self._mark(frozenset([s for s in states if goal.step(s, symbol) in accepted]))

    def is_goal(self, state: int, cell: int) -> bool:
        symbol, mark, rest = self._cell.keys[cell]
        if self._goal is None or rest is not None or (state, symbol) in self._index.deeper:
            return False
        reached = reduce(self._goal.step, self._index.held(state), 0)
        return reached in self._mark.keys[self._mark_above(symbol, mark)]

    def word(self, state: int, cell: int) -> Word:
        """The symbols that a head stands for."""
        word = list(self._index.held(state))
        rest: int | None = cell
        while rest is not None:
            symbol, _, rest = self._cell.keys[rest]
            word += [symbol] * (symbol != _END)
        return tuple(word)

    def _moves(self, state: int | str, cell: int | tuple[int, int] | None) -> Iterator[Move]:
        if not (isinstance(state, int) and isinstance(cell, int)):
            assert not isinstance(cell, int)
            yield from self._building(cell)
            return
        index, (symbol, mark, rest) = self._index, self._cell.keys[cell]
        if rest is not None:
            yield None, state, (self._cell((symbol, mark, None)), rest)
        elif (state, symbol) in index.deeper:
            yield None, index.deeper[state, symbol], ()
        else:
            key: tuple[int, int] | None = state, symbol
            kept: Word = ()
            while key:
                for number in index.matching.get(key, ()):
                    yield number, *self._replacing(index.rules[number].right + kept, mark)
                kept = (key[1], *kept)
                key = index.parents[key[0]] if key[0] else None

    def _replacing(self, word: Word, mark: int) -> tuple[int, tuple[int, ...]]:
        state = read = 0
        while read < len(word) and (state, word[read]) in self._index.deeper:
            state, read = self._index.deeper[state, word[read]], read + 1
        rest = None
        for symbol in word[:read:-1]:
            rest, mark = self._cell((symbol, mark, rest)), self._mark_above(symbol, mark)
        top = [self._cell((word[read], mark, None))] if read < len(word) else []
        return state, (*top, *([] if rest is None else [rest]))

    def _building(self, place: tuple[int, int] | None) -> Iterator[Move]:
        if place is None:
            yield Built(()), BUILDING, ((0, 0), self._cell((_END, 0, None)))
            return
        node, mark = place
        for word in self._starts.ends[node]:
            yield Built(word), *self._replacing(word, mark)
        for word, onward in self._starts.pushes[node]:
            above = self._mark_above(word[0], mark) if word else mark
            yield (
                Built(word),
                BUILDING,
                ((onward, above), *[self._cell((s, mark, None)) for s in word]),
            )
