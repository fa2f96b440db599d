"""Profiles in which some counters are measured, and others only have to stay within limits."""

from collections.abc import Iterable, Sequence

from rprs._automata.counters.profiles import (
    RESET,
    UNTOUCHED,
    CounterProfile,
    NumberedOp,
    Profiles,
    TooNarrowError,
)

OVER = -1
"""The profile of all that passes a limit. It must not be multiplied further."""


class LimitedProfiles(Profiles):
    """The measured counters have the first fields. A counter may have a field of each kind."""

    def __init__(
        self, measured: Sequence[int], limits: Sequence[tuple[int, int]], width: int
    ) -> None:
        super().__init__(len(measured) + len(limits), width)
        self._fields: list[tuple[int, int | None]] = [*[(c, None) for c in measured], *limits]
        if any(limit > self.largest for _, limit in limits):
            raise TooNarrowError
        self._of_ops: dict[tuple[NumberedOp, ...], int] = {}
        self.ending = self.pack(0, [RESET] * self.count)
        """Multiplying by this forgets the final values, which do not matter at the end of a run."""

    def of_ops(self, ops: Iterable[NumberedOp]) -> int:
        profile = self.unit
        for kind, counter, amount in ops:
            own = CounterProfile(False, amount, amount) if kind == "inc" else RESET
            limits = [limit for which, limit in self._fields if which == counter]
            if profile == OVER or any(limit is not None and own.after > limit for limit in limits):
                return OVER
            fields = [own if which == counter else UNTOUCHED for which, _ in self._fields]
            profile = self.product(profile, self.pack(own.after if None in limits else 0, fields))
        return profile

    def extended(self, beginning: int, ops: tuple[NumberedOp, ...]) -> int:
        """What `from_zero` keeps of a run, after some more ops."""
        if (own := self._of_ops.get(ops)) is None:
            own = self._of_ops[ops] = self.of_ops(ops)
        longer = OVER if own == OVER else self.product(beginning, own)
        return longer if longer == OVER else self.from_zero(longer)

    def at_least(self, profile: int, floor: int) -> int:
        """With its peak raised to the floor, if it is lower."""
        lowest = floor << self._peak_shift
        return profile if profile >= lowest else lowest | profile & (1 << self._peak_shift) - 1

    def _peak_of(self, peak: int, meeting: int) -> int:
        field = 2 * self.largest + 1
        for _, limit in self._fields:
            if limit is None:
                peak = max(peak, meeting & field)
            elif meeting & field > limit:
                return OVER
            meeting >>= self.width
        return peak
