"""Generates a stabilisation monoid along the paths of a guard automaton, hardest elements only.

Product and ♯ are monotone, so an element is dropped once a harder one with the same ends is known.
Only loops can be stabilised, and a loop can be rotated, because (ab)♯a = a(ba)♯. So elements are
built only from one state on each cycle, and within its component. All else needs just prefixes.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from heapq import heappop, heappush
from itertools import count
from typing import Any, NamedTuple

from rprs._automata import graphs
from rprs._automata.monoids.stabilisation import Monoid
from rprs._automata.words.diagrams import Column


@dataclass(frozen=True)
class Pumped:
    """A part of a family of words that stands n times."""

    body: "Family"


Family = tuple[Column | Pumped, ...]


def shortened(family: Family) -> Family:
    """Write `w wⁿ` and `wⁿ w` as `wⁿ`. A loop of the guard may as well stand once less."""
    parts: list[Column | Pumped] = []
    position = 0
    while position < len(family):
        part = family[position]
        position += 1
        if isinstance(part, Pumped):
            body, size = part.body, len(part.body)
            if not any(isinstance(inner, Pumped) for inner in body):
                if tuple(parts[-size:]) == body:
                    del parts[-size:]
                elif family[position : position + size] == body:
                    position += size
            part = Pumped(shortened(body))
        parts.append(part)
    return tuple(parts)


class Arrow(NamedTuple):
    """A generator: a letter, or a stabilised loop."""

    target: int
    element: int
    spelling: Column | Pumped = ()
    size: int = 1


class _Built:
    """An element or a prefix, and how it came about. A prefix has no source."""

    __slots__ = ("arrow", "is_hardest", "parent", "size", "source", "state", "value")

    def __init__(self, source: int | None, state: int, value: int) -> None:
        self.source = source
        self.state = state
        self.value = value
        self.parent: _Built | None = None
        self.arrow: Arrow | None = None
        self.size = 0
        self.is_hardest = True

    def arrows(self) -> list[Arrow]:
        parts = []
        built: _Built | None = self
        while built and built.arrow:
            parts.append(built.arrow)
            built = built.parent
        return parts[::-1]

    def family(self) -> Family:
        return tuple(arrow.spelling for arrow in self.arrows())


_Task = tuple[int, int, int | None, _Built | None, Arrow]


class Closure:
    """Can be resumed after the meter has ended its turn.

    With `everywhere`, it builds the elements between all pairs of states.
    """

    def __init__(
        self,
        monoid: Monoid,
        arrows: Mapping[int, Sequence[Arrow]],
        initial: Collection[int] = (),
        everywhere: bool = False,
    ) -> None:
        self._monoid = monoid
        size = 1 + max([-1, *arrows, *initial, *(a.target for to in arrows.values() for a in to)])
        self._arrows = [list(arrows.get(state, ())) for state in range(size)]
        successors = [sorted({arrow.target for arrow in to}) for to in self._arrows]
        self._component = [0] * size if everywhere else graphs.components(successors)
        self._hardest: list[dict[int | None, list[_Built]]] = [{} for _ in range(size)]
        self._stabilised: list[list[Arrow]] = [[] for _ in range(size)]
        self._tried: set[tuple[int | None, int, int]] = set()
        self._elements: list[_Task] = []
        self._prefixes: list[_Task] = []
        self._arrival = count()
        self._found: list[_Built] = []
        self._turn = 0
        for state in sorted(initial):
            self._keep(_Built(None, state, monoid.start))
        for source in range(size) if everywhere else sorted(graphs.feedback_vertices(successors)):
            for arrow in self._arrows[source]:
                self._schedule(source, None, arrow)

    def find_large(self, final: Collection[int]) -> Family | None:
        """A family that ends in a final state and whose cost grows for ever, if there is one."""
        while True:
            while self._found:
                built = self._found[-1]
                if built.state in final and self._monoid.is_large(built.value):
                    return shortened(self._without_needless_loops(built.arrows()))
                self._found.pop()
            if not self._step():
                return None

    def _without_needless_loops(self, arrows: list[Arrow]) -> Family:
        monoid = self._monoid
        for index in reversed(range(len(arrows))):
            if isinstance(arrows[index].spelling, Pumped):
                fewer = arrows[:index] + arrows[index + 1 :]
                if monoid.is_large(
                    reduce(monoid.advance, [a.element for a in fewer], monoid.start)
                ):
                    arrows = fewer
        return tuple(arrow.spelling for arrow in arrows)

    def members(self, prefixes: bool) -> Iterator[tuple[Any, int, int]]:
        """The source, target and value of all hardest prefixes, or of all hardest elements."""
        while self._step():
            pass
        for state, by_source in enumerate(self._hardest):
            for source, known in by_source.items():
                if (source is None) == prefixes:
                    yield from ((source, state, built.value) for built in known)

    def _schedule(self, source: int | None, parent: _Built | None, arrow: Arrow) -> None:
        if source is None or self._component[source] == self._component[arrow.target]:
            size = arrow.size + (parent.size if parent else 0)
            queue = self._prefixes if source is None else self._elements
            heappush(queue, (size, next(self._arrival), source, parent, arrow))

    def _step(self) -> bool:
        # Prefixes are cheap and are what ends a search, so they get most turns.
        self._turn += 1
        queue = self._prefixes if self._prefixes and self._turn % 8 else self._elements
        queue = queue or self._prefixes
        if not queue:
            return False
        monoid = self._monoid
        monoid.spend(3)
        size, _, source, parent, arrow = queue[0]
        if parent is None:
            value = arrow.element
        elif not parent.is_hardest:
            heappop(queue)
            return True
        else:
            value = (monoid.advance if source is None else monoid.product)(
                parent.value, arrow.element
            )
        built = _Built(source, arrow.target, value)
        built.parent, built.arrow, built.size = parent, arrow, size
        beaten = None if (source, built.state, value) in self._tried else self._beaten_by(built)
        loop = self._new_loop(built) if beaten is not None and source == built.state else None
        # The meter is not charged below, so a step is either whole or not begun.
        heappop(queue)
        self._tried.add((source, built.state, value))
        if beaten is not None:
            self._keep(built, beaten)
        if loop:
            self._add_loop(*loop)
        return True

    def _beaten_by(self, new: _Built) -> list[_Built] | None:
        """The known ones that are easier than a new one, or None if one is harder."""
        monoid, value = self._monoid, new.value
        is_harder = monoid.is_harder_prefix if new.source is None else monoid.is_harder
        known = self._hardest[new.state].get(new.source, ())
        monoid.spend(len(known))
        for old in known:
            if is_harder(old.value, value):
                return None
        return [old for old in known if is_harder(value, old.value)]

    def _keep(self, built: _Built, beaten: Sequence[_Built] = ()) -> None:
        known = self._hardest[built.state].setdefault(built.source, [])
        for old in beaten:
            old.is_hardest = False
            known.remove(old)
        known.append(built)
        if built.source is None:
            self._found.append(built)
        for arrow in (*self._arrows[built.state], *self._stabilised[built.state]):
            self._schedule(built.source, built, arrow)

    def _new_loop(self, built: _Built) -> tuple[Arrow, list[Arrow]] | None:
        """The stabilised loop, if it is of any use, and the earlier ones that still are."""
        monoid, known = self._monoid, self._stabilised[built.state]
        idempotent, period = monoid.idempotent_power(built.value)
        stable = monoid.stabilise(idempotent)
        monoid.spend(len(known))
        if stable == idempotent or any(monoid.is_harder(old.element, stable) for old in known):
            return None
        arrow = Arrow(built.state, stable, Pumped(built.family() * period), built.size + 1)
        return arrow, [old for old in known if not monoid.is_harder(stable, old.element)]

    def _add_loop(self, arrow: Arrow, others: list[Arrow]) -> None:
        self._stabilised[arrow.target] = [*others, arrow]
        self._schedule(arrow.target, None, arrow)
        for source, known in self._hardest[arrow.target].items():
            for built in known:
                self._schedule(source, built, arrow)
