"""A whole run as a straight-line grammar, which can be read at any step however long it is.

A *part* is one move, or two parts in a row. A run of 2^60 steps needs only some hundreds of them,
and every question here takes time in proportion to their number.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple, cast

from rprs._model.expressions import Value

HIDDEN = -1
"""The site of a move that only finishes the step before it. It can only shrink the stack."""
TALLEST_STACK = 1_000_000

Bindings = tuple[tuple[str, Value], ...]


class Frame(NamedTuple):
    procedure: str
    site: int
    locals: Bindings


class Globals(NamedTuple):
    values: Bindings


class Snapshot(NamedTuple):
    """A configuration of a program. The frames are top first, and none once the entry is done."""

    globals: Bindings
    frames: tuple[Frame, ...]


Meaning = str | Globals | Frame | None
"""Of a symbol: its name, or a piece of a snapshot. None marks that the entry has returned."""


def snapshot_of(meanings: Sequence[Meaning]) -> Snapshot | None:
    """None for a word of a system of rules."""
    if not meanings or not isinstance(meanings[0], Globals):
        return None
    return Snapshot(meanings[0].values, tuple(m for m in meanings if isinstance(m, Frame)))


def names_of(meanings: Sequence[Meaning]) -> tuple[str, ...]:
    """The symbols, or the procedures on the call stack."""
    if meanings and isinstance(meanings[0], str):
        return cast(tuple[str, ...], tuple(meanings))
    return tuple(
        m if isinstance(m, str) else m.procedure for m in meanings if isinstance(m, str | Frame)
    )


class Move(NamedTuple):
    site: int
    """The number of a rule, or in a program, of a statement."""
    popped: int
    pushed: tuple[int, ...]
    ops: tuple[tuple[str, int, int], ...]

    @property
    def counts(self) -> bool:
        """Whether it raises or resets a counter."""
        return any(amount > 0 for _, _, amount in self.ops)


class Moment(NamedTuple):
    """The state after a step."""

    move: Move | None
    """None at the moment from which the reading starts."""
    stack: tuple[Meaning, ...]
    values: tuple[int, ...]
    peaks: tuple[int, ...]
    """The highest values during the step."""


class TooTallError(Exception):
    """A stack is too tall to write out."""


_Effect = tuple[bool, int, int, int]
"""On one counter: whether it is reset, the most that it gains before that, its highest value
after that, and what it gains since the last reset or the start."""
_Shift = tuple[int, list[int]]
"""How many symbols are popped, and what is then pushed, top last."""


def _in_a_row(first: _Effect, second: _Effect) -> _Effect:
    resets, rise, top, gain = first
    also, more, higher, later = second
    if resets:
        return True, rise, max(top, gain + more, higher), later if also else gain + later
    return also, max(rise, gain + more), higher, later if also else gain + later


def _effect_of(move: Move, counter: int) -> _Effect:
    effect: _Effect = False, 0, 0, 0
    for kind, which, amount in move.ops:
        if which == counter:
            own = (False, max(amount, 0), 0, amount) if kind == "inc" else (True, 0, 0, 0)
            effect = _in_a_row(effect, own)
    return effect


class Recording:
    """Part p ≥ 0 is `halves[p]`, whose own parts come earlier, and part -1 - m is `moves[m]`.

    So a list with an entry for each pair and then for the moves in reverse is indexed by any part.
    """

    def __init__(
        self,
        start: tuple[int, ...],
        initial: tuple[int, ...],
        meanings: dict[int, Meaning],
        moves: list[Move],
        halves: list[tuple[int, int]],
        root: int | None,
    ) -> None:
        self.start = start
        self.initial = initial
        """The counters' first values. A run for `deepest` has the stack's size as its last."""
        self.meanings = meanings
        self.moves = moves
        self.halves = halves
        self.root = root
        self._effects: dict[int, list[_Effect]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        # A plain tuple pickles several times faster than a named one.
        moves = list(map(tuple, self.moves))
        return _unpickled, (self.start, self.initial, self.meanings, moves, self.halves, self.root)

    def _table(self, of_moves: list[Any], join: Any) -> list[Any]:
        table = [None] * len(self.halves) + of_moves[::-1]
        for part, (first, second) in enumerate(self.halves):
            table[part] = join(table[first], table[second])
        return table

    @cached_property
    def _lengths(self) -> list[int]:
        return self._table([int(move.site != HIDDEN) for move in self.moves], int.__add__)

    def _effects_on(self, counter: int) -> list[_Effect]:
        if counter not in self._effects:
            by_ops = {move.ops: move for move in self.moves}
            effects = {ops: _effect_of(move, counter) for ops, move in by_ops.items()}
            self._effects[counter] = self._table([effects[m.ops] for m in self.moves], _in_a_row)
        return self._effects[counter]

    @property
    def length(self) -> int:
        return 0 if self.root is None else self._lengths[self.root]

    def peak(self, counter: int) -> int:
        _, rise, top, _ = (
            (False, 0, 0, 0) if self.root is None else self._effects_on(counter)[self.root]
        )
        return max(self.initial[counter] + rise, top)

    def first_above(self, counter: int, limit: int) -> int | None:
        """The number of the first step, from 1, that takes a counter past a limit; 0 is the
        start.
        """
        value, part, step = self.initial[counter], self.root, 1
        if value > limit or part is None or self.peak(counter) <= limit:
            return 0 if value > limit else None
        effects = self._effects_on(counter)
        while part >= 0:
            part, second = self.halves[part]
            resets, rise, top, gain = effects[part]
            if max(value + rise, top) <= limit:
                value = gain if resets else value + gain
                step, part = step + self._lengths[part], second
        return step

    def parts(self, first: int, last: int) -> list[int]:
        """The parts that make up the steps after the `first` up to the `last`."""
        found, lengths = [], self._lengths
        pending = [] if self.root is None else [(self.root, 0)]
        while pending:
            part, before = pending.pop()
            after = before + lengths[part]
            # A hidden move belongs to the step that is counted when it comes.
            if after <= first or before > last or (before == last and part < 0 and after > before):
                continue
            if after <= last and (before > first or part < 0 or not first):
                found.append(part)
            else:
                left, right = self.halves[part]
                pending += (right, before + lengths[left]), (left, before)
        return found

    @cached_property
    def shared(self) -> list[int]:
        """The pairs that stand in more than one place, each after its own parts."""
        uses = Counter(part for pair in self.halves for part in pair)
        return sorted(part for part, count in uses.items() if count > 1 and part >= 0)

    def walk(self, parts: Sequence[int], whole: Any = ()) -> Iterator[int]:
        """The moves of some parts in their order, but for the pairs in `whole`, which stay so."""
        pending = list(reversed(parts))
        while pending:
            part = pending.pop()
            if part < 0 or part in whole:
                yield part
            else:
                pending += reversed(self.halves[part])

    def _shift(self, parts: Sequence[int], known: dict[int, _Shift | None]) -> _Shift | None:
        """None if the stack gets too tall."""
        popped, stack = 0, list[int]()
        for part in self.walk(parts, known):
            move = self.moves[-1 - part] if part < 0 else None
            shift = (move.popped, move.pushed[::-1]) if move else known[part]
            if shift is None or len(stack) > TALLEST_STACK:
                return None
            popped += max(0, shift[0] - len(stack))
            stack[max(0, len(stack) - shift[0]) :] = shift[1]
        return popped, stack

    @cached_property
    def _shifts(self) -> dict[int, _Shift | None]:
        known: dict[int, _Shift | None] = {}
        for part in self.shared:
            known[part] = self._shift([part], known)
        return known

    def stack_after(self, step: int) -> tuple[int, ...]:
        shift = self._shift(self.parts(0, step), self._shifts) if step else (0, [])
        if shift is None:
            raise TooTallError
        return (*reversed(shift[1]), *self.start[shift[0] :])

    def values_after(self, step: int) -> tuple[int, ...]:
        values = list(self.initial)
        for part in self.parts(0, step) if step else ():
            for counter, value in enumerate(values):
                resets, _, _, gain = self._effects_on(counter)[part]
                values[counter] = gain if resets else value + gain
        return tuple(values)

    def moments(self, first: int, last: int) -> Iterator[Moment]:
        """The state after the `first` step, and then each step up to the `last`."""
        stack = [self.meanings[symbol] for symbol in reversed(self.stack_after(first))]
        values = list(self.values_after(first))
        move, peaks = None, tuple(values)
        whole = [self.root] if self.root is not None else []
        count = first
        for part in self.walk(self.parts(first, last) if first else whole):
            following = self.moves[-1 - part]
            if following.site != HIDDEN:
                if count == last:
                    break
                yield Moment(move, tuple(stack[::-1]), tuple(values), peaks)
                move, count, highest = following, count + 1, list(values)
                for kind, counter, amount in move.ops:
                    values[counter] = values[counter] + amount if kind == "inc" else 0
                    highest[counter] = max(highest[counter], values[counter])
                peaks = tuple(highest)
            stack[len(stack) - following.popped :] = [
                self.meanings[s] for s in following.pushed[::-1]
            ]
        yield Moment(move, tuple(stack[::-1]), tuple(values), peaks)

    def uses(self, first: int, last: int) -> Counter[Move]:
        """How often each move is made in the steps after the `first` up to the `last`."""
        counts = [0] * (len(self.halves) + len(self.moves))
        for part in self.parts(first, last):
            counts[part] += 1
        for part in reversed(range(len(self.halves))):
            if count := counts[part]:
                left, right = self.halves[part]
                counts[left] += count
                counts[right] += count
        found: Counter[Move] = Counter()
        for move, count in zip(self.moves, reversed(counts), strict=False):
            if count and move.site != HIDDEN:
                found[Move(move.site, 0, (), move.ops)] += count
        return found

    def last_reset(self, counter: int, before: int) -> int:
        """The number of the last step before this one that resets a counter, or 0."""
        effects, step = self._effects_on(counter), before - 1
        pending = self.parts(0, step)
        while pending:
            part = pending.pop()
            if not effects[part][0]:
                step -= self._lengths[part]
            elif part < 0:
                return step
            else:
                pending += self.halves[part]
        return 0

    def climb(self, counter: int, step: int, is_first: bool = False) -> dict[int, tuple[int, int]]:
        """How a counter comes to its highest value in a step, since it was last at 0 by a reset.

        For each site on the way: what it adds, and how often it is passed. With `is_first`, this
        is the value before the step's own first reset, even if a later one is higher.
        """
        (last,) = self.uses(step - 1, step)
        _, rise, top, _ = _effect_of(last, counter)
        reset = self.last_reset(counter, step)
        found: dict[int, tuple[int, int]] = {}
        uses = self.uses(reset, step - 1) + (self.uses(reset - 1, reset) if reset else Counter())
        for move, count in uses.items():
            gain, times = found.get(move.site, (0, 0))
            found[move.site] = gain + count * _effect_of(move, counter)[3], times + count
        if not is_first and top > rise + sum(gain for gain, _ in found.values()):
            return {last.site: (top, 1)}
        gain, times = found.get(last.site, (0, 0))
        return found | {last.site: (gain + rise, times + 1)}


def _unpickled(start: Any, initial: Any, meanings: Any, moves: Any, *tree: Any) -> Recording:
    return Recording(start, initial, meanings, list(map(Move._make, moves)), *tree)
