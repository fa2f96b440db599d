"""Functions of a column of symbols, as reduced multi-way decision diagrams.

A column has one symbol, or padding, on each track. As in MONA, an automaton keeps one diagram for
each state, so a track that it ignores costs nothing, and `any` is one branch for any alphabet.
A diagram is a `Branch` or a leaf, which is any other hashable value except None.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import count
from typing import Any

from rprs._automata.meter import Meter

PAD = -1
NOTHING: frozenset[Any] = frozenset()
_SMALL_ALPHABET = 8

Diagram = Any
Column = tuple[tuple[int, int], ...]
"""Pairs of a track and a symbol. The tracks that it leaves out are padded."""
Word = tuple[int, ...]


class Branch:
    """Tests one track. Tracks increase along a path, and some symbol takes the default."""

    __slots__ = ("cases", "default", "track")

    def __init__(self, track: int, cases: dict[int, Diagram], default: Diagram) -> None:
        self.track = track
        self.cases = cases
        self.default = default


class Alphabet:
    """The symbols `range(size)`, and the meter that work on automata over them is charged to."""

    def __init__(self, size: int, meter: Meter) -> None:
        self.size = size
        self.meter = meter


class Workshop:
    """Builds diagrams. Equal ones from one workshop are the same object."""

    def __init__(self, alphabet: Alphabet) -> None:
        self._size = alphabet.size
        self._spend = alphabet.meter.spend
        self._table: dict[object, Branch] = {}

    def branch(self, track: int, cases: dict[int, Diagram], default: Diagram) -> Diagram:
        """The branch may keep `cases`, which must not change afterwards."""
        self._spend(len(cases) + 4)
        # The default is canonical: it depends only on which symbols share a child.
        usual = default
        if self._size <= _SMALL_ALPHABET:
            usual = cases.get(PAD, default)
        elif 2 * len(cases) > self._size:
            children = Counter([cases.get(symbol, default) for symbol in range(PAD, self._size)])
            usual = max(children, key=children.__getitem__)
        if usual is not default and usual != default:
            cases = {symbol: cases.get(symbol, default) for symbol in range(PAD, self._size)}
        if usual in cases.values():
            cases = {symbol: child for symbol, child in cases.items() if child != usual}
        if not cases:
            return usual
        key = (track, usual, frozenset(cases.items()))
        found = self._table.get(key)
        if found is None:
            found = self._table[key] = Branch(track, cases, usual)
        return found

    def all_padding(self, tracks: Collection[int], then: Diagram, otherwise: Diagram) -> Diagram:
        """`then` on the columns that have padding on each of these tracks."""
        row = then
        for track in sorted(tracks, reverse=True):
            row = self.branch(track, {PAD: row}, otherwise)
        return row

    def mapper(self, change: Callable[[Any], Any]) -> Callable[[Diagram], Diagram]:
        """Applies `change` to the leaves of diagrams, once to each."""
        memo: dict[Diagram, Diagram] = {}

        def visit(diagram: Diagram) -> Diagram:
            result = memo.get(diagram)
            if result is None:
                if type(diagram) is Branch:
                    cases = {symbol: visit(child) for symbol, child in diagram.cases.items()}
                    result = self.branch(diagram.track, cases, visit(diagram.default))
                else:
                    result = change(diagram)
                memo[diagram] = result
            return result

        return visit

    def combiner(
        self, join: Callable[[Any, Any], Any], absorbing: tuple[Any, Any] = (None, None)
    ) -> Callable[[Diagram, Diagram], Diagram]:
        """Joins the leaves of two diagrams.

        `absorbing` names a leaf of each side for which `join` gives one and the same result.
        """
        memo: dict[tuple[Diagram, Diagram], Diagram] = {}
        left_zero, right_zero = absorbing

        def visit(left: Diagram, right: Diagram) -> Diagram:
            result = memo.get((left, right))
            if result is not None:
                return result
            left_tests, right_tests = type(left) is Branch, type(right) is Branch
            if not left_tests and not right_tests:
                result = join(left, right)
            elif left == left_zero:
                result = visit(left, right.default)
            elif right == right_zero:
                result = visit(left.default, right)
            elif not right_tests or (left_tests and left.track < right.track):
                cases = {symbol: visit(child, right) for symbol, child in left.cases.items()}
                result = self.branch(left.track, cases, visit(left.default, right))
            elif not left_tests or right.track < left.track:
                cases = {symbol: visit(left, child) for symbol, child in right.cases.items()}
                result = self.branch(right.track, cases, visit(left, right.default))
            else:
                ours, theirs, our, their = left.cases, right.cases, left.default, right.default
                if our == left_zero:
                    symbols = ours
                elif their == right_zero:
                    symbols = theirs
                else:
                    symbols = ours | theirs
                cases = {s: visit(ours.get(s, our), theirs.get(s, their)) for s in symbols}
                # A default that no symbol takes must not reach `join`, which may create states.
                full = len(cases) > self._size
                result = self.branch(left.track, cases, cases[PAD] if full else visit(our, their))
            memo[left, right] = result
            return result

        return visit

    def uniter(
        self, finish: Callable[[frozenset[Any]], Any] = frozenset, hidden: Collection[int] = ()
    ) -> Callable[[frozenset[Diagram]], Diagram]:
        """Unites diagrams whose leaves are sets, over all symbols on the `hidden` tracks too."""
        memo: dict[frozenset[Diagram], Diagram] = {}

        def visit(group: frozenset[Diagram]) -> Diagram:
            result = memo.get(group)
            if result is not None:
                return result
            self._spend(len(group) + 1)
            branches = [diagram for diagram in group if type(diagram) is Branch]
            if not branches:
                result = memo[group] = finish(NOTHING.union(*group))
                return result
            track = min([branch.track for branch in branches])
            top = [branch for branch in branches if branch.track == track]
            rest = group.difference(top)
            dense = [branch for branch in top if branch.default]
            others = rest.union([branch.default for branch in dense])
            if track in hidden:
                result = visit(others.union(*[branch.cases.values() for branch in top]))
            else:
                children: dict[int, list[Diagram]] = {}
                for branch in top:
                    for symbol, child in branch.cases.items():
                        children.setdefault(symbol, []).append(child)
                for branch in dense:
                    for symbol in children.keys() - branch.cases.keys():
                        children[symbol].append(branch.default)
                cases = {symbol: visit(rest.union(children[symbol])) for symbol in sorted(children)}
                full = len(cases) > self._size
                result = self.branch(track, cases, cases[PAD] if full else visit(others))
            memo[group] = result
            return result

        return visit

    def padded_outside(self, diagram: Diagram, tracks: Collection[int]) -> Diagram:
        """The diagram for the columns that pad all other tracks."""
        memo: dict[Branch, Diagram] = {}

        def visit(node: Diagram) -> Diagram:
            while type(node) is Branch and node.track not in tracks:
                node = node.cases.get(PAD, node.default)
            if type(node) is not Branch:
                return node
            if node not in memo:
                cases = {symbol: visit(child) for symbol, child in node.cases.items()}
                memo[node] = self.branch(node.track, cases, visit(node.default))
            return memo[node]

        return visit(diagram)

    def equal_on(
        self,
        first: int,
        second: int,
        same: Diagram,
        different: Diagram,
        only: Iterable[int] | None = None,
    ) -> Diagram:
        """With `only`, other symbols count as different even from themselves."""
        low, high = sorted((first, second))
        symbols = range(PAD, self._size) if only is None else only
        return self.branch(
            low, {s: self.branch(high, {s: same}, different) for s in symbols}, different
        )


def on_track(diagram: Diagram, track: int) -> Diagram:
    """Move a diagram that tests a single track."""
    return Branch(track, diagram.cases, diagram.default) if type(diagram) is Branch else diagram


def follow(diagram: Diagram, symbols: Mapping[int, int]) -> Any:
    """The leaf for a column."""
    while type(diagram) is Branch:
        diagram = diagram.cases.get(symbols.get(diagram.track, PAD), diagram.default)
    return diagram


def leaves(diagram: Diagram) -> set[Any]:
    found = set()
    layer = {diagram}
    while layer:
        branches = [node for node in layer if type(node) is Branch]
        found |= layer.difference(branches)
        layer = {branch.default for branch in branches}
        layer.update(*[branch.cases.values() for branch in branches])
    return found


def columns(diagram: Diagram) -> dict[Any, Column]:
    """For each leaf, the first of the columns that lead to it with the fewest symbols."""
    memo: dict[Branch, dict[Any, Column]] = {}

    def visit(node: Branch) -> dict[Any, Column]:
        spare = next(symbol for symbol in count(PAD) if symbol not in node.cases)
        first_symbols: dict[Diagram, int] = {}
        for symbol in sorted([spare, *node.cases]):
            first_symbols.setdefault(node.cases.get(symbol, node.default), symbol)
        best: dict[Any, Column] = {}
        for child, symbol in first_symbols.items():
            head = () if symbol == PAD else ((node.track, symbol),)
            below = (memo.get(child) or visit(child)) if type(child) is Branch else {child: ()}
            for leaf, tail in below.items():
                if leaf not in best or len(head) + len(tail) < len(best[leaf]):
                    best[leaf] = head + tail
        memo[node] = best
        return best

    return visit(diagram) if type(diagram) is Branch else {diagram: ()}


def columns_of(words: Mapping[int, Word]) -> list[Column]:
    """Words on their tracks, aligned on the right."""
    length = max(map(len, words.values()), default=0)
    return [
        tuple(
            [(track, word[place]) for track, word in sorted(words.items()) if -place <= len(word)]
        )
        for place in range(-length, 0)
    ]


def word_on(track: int, path: Iterable[Column]) -> Word:
    return tuple(symbol for column in path for where, symbol in column if where == track)
