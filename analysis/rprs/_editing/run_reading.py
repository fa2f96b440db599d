"""Searches and charts a recorded run without listing its steps.

*Position* p is the configuration after p steps, which is just before step p + 1.
"""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import NamedTuple

from rprs._model.recording import HIDDEN, Move, Recording

_PARTS_SEARCHED = 100_000
_NOWHERE = 1 << 4096
Values = tuple[int, ...]


class Found(NamedTuple):
    position: int
    is_hit: bool
    """If not, the search gave up here, and nothing that it has passed is a hit."""


class Reader(Recording):
    def __init__(self, run: Recording) -> None:
        super().__init__(run.start, run.initial, run.meanings, run.moves, run.halves, run.root)

    def bits(self, of_moves: list[int]) -> list[int]:
        """For each part, the union of its moves' bits."""
        return self._table(of_moves, int.__or__)

    @cached_property
    def heights(self) -> list[tuple[int, int]]:
        """For each part: by how much the stack grows, and its least growth just before a step."""
        return self._table(
            [(len(m.pushed) - m.popped, _NOWHERE * (m.site == HIDDEN)) for m in self.moves],
            lambda first, second: (first[0] + second[0], min(first[1], first[0] + second[1])),
        )

    def height_at(self, position: int) -> int:
        parts = self.parts(0, position) if position else []
        return len(self.start) + sum(self.heights[part][0] for part in parts)

    @cached_property
    def heads(self) -> dict[int, tuple[int, ...]]:
        """In a program, by a move's part: the globals and the frame from which it is made.

        A move that follows a return is in the middle of its statement, and is left out.
        """
        parts = range(-1, -1 - len(self.moves), -1)
        ends = self._table([(part, part) for part in parts], lambda a, b: (a[0], b[1]))
        found = {} if self.root is None else {ends[self.root][0]: self.start[:2]}
        for first, second in self.halves:
            if len(pushed := self.moves[-1 - ends[first][1]].pushed) > 1:
                found[ends[second][0]] = pushed[:2]
        return found

    def step(self, number: int) -> Move | None:
        """Counted from 1."""
        if not 1 <= number <= self.length:
            return None
        moves = (self.moves[-1 - part] for part in self.walk(self.parts(number - 1, number)))
        return next(move for move in moves if move.site != HIDDEN)

    def span(self, part: int, counter: int, value: int) -> tuple[int, int]:
        """A counter that enters a part with a value stays within these two."""
        resets, rise, top, _ = self._effects_on(counter)[part]
        return 0 if resets or counter in self._falling else value, max(value + rise, top)

    @cached_property
    def _falling(self) -> set[int]:
        return {counter for move in self.moves for _, counter, by in move.ops if by < 0}

    def _after(self, part: int, counter: int, value: int) -> int:
        resets, _, _, gain = self._effects_on(counter)[part]
        return gain if resets else value + gain

    def find(
        self,
        positions: range,
        may_hit: Callable[[int, Values, int], bool],
        key: Callable[[Values, int], Hashable],
    ) -> Found | None:
        """The first hit among some positions before the last, which may count down.

        `may_hit` gets a part with the counters and the stack's height before it. It is exact on a
        move, and may err towards true on a pair. It reads no more of the two than `key` keeps.
        """
        if self.root is None or not positions:
            return None
        (low, high), lengths = sorted((positions[0], positions[-1])), self._lengths
        pending = [(self.root, 0, self.initial, len(self.start))]
        searched: set[Hashable] = set()
        patience = _PARTS_SEARCHED + 2 * len(self.halves)
        while pending:
            part, first, values, height = pending.pop()
            last = first + lengths[part] - 1
            if last < max(first, low) or first > high:
                continue
            if low <= first and last <= high:
                if (patience := patience - 1) < 0:
                    return Found(first if positions.step > 0 else last, False)
                if (own := (part, key(values, height))) in searched:
                    continue
                searched.add(own)
            if not may_hit(part, values, height):
                continue
            if part < 0:
                return Found(first, True)
            left, right = self.halves[part]
            later = tuple([self._after(left, *each) for each in enumerate(values)])
            halves = [
                (right, first + lengths[left], later, height + self.heights[left][0]),
                (left, first, values, height),
            ]
            pending += halves[:: positions.step]
        return None

    def profile(self, counter: int, most: int) -> list[tuple[int, int, int]]:
        """In about `most` stretches: the last step, the highest value, and the value left."""
        width, lengths = -(-self.length // most), self._lengths
        value, step, since, highest = self.initial[counter], 0, 0, 0
        found = [(0, value, value)]
        pending = [] if self.root is None else [self.root]
        while pending:
            part = pending.pop()
            if part >= 0 and lengths[part] > width:
                pending += reversed(self.halves[part])
                continue
            if lengths[part] and step - since >= width:
                found.append((step, highest, value))
                since, highest = step, 0
            highest = max(highest, self.span(part, counter, value)[1])
            value, step = self._after(part, counter, value), step + lengths[part]
        return found + [(step, highest, value)] * (step > since)
