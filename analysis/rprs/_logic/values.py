"""Decides planned sentences: possible, bounded, and then the exact value.

Thresholds and a stabilisation monoid take turns. A threshold that holds proves `bounded`. Only the
monoid can prove `unbounded`, however many thresholds have failed.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from rprs._logic import plans
from rprs._logic.cost_functions import quantifier_of
from rprs._logic.first_order import guard_factors
from rprs._logic.forward import is_wide
from rprs._logic.memo import remembered
from rprs._logic.plans import Block, Junction, Plan
from rprs._logic.searches import counterexample, example, growing
from rprs._logic.structure import Structure

T = TypeVar("T")
_FIRST_TURN = 1500
_WORK_PER_RULE = 10
_SHARE_IF_WIDE = 8
_WIDE_TURN = 50_000


@dataclass
class Bracket:
    """What is proven of a sentence's value. `high` is None until a threshold has held."""

    low: int = 0
    high: int | None = None
    is_bounded: bool | None = None
    probes: int = 0
    last_turn: int = 0
    has_jumped: bool = False
    """Whether the last probe raised `low` to some word's cost, which may be the value."""

    def next_bound(self) -> int:
        """Every other bound at least doubles or bisects, so there are O(log value) of them."""
        if self.has_jumped and (self.probes < 6 or self.probes % 2):
            return self.low
        if self.high is not None:
            return (self.low + self.high) // 2
        return (
            self.low
            if self.low < 4
            else self.low + self.low // 2
            if self.low < 16
            else 2 * self.low
        )


class Values:
    def __init__(self, structure: Structure) -> None:
        self._structure = structure

    def bracket(self, sentence: Plan) -> Bracket:
        return self._structure.memo(("bracket", sentence), Bracket)

    def at_least(self, sentence: Plan) -> int:
        """The best lower bound so far. It computes nothing, so another thread may ask."""

        @remembered
        def visit(node: Plan) -> int:
            known = self._structure.peek(("bracket", node))
            low = known.low if known else 0
            if isinstance(node, Junction) and node.parts:
                parts = [visit(part) for part in node.parts]
                low = max(low, max(parts) if node.conjunctive else min(parts))
            return low

        return visit(sentence)

    def is_possible(self, sentence: Plan) -> bool:
        plain = self._structure.memo(("possible", sentence), lambda: plans.possible(sentence))
        return self.holds(plain, 0)

    def holds(self, sentence: Plan, bound: int) -> bool:
        bracket = self.bracket(sentence)
        if bracket.is_bounded is False:
            return False
        bound = bound if sentence.has_cost else 0
        if bound < bracket.low or (bracket.high is not None and bracket.high <= bound):
            return bound >= bracket.low
        holds, least = self._probe(sentence, bound)
        bracket.probes += 1
        known = bracket.low if holds else bound + 1
        bracket.low, bracket.has_jumped = max(known, least or 0), (least or 0) > known
        if holds:
            is_exact = least is not None and isinstance(sentence, Block) and not sentence.universal
            bracket.high = least if is_exact else bound
        return holds

    def _probe(self, sentence: Plan, bound: int) -> tuple[bool, int | None]:
        """Whether it holds, and perhaps a lower bound, which is exact if an `exists` holds."""
        if isinstance(sentence, Junction):
            for part in sorted(sentence.parts, key=lambda part: part.has_cost):
                if self.holds(part, bound) != sentence.conjunctive:
                    return not sentence.conjunctive, None
            return sentence.conjunctive, None
        assert isinstance(sentence, Block)
        prefix = plans.prefix_of(sentence)
        if sentence.universal:
            found = counterexample(self._structure, prefix.variables, prefix.body, bound, False)
        else:
            found = example(self._structure, prefix.variables, prefix.body, bound)
        return (found.path is None) == sentence.universal, found.cost

    def is_bounded(self, sentence: Plan) -> bool:
        # A turn that is too short to read a large system's automaton once would only be wasted.
        size = (
            len(self._structure.system.rules) * sentence.measures_runs + sentence.longest_relation
        )
        turn = _FIRST_TURN + _WORK_PER_RULE * size
        while (verdict := self._take_turns(sentence, turn)) is None:
            turn += turn // 2
        return verdict

    def first_unbounded(self, options: Mapping[Plan, T]) -> T:
        """The entry of a sentence that is unbounded. There must be one."""
        turn = _FIRST_TURN
        while True:
            for sentence, entry in options.items():
                if len(options) == 1 or self._take_turns(sentence, turn) is False:
                    return entry
            turn += turn // 2
            self._structure.meter.spend(1)

    def _take_turns(self, sentence: Plan, turn: int) -> bool | None:
        bracket = self.bracket(sentence)
        # A sentence that several others share gets each turn once.
        if bracket.is_bounded is None and bracket.last_turn != turn:
            bracket.is_bounded = self._settle(sentence, bracket, turn)
            bracket.last_turn = turn
        return bracket.is_bounded

    def _settle(self, sentence: Plan, bracket: Bracket, turn: int) -> bool | None:
        if not self.is_possible(sentence):
            return False
        if sentence.is_existential or bracket.high is not None:
            return True
        if isinstance(sentence, Junction):
            verdicts = []
            for part in sentence.parts:
                verdicts.append(self._take_turns(part, turn))
                if verdicts[-1] == (not sentence.conjunctive):
                    return verdicts[-1]
            return None if None in verdicts else sentence.conjunctive
        assert isinstance(sentence, Block)
        prefix = plans.prefix_of(sentence)
        sets = [
            part for part in plans.parts_of(prefix.guard, True) if isinstance(part, plans.InSet)
        ]
        finite = {track for part in sets if part.language.is_finite for track in part.free}
        if prefix.main.is_existential and finite >= prefix.variables.keys():
            # Each of finitely many cases has a finite cost.
            return True

        def by_thresholds() -> bool:
            while not self.holds(sentence, bracket.next_bound()):
                if growing(self._structure, prefix.variables, prefix.body):
                    return False
                self._structure.meter.spend(200)
            return True

        def by_monoid() -> bool:
            monoid = quantifier_of(self._structure, prefix)
            self._structure.building = sentence
            return monoid.is_bounded()

        attempt = self._structure.meter.attempt
        # A monoid has matrices over all control states, and needs the whole of the guard.
        is_large = (sentence.measures_runs and is_wide(self._structure)) or guard_factors(
            self._structure, prefix.guard, prefix.variables
        )
        share = _SHARE_IF_WIDE if is_large else 1
        verdict = attempt(share * (turn + _WIDE_TURN * (share > 1)), by_thresholds)
        return attempt(turn, by_monoid) if verdict is None else verdict

    def value(self, sentence: Plan) -> int:
        """The value of a sentence that is known to be bounded."""
        bracket = self.bracket(sentence)
        if bracket.low != bracket.high and isinstance(sentence, Junction) and sentence.conjunctive:
            parts = [self.value(part) for part in sentence.parts if part.has_cost]
            bracket.low = bracket.high = max(parts, default=0)
        while bracket.low != bracket.high:
            self._structure.meter.spend(10)
            self.holds(sentence, bracket.next_bound())
        return bracket.low

    def cost(self, sentence: Plan) -> int | None:
        """The value of any sentence, with None for ∞."""
        return self.value(sentence) if self.is_bounded(sentence) else None
