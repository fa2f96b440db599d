"""One saturation, in whichever annotation monoid a step needs and only as far as it needs it."""

from collections.abc import Callable
from typing import Generic, Protocol, TypeVar

from rprs._automata.counters.profiles import Profiles
from rprs._saturation.saturation import Saturation

S = TypeVar("S")
S_co = TypeVar("S_co", covariant=True)


class Saturating(Protocol[S_co]):
    saturation: Saturation[int]

    def snapshot(self) -> S_co: ...


class Saturations(Generic[S]):
    """Exact profiles are tried first, since they usually cost little more and serve every step.

    Counters that trade off can make their antichains exponential. Then reachability and actions get
    saturations of their own, and the exact one goes on, cheapest first, only up to each bound.
    """

    def __init__(
        self,
        start: Callable[[Profiles], Saturating[S]],
        convert: Callable[[S, Profiles], S],
        weights: Profiles,
        rule_count: int,
    ) -> None:
        self.exact = start(weights)
        self._start = start
        self._convert = convert
        self._weights = weights
        self._usual_steps = 5000 + 100 * rule_count
        self._snapshot: tuple[S, int | None] | None = None
        self._coarse: dict[Profiles, Saturating[S]] = {}
        self._converted: dict[Profiles, S] = {}

    def up_to(self, bound: int | None) -> tuple[S, int | None]:
        """Automata, and the highest cost up to which they are exact; None if they are complete."""
        known = self._snapshot
        if known and (known[1] is None or (bound is not None and bound <= known[1])):
            return known
        saturation = self.exact.saturation
        saturation.advance(most_steps=self._usual_steps)
        saturation.advance(None if bound is None else self._weights.last_with_peak(bound))
        rank = saturation.next_rank
        horizon = None if rank is None else self._weights.peak(rank) - 1
        self._snapshot = self.exact.snapshot(), horizon
        return self._snapshot

    def coarse(self, weights: Profiles) -> S:
        """Complete automata in a finite monoid."""
        if weights not in self._converted:
            self.exact.saturation.advance(most_steps=self._usual_steps)
            if weights not in self._coarse and self.exact.saturation.next_rank is None:
                self._converted[weights] = self._convert(self.up_to(None)[0], weights)
            else:
                if weights not in self._coarse:
                    self._coarse[weights] = self._start(weights)
                self._coarse[weights].saturation.advance()
                self._converted[weights] = self._coarse[weights].snapshot()
                del self._coarse[weights]
        return self._converted[weights]
