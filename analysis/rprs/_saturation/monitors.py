"""A finite automaton that watches the rules of a run: its `via`, and its counters' limits."""

from collections.abc import Sequence

from rprs._automata.counters.profiles import NumberedOp
from rprs._automata.words.dfa import Numbering
from rprs._automata.words.languages import Language

Limits = tuple[tuple[int, int | None], ...]
"""Counters, each with the highest value that it may have. None watches one with no limit."""


class Monitor:
    """A state is one of `via`'s with the values of the limited counters. It starts in state 0."""

    def __init__(self, via: Language | None, limits: Limits) -> None:
        self._via = via
        self._limits = limits
        self._places = {counter: place for place, (counter, _) in enumerate(limits)}
        self._number: Numbering[tuple[int, tuple[int, ...]]] = Numbering()
        self._number((0, (0,) * len(limits)))
        self.states = self._number.keys
        self._known: dict[tuple[int, int, Sequence[NumberedOp]], int | None] = {}

    def accepts(self, state: int) -> bool:
        return self._via is None or bool(self._via.automaton.colours[self.states[state][0]])

    def after(self, state: int, label: int, ops: Sequence[NumberedOp]) -> int | None:
        """None if the run no longer counts."""
        key = state, label if self._via else 0, ops if self._limits else ()
        if key not in self._known:
            self._known[key] = self._compute(*key)
        return self._known[key]

    def _compute(self, state: int, label: int, ops: Sequence[NumberedOp]) -> int | None:
        inner, values = self.states[state][0], list(self.states[state][1])
        if self._via and (inner := self._via.step(inner, label)) == self._via.automaton.dead:
            return None
        for kind, counter, amount in ops:
            if (place := self._places.get(counter)) is not None:
                values[place] = values[place] + amount if kind == "inc" else 0
                limit = self._limits[place][1]
                if limit is not None and values[place] > limit:
                    return None
        return self._number((inner, tuple(values)))
