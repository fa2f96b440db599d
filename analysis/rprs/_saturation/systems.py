"""Rules over numbered symbols, restricted by `via` and annotated for saturation."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from rprs._automata.counters.profiles import NumberedOp, Profiles
from rprs._automata.words.diagrams import Alphabet, Word
from rprs._automata.words.languages import Language
from rprs._saturation.monitors import Limits, Monitor
from rprs._saturation.saturation import AnnotatedRule


class NumberedRule(NamedTuple):
    label: int
    left: Word
    right: Word
    ops: tuple[NumberedOp, ...]


@dataclass(frozen=True)
class Rewriting:
    """The rules whose runs spell a word of `via` and keep some counters within their limits.

    The state of their monitor is an extra top symbol, numbered after the real ones. If one state
    is enough, it only selects rules, and there is no such symbol.
    """

    alphabet: Alphabet
    rules: Sequence[NumberedRule]
    via: Language | None
    measured: Collection[int]
    limits: Limits = ()

    @cached_property
    def _monitor(self) -> Monitor:
        """With all its states."""
        monitor = Monitor(self.via, self.limits)
        if self.via or self.limits:
            kinds = dict.fromkeys(
                (rule.label if self.via else 0, rule.ops if self.limits else ())
                for rule in self.rules
            )
            for state, _ in enumerate(monitor.states):
                self.alphabet.meter.spend(3 * len(kinds) + 3 * len(self.rules))
                for label, ops in kinds:
                    monitor.after(state, label, ops)
        return monitor

    @property
    def has_top_symbol(self) -> bool:
        return len(self._monitor.states) > 1 or not self.allows_no_step

    @property
    def allows_no_step(self) -> bool:
        return self._monitor.accepts(0)

    @property
    def first_tops(self) -> list[int]:
        return [self.alphabet.size]

    @property
    def last_tops(self) -> list[int]:
        states = range(len(self._monitor.states))
        return [self.alphabet.size + state for state in states if self._monitor.accepts(state)]

    def annotated(self, weights: Profiles, backward: bool = False) -> list[AnnotatedRule[int]]:
        measured = self.measured if weights.count else ()
        weight_of = {
            ops: weights.of_ops([op for op in ops if op[1] in measured])
            for ops in {rule.ops for rule in self.rules}
        }
        if backward:
            weight_of = {ops: weights.reverse(weight) for ops, weight in weight_of.items()}
        size, has_top, monitor = self.alphabet.size, self.has_top_symbol, self._monitor
        is_watched = bool(self.via or self.limits)
        annotated = []
        for state in range(len(monitor.states)):
            for number, (label, left, right, ops) in enumerate(self.rules):
                if is_watched:
                    following = monitor.after(state, label, ops)
                    if following is None:
                        continue
                    if has_top:
                        left, right = (size + state, *left), (size + following, *right)
                if backward:
                    left, right = right, left
                annotated.append(AnnotatedRule(left, right, weight_of[ops], number))
        return annotated
