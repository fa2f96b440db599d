"""Counter profiles (Lang and Löding, section 5.3), a whole vector of them in one integer.

A sequence of ops is summed up by its peak over all counters and, for each counter, whether it is
never reset, what it gains before its first reset, and what it gains after its last. These are the
fields of the integer, from the top. One peak serves all counters, as a run's cost is their maximum.

Each field has a spare top bit, so one subtraction compares them all. The order of the integers
extends the order of the profiles, and sorts them by peak.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

NumberedOp = tuple[str, int, int]
"""A kind (`inc`, `reset` or `check`), a counter and an amount."""


class TooNarrowError(Exception):
    """A value does not fit its field. The work has to be done again with wider ones."""


class CounterProfile(NamedTuple):
    resets: bool
    before: int
    after: int
    """Without a reset, equal to `before`."""


UNTOUCHED = CounterProfile(False, 0, 0)
RESET = CounterProfile(True, 0, 0)


class Profiles:
    """The annotation monoid of exact profiles. With no counters it is plain reachability."""

    def __init__(self, count: int, width: int) -> None:
        self.count = count
        self.width = width
        self.largest = (1 << width - 1) - 1
        self._ones = sum(1 << width * index for index in range(count))
        self._span = width * count
        self.vector_mask = (1 << self._span) - 1
        self.vector_guards = self._ones << width - 1
        self._guards = sum(1 << width * (index + 1) - 1 for index in range(3 * count + 1))
        self._peak_shift = 3 * self._span
        self._products: dict[tuple[int, int], int] = {}
        self.unit = self.pack(0, [UNTOUCHED] * count)

    def with_count(self, count: int) -> "Profiles":
        return profiles(count, self.width)

    def pack(self, peak: int, counters: Sequence[CounterProfile]) -> int:
        if peak > self.largest:
            raise TooNarrowError
        packed = peak << self._peak_shift
        for index, (resets, before, after) in enumerate(counters):
            keeps = 0 if resets else self.largest
            packed |= ((keeps << self._span | before) << self._span | after) << self.width * index
        return packed

    def unpack(self, profile: int) -> list[CounterProfile]:
        return [
            CounterProfile(
                not field >> 2 * self._span & 1,
                field >> self._span & self.largest,
                field & self.largest,
            )
            for field in (profile >> self.width * index for index in range(self.count))
        ]

    def peak(self, profile: int) -> int:
        return profile >> self._peak_shift

    def last_with_peak(self, peak: int) -> int:
        """No profile that stays within the peak is a larger integer than this."""
        return (peak + 1 << self._peak_shift) - 1

    def of_ops(self, ops: Iterable[NumberedOp]) -> int:
        profile = self.unit
        for kind, counter, amount in ops:
            counters = [UNTOUCHED] * self.count
            counters[counter] = CounterProfile(False, amount, amount) if kind == "inc" else RESET
            profile = self.product(profile, self.pack(counters[counter].after, counters))
        return profile

    def to_ops(self, profile: int) -> list[NumberedOp]:
        """A shortest sequence of ops with this profile."""
        counters = self.unpack(profile)
        peak = self.peak(profile)
        hidden = 0 if any(peak in counter[1:] for counter in counters) else peak
        ops = []
        for index, (resets, before, after) in enumerate(counters):
            if resets:
                ops += [("inc", index, before), ("reset", index, 1)]
                ops += [("inc", index, hidden), ("reset", index, 1)] if hidden else []
                hidden = 0
            ops.append(("inc", index, after))
        return [op for op in ops if op[2]]

    def adopt(self, profile: int, source: "Profiles", offset: int = 0) -> int:
        """A profile of another monoid, on the counters from `offset` on. Surplus ones drop out."""
        counters = [UNTOUCHED] * offset + source.unpack(profile) + [UNTOUCHED] * self.count
        return self.pack(source.peak(profile) if self.count else 0, counters[: self.count])

    def product(self, first: int, second: int) -> int:
        result = self._products.get((first, second))
        if result is None:
            if len(self._products) > 500_000:
                self._products.clear()
            result = self._products[first, second] = self._multiply(first, second)
        return result

    def _multiply(self, first: int, second: int) -> int:
        span, mask = self._span, self.vector_mask
        after, first = first & mask, first >> span
        before, first = first & mask, first >> span
        keeps, peak = first & mask, first >> span
        next_after, second = second & mask, second >> span
        next_before, second = second & mask, second >> span
        next_keeps = second & mask
        peak = self._peak_of(max(peak, second >> span), after + next_before)
        if peak < 0:
            return peak
        if peak > self.largest:
            raise TooNarrowError
        head = (peak << span | keeps & next_keeps) << span | before + (next_before & keeps)
        return head << span | next_after + (after & next_keeps)

    def _peak_of(self, peak: int, meeting: int) -> int:
        """The peak of a product, given the values where its factors meet."""
        field = 2 * self.largest + 1
        while meeting:
            if meeting & field > peak:
                peak = meeting & field
            meeting >>= self.width
        return peak

    def is_at_most(self, smaller: int, bigger: int) -> bool:
        guards = self._guards
        return (bigger | guards) - smaller & guards == guards

    def reverse(self, profile: int) -> int:
        swapped = [CounterProfile(resets, b, a) for resets, a, b in self.unpack(profile)]
        return self.pack(self.peak(profile), swapped)

    def from_zero(self, profile: int) -> int:
        """What still matters of a profile that begins a run: its peak and its final values."""
        return profile >> self._peak_shift << self._peak_shift | profile & self.vector_mask

    def ceiling(self, bound: int) -> int:
        """The vector of values that has `bound` in every counter, with its guard bits set."""
        if bound > self.largest:
            raise TooNarrowError
        return self._ones * bound | self.vector_guards

    def after(
        self, values: int, moves: Iterable[tuple[int, int]], bound: int, ceiling: int
    ) -> frozenset[int]:
        """For each move that stays within the bound: its target, and below that the new values."""
        mask, guards, span = self.vector_mask, self.vector_guards, self._span
        last, room, twice = self.last_with_peak(bound), ceiling - values, 2 * span
        if not values:
            return frozenset(
                [to << span | profile & mask for to, profile in moves if profile <= last]
            )
        return frozenset(
            [
                to << span | (values & profile >> twice) + (profile & mask)
                for to, profile in moves
                if profile <= last and room - (profile >> span & mask) & guards == guards
            ]
        )


class Actions(Profiles):
    """Profiles up to boundedness: each counter is reset, left alone or incremented, best first."""

    def __init__(self, count: int) -> None:
        super().__init__(count, 2)

    def with_count(self, count: int) -> "Actions":
        return actions(count)

    def pack(self, peak: int, counters: Sequence[CounterProfile]) -> int:
        coarse = [
            RESET if resets else CounterProfile(False, 0, min(after, 1))
            for resets, _, after in counters
        ]
        return super().pack(0, coarse)

    def adopt(self, profile: int, source: Profiles, offset: int = 0) -> int:
        action = self.unit
        for index in range(min(source.count, self.count - offset)):
            field, place = profile >> source.width * index, 2 * (offset + index)
            if not field >> 2 * source._span & 1:
                action ^= 1 << 2 * self._span + place
            elif field & source.largest:
                action |= 1 << place
        return action

    def product(self, first: int, second: int) -> int:
        keeps = (first & second) >> 2 * self._span
        return keeps << 2 * self._span | (first | second) & keeps

    def is_at_most(self, smaller: int, bigger: int) -> bool:
        return not smaller & ~bigger

    def reverse(self, profile: int) -> int:
        return profile

    def increments(self, action: int) -> int:
        """A mask of the counters that grow, and are not reset."""
        return action & self.vector_mask

    def resetting_all_but(self, action: int, counters: int) -> int:
        return action & (counters << 2 * self._span | counters)


@cache
def profiles(count: int, width: int) -> Profiles:
    return Profiles(count, width)


@cache
def actions(count: int) -> Actions:
    return Actions(count)
