"""The stabilisation monoid of a B-automaton: matrices over antichains of counter actions.

A row lists, for each action, the bitset of the states that it reaches and no better action does.
Rows are interned, and the product of a row with a matrix is memoised.
"""

from collections.abc import Iterable, Iterator
from functools import cache, partial

from rprs._automata import graphs
from rprs._automata.counters import bautomata
from rprs._automata.counters.bautomata import BAutomaton, Moves
from rprs._automata.counters.profiles import actions
from rprs._automata.monoids.stabilisation import Monoid
from rprs._automata.words.dfa import Numbering
from rprs._automata.words.diagrams import Diagram, Workshop, leaves

_Row = tuple[tuple[int, int], ...]
_Matrix = tuple[int, ...]


def bits(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def up_to_boundedness(automaton: BAutomaton) -> BAutomaton:
    """A small automaton on actions that is bounded on the same sets.

    A run changes component only so often, so it may reset everything when it does, and within a
    component all the counters that no loop there increments.
    """
    weights = actions(automaton.weights.count)
    automaton = bautomata.trim(bautomata.adopt(automaton, weights))
    component = graphs.components(automaton.successors)
    growing = [0] * len(component)
    for state, row in enumerate(automaton.rows):
        for target, action in frozenset().union(*leaves(row)):
            if component[target] == component[state]:
                growing[component[state]] |= weights.increments(action)

    def simplify(home: int, moves: Moves) -> Moves:
        automaton.alphabet.meter.spend(len(moves))
        simpler = [
            (
                target,
                weights.resetting_all_but(action, growing[home])
                if component[target] == home
                else 0,
            )
            for target, action in moves
        ]
        return bautomata.cheapest_moves(simpler, weights)

    workshop = Workshop(automaton.alphabet)
    mappers = {home: workshop.mapper(partial(simplify, home)) for home in set(component)}
    rows = [mappers[component[state]](row) for state, row in enumerate(automaton.rows)]
    start = simplify(-1, automaton.initial)
    simpler = BAutomaton(automaton.alphabet, weights, start, automaton.final, rows)
    return bautomata.quotient(bautomata.without_idle_counters(simpler))


class Matrices(Monoid):
    """A prefix is the set of states reached; it is large if none of them is final."""

    def __init__(self, automaton: BAutomaton) -> None:
        super().__init__(automaton.alphabet)
        self._automaton = up_to_boundedness(automaton)
        self._actions = actions(self._automaton.weights.count)
        self._final = sum(1 << state for state in self._automaton.final)
        self._row: Numbering[_Row] = Numbering()
        self._row(())
        self._reach: list[int] = [0]
        self._row_products: dict[_Matrix, dict[int, int]] = {}
        self._is_within = cache(self._row_is_within)
        self._members = cache(lambda mask: tuple(bits(mask)))

    def _intern(self, targets: dict[int, int]) -> int:
        """The row for a bitset of targets per action."""
        row: list[tuple[int, int]] = []
        reach = 0
        for action in sorted(targets):
            mask = targets[action]
            reach |= mask
            for better, covered in row:
                if not better & ~action:
                    mask &= ~covered
            if mask:
                row.append((action, mask))
        number = self._row(tuple(row))
        if number == len(self._reach):
            self._reach.append(reach)
        return number

    def _row_of(self, moves: Iterable[tuple[int, int]]) -> int:
        targets: dict[int, int] = {}
        for target, action in moves:
            targets[action] = targets.get(action, 0) | 1 << target
        return self._intern(targets)

    def _start(self) -> int:
        return sum({1 << state for state, _ in self._automaton.initial})

    def _letters(self) -> Diagram:
        workshop = Workshop(self.alphabet)
        size = len(self._automaton.rows)
        as_row = workshop.mapper(self._row_of)

        def tagged(state: int, diagram: Diagram) -> Diagram:
            return workshop.mapper(lambda row: frozenset([(state, row)] if row else ()))(diagram)

        def matrix(rows: frozenset[tuple[int, int]]) -> int:
            self.spend(size // 8)
            by_state = dict(rows)
            return self.element(tuple([by_state.get(state, 0) for state in range(size)]))

        rows = [tagged(state, as_row(row)) for state, row in enumerate(self._automaton.rows)]
        return workshop.uniter(matrix)(frozenset(rows))

    def _row_times(self, row: int, matrix: _Matrix) -> int:
        rows, product = self._row.keys, self._actions.product
        targets: dict[int, int] = {}
        work = 4
        for action, mask in rows[row]:
            middle = self._members(mask)
            onward: dict[int, int] = {}
            for following in {matrix[state] for state in middle}:
                for then, reached in rows[following]:
                    onward[then] = onward.get(then, 0) | reached
            for then, reached in onward.items():
                both = product(action, then)
                targets[both] = targets.get(both, 0) | reached
            work += len(middle) // 2 + len(onward)
        self.spend(work)
        return self._intern(targets)

    def _product(self, first: _Matrix, second: _Matrix) -> _Matrix:
        self.spend(3 + len(first) // 8)
        known = self._row_products.setdefault(second, {0: 0})
        for row in set(first).difference(known):
            known[row] = self._row_times(row, second)
        return tuple([known[row] for row in first])

    def _stabilise(self, idempotent: _Matrix) -> _Matrix:
        """E·D·E, where D has those of E's loops that increment nothing."""
        diagonal = tuple(
            self._row_of(
                (state, action)
                for action, mask in self._row.keys[row]
                if mask >> state & 1 and not self._actions.increments(action)
            )
            for state, row in enumerate(idempotent)
        )
        return self._product(idempotent, self._product(diagonal, idempotent))

    def _row_is_within(self, smaller: int, bigger: int) -> bool:
        for action, mask in self._row.keys[smaller]:
            for better, covered in self._row.keys[bigger]:
                if not better & ~action:
                    mask &= ~covered
            if mask:
                return False
        return True

    def _is_harder(self, harder: _Matrix, easier: _Matrix) -> bool:
        return all(map(self._is_within, harder, easier))

    def _advance(self, prefix: int, element: _Matrix) -> int:
        reach = self._reach
        states = self._members(prefix)
        self.spend(2 + len(states) // 8)
        reached = 0
        for state in states:
            reached |= reach[element[state]]
        return reached

    def _is_harder_prefix(self, harder: int, easier: int) -> bool:
        return not harder & ~easier

    def _is_large(self, prefix: int) -> bool:
        return not prefix & self._final
