"""Rules over numbered symbols, restricted by `via` and annotated for saturation."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rprs._automata.counters.profiles import NumberedOp, Profiles
from rprs._automata.words.diagrams import Alphabet, Word
from rprs._automata.words.languages import Language
from rprs._saturation.saturation import AnnotatedRule


class NumberedRule(NamedTuple):
    label: int
    left: Word
    right: Word
    ops: tuple[NumberedOp, ...]


@dataclass(frozen=True)
class Rewriting:
    """The rules whose runs spell a word of `via`.

    The state of `via`'s automaton is an extra top symbol, numbered after the real ones. If one
    state is enough, `via` only selects rules, and there is no such symbol.
    """

    alphabet: Alphabet
    rules: Sequence[NumberedRule]
    via: Language | None

    @property
    def _live_states(self) -> list[int]:
        if self.via is None:
            return [0]
        automaton = self.via.automaton
        return [state for state in range(len(automaton.rows)) if state != automaton.dead]

    @property
    def has_top_symbol(self) -> bool:
        return self._live_states != [0]

    @property
    def allows_no_step(self) -> bool:
        return self.via is None or () in self.via

    @property
    def first_tops(self) -> list[int]:
        return [self.alphabet.size]

    @property
    def last_tops(self) -> list[int]:
        colours = self.via.automaton.colours if self.via else ()
        return [self.alphabet.size + state for state, accepts in enumerate(colours) if accepts]

    def annotated(self, weights: Profiles, backward: bool = False) -> list[AnnotatedRule[int]]:
        all_ops = {rule.ops for rule in self.rules}
        weight_of = {ops: weights.of_ops(ops if weights.count else ()) for ops in all_ops}
        if backward:
            weight_of = {ops: weights.reverse(weight) for ops, weight in weight_of.items()}
        size, has_top = self.alphabet.size, self.has_top_symbol
        annotated = []
        for state in self._live_states:
            for number, (label, left, right, ops) in enumerate(self.rules):
                if self.via is not None:
                    following = self.via.step(state, label)
                    if following == self.via.automaton.dead:
                        continue
                    if has_top:
                        left, right = (size + state, *left), (size + following, *right)
                if backward:
                    left, right = right, left
                annotated.append(AnnotatedRule(left, right, weight_of[ops], number))
        return annotated
