"""The whole relation `->*`, as two automata that read the changed tops of two configurations.

Take the last of the steps that reach deepest. The left automaton reads the first configuration down
to that depth and ends with this step; the right one reads the second, and annotates backwards. They
meet at the step's right side, and what lies below is the same in both.
"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from rprs._automata.counters.annotations import AnnotationMonoid, minimal
from rprs._automata.meter import Meter
from rprs._saturation.saturation import ROOT, AnnotatedRule, RightNode, Saturation

A = TypeVar("A")


@dataclass
class Side(Generic[A]):
    start: list[tuple[int, A]]
    rows: list[dict[Hashable, list[tuple[int, A]]]]
    meetings: dict[int, int]
    """The states at which it can meet the other side, each with the number of the meeting place."""

    def read(
        self, moves: Iterable[tuple[int, A]], symbol: Hashable, monoid: AnnotationMonoid[A]
    ) -> list[tuple[int, A]]:
        return minimal(
            (
                (target, monoid.product(before, then))
                for state, before in moves
                for target, then in self.rows[state].get(symbol, ())
            ),
            lambda a, b: a[0] == b[0] and monoid.is_at_most(a[1], b[1]),
        )


def sides(saturation: Saturation[A], rules: Sequence[AnnotatedRule[A]]) -> tuple[Side[A], Side[A]]:
    """Read both automata off the table of a saturation that has no goal."""
    monoid = saturation.monoid
    nodes = [saturation.right_root]
    for node in nodes:
        nodes += node.children.values()
    numbers: dict[RightNode[A], int] = {node: number for number, node in enumerate(nodes)}
    right: Side[A] = Side([(ROOT, monoid.unit)], [], {})
    leading_to: dict[int, list[tuple[int, A]]] = {}
    for node in nodes:
        right.rows.append({s: [(numbers[to], monoid.unit)] for s, to in node.children.items()})
        for state, annotations in node.kept.items():
            leading_to.setdefault(state, []).extend((numbers[node], a) for a in annotations)

    left: Side[A] = Side([(ROOT, monoid.unit)], [{} for _ in saturation.slots], {})
    exits: dict[int, int] = {}
    steps: dict[int, list[tuple[int, A]]] = {}
    for left_side, right_side, annotation, _ in rules:
        state, place = saturation.left_state(left_side), numbers[saturation.right_node(right_side)]
        moves = right.start
        if right_side:
            moves = right.rows[numbers[saturation.right_node(right_side[:-1])]][right_side[-1]]
        if place not in exits:
            exits[place] = len(left.rows)
            left.meetings[len(left.rows)] = right.meetings[len(right.rows)] = place
            # No later step reaches as deep, so the bottom symbol of the right side stays.
            moves.append((len(right.rows), monoid.unit))
            left.rows.append({})
            right.rows.append({})
        steps.setdefault(state, []).append((exits[place], annotation))
        for origin, earlier in leading_to.get(state, ()):
            moves.append((origin, monoid.reverse(monoid.product(earlier, annotation))))
    for state, slots in enumerate(saturation.slots):
        for symbol, slot in slots.items():
            left.rows[state][symbol] = slot.moves + [
                (exit_state, monoid.product(before, annotation))
                for target, before in slot.moves
                for exit_state, annotation in steps.get(target, ())
            ]
    return left, right


class Reachability(Generic[A]):
    """The annotations of all runs of a system. Make one with `rprs.saturate`."""

    def __init__(self, left: Side[A], right: Side[A], monoid: AnnotationMonoid[A]) -> None:
        self._left = left
        self._right = right
        self._monoid = monoid

    def _meetings(self, side: Side[A], word: Sequence[Hashable]) -> list[list[tuple[int, A]]]:
        """For each length of the rest of the word, the meeting places reached before it."""
        layers = [side.start]
        for symbol in word:
            layers.append(side.read(layers[-1], symbol, self._monoid))
        return [
            [(side.meetings[state], a) for state, a in layer if state in side.meetings]
            for layer in reversed(layers)
        ]

    def annotations(self, source: Sequence[Hashable], target: Sequence[Hashable]) -> list[A]:
        """The minimal annotations of the runs from one word to another; none if there is no run."""
        monoid = self._monoid
        found = [monoid.unit] if tuple(source) == tuple(target) else []
        layers = zip(
            self._meetings(self._left, source), self._meetings(self._right, target), strict=False
        )
        for shared, (ours, theirs) in enumerate(layers):
            if shared and source[-shared] != target[-shared]:
                break
            found += [
                monoid.product(down, monoid.reverse(up))
                for place, down in ours
                for other, up in theirs
                if place == other
            ]
        return minimal(found, monoid.is_at_most)


def saturate(
    rules: Iterable[tuple[Sequence[Hashable], Sequence[Hashable], A]], monoid: AnnotationMonoid[A]
) -> Reachability[A]:
    """Run two-sided saturation on rules `(left, right, annotation)`, in this process."""
    numbered = [
        AnnotatedRule(tuple(left), tuple(right), annotation, number)
        for number, (left, right, annotation) in enumerate(rules)
    ]
    for rule in numbered:
        if not rule.left:
            raise ValueError(f"the rule at index {rule.number} has an empty left side")
    saturation = Saturation(numbered, monoid, Meter(), None, lambda _: 0)
    saturation.advance()
    return Reachability(*sides(saturation, numbered), monoid)
