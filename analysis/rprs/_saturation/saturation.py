"""Saturation of annotated prefix replacement rules (Lang and Löding, Algorithm 1).

The paper's two automata have a state for every short word. Here they are two tries, of the left
sides and of the right sides. The algorithm keeps, for each right node r and left state q, the
antichain of annotations of the runs from r's word to q's word. When r is the right side of a rule
`u a -> v`, that gives the left automaton a new edge from u's node over `a` to q.

Hanging a goal automaton on the left trie's root makes it the one-sided saturation, pre*.
"""

from collections import deque
from collections.abc import Callable, Hashable, Sequence
from heapq import heappop, heappush
from typing import Any, Generic, NamedTuple, TypeVar

from rprs._automata.counters.annotations import AnnotationMonoid
from rprs._automata.meter import Meter

A = TypeVar("A")
ROOT = 0
_STEPS_PER_CHARGE = 16

Trace = Any
"""A run as a DAG: None for no step, a rule's number, or a pair of traces in a row."""


class AnnotatedRule(NamedTuple, Generic[A]):
    left: Sequence[Hashable]
    """May be empty, as it is in a reversed rule."""
    right: Sequence[Hashable]
    annotation: A
    number: int


class Goal(NamedTuple):
    """A partial deterministic automaton that starts in state 0. A target of -1 is no edge."""

    cases: Sequence[dict[Any, int]]
    defaults: Sequence[int]


class Slot(Generic[A]):
    """The edges from one left state over one symbol."""

    __slots__ = ("kept", "moves", "traces", "waiting")

    def __init__(self) -> None:
        self.kept: dict[int, list[A]] = {}
        self.moves: list[tuple[int, A]] = []
        self.traces: list[Trace] = []
        self.waiting: list[tuple[RightNode[A], A, Trace]] = []


class RightNode(Generic[A]):
    __slots__ = ("children", "kept", "rules")

    def __init__(self) -> None:
        self.children: dict[Hashable, RightNode[A]] = {}
        self.kept: dict[int, list[A]] = {}
        self.rules: list[tuple[Slot[A] | RightNode[A], A, int]] = []


class Saturation(Generic[A]):
    """Works in the order of `rank`, and can be stopped at any rank and resumed.

    Without a goal it is two-sided: whole left sides are states too, and the table is complete.
    """

    def __init__(
        self,
        rules: Sequence[AnnotatedRule[A]],
        monoid: AnnotationMonoid[A],
        meter: Meter,
        goal: Goal | None,
        rank: Callable[[A], int],
    ) -> None:
        self.monoid = monoid
        self._product, self._is_at_most = monoid.product, monoid.is_at_most
        self.goal = goal
        self.steps = self._charged = 0
        """A step is one entry taken from the queue, or eight comparisons with a long antichain."""
        self.slots: list[dict[Hashable, Slot[A]]] = [{}]
        self.right_root: RightNode[A] = RightNode()
        self._meter = meter
        self._rank = rank
        self._buckets: dict[int, deque[tuple[Any, int, A, Trace]]] = {}
        self._ranks: list[int] = []
        for left, right, annotation, number in rules:
            head = self._slot(self.left_state(left[:-1]), left[-1]) if left else self.right_root
            self.right_node(right).rules.append((head, annotation, number))
            if goal is None:
                self.left_state(left)
        self.goal_offset = len(self.slots)
        """Goal state g is left state `goal_offset + g`. The root has the edges of goal state 0."""
        self._push(self.right_root, ROOT, monoid.unit, None)

    def _slot(self, state: int, symbol: Hashable) -> Slot[A]:
        slot = self.slots[state].get(symbol)
        if slot is None:
            slot = self.slots[state][symbol] = Slot()
        return slot

    def left_state(self, word: Sequence[Hashable]) -> int:
        """The trie's node for a word. The trie's own edge is the first of its slot."""
        state = ROOT
        for symbol in word:
            slot = self._slot(state, symbol)
            if not slot.moves:
                slot.kept[len(self.slots)] = [self.monoid.unit]
                slot.moves.append((len(self.slots), self.monoid.unit))
                slot.traces.append(None)
                self.slots.append({})
            state = slot.moves[0][0]
        return state

    def right_node(self, word: Sequence[Hashable]) -> RightNode[A]:
        node = self.right_root
        for symbol in word:
            child = node.children.get(symbol)
            if child is None:
                child = node.children[symbol] = RightNode()
            node = child
        return node

    def goal_step(self, state: int, symbol: Hashable) -> int | None:
        if self.goal is None or ROOT < state < self.goal_offset:
            return None
        inner = state - self.goal_offset if state else 0
        target = self.goal.cases[inner].get(symbol, self.goal.defaults[inner])
        return target + self.goal_offset if target >= 0 else None

    def edges(self, state: int, symbol: Hashable) -> list[tuple[tuple[int, A], Trace]]:
        """The moves from a left state over a symbol, each with its run."""
        slot = self.slots[state].get(symbol) if state < self.goal_offset else None
        found = list(zip(slot.moves, slot.traces, strict=True)) if slot else []
        target = self.goal_step(state, symbol)
        return found if target is None else [((target, self.monoid.unit), None), *found]

    @property
    def next_rank(self) -> int | None:
        """The least rank that is still to be done, if any is."""
        return self._ranks[0] if self._ranks else None

    def _push(self, head: Any, target: int, annotation: A, trace: Trace) -> None:
        kept = head.kept.get(target)
        if kept:
            is_at_most = self._is_at_most
            self.steps += len(kept) >> 3
            for old in kept:
                if is_at_most(old, annotation):
                    return
        rank = self._rank(annotation)
        bucket = self._buckets.get(rank)
        if bucket is None:
            bucket = self._buckets[rank] = deque()
            heappush(self._ranks, rank)
        bucket.append((head, target, annotation, trace))

    def _arrive(self, node: RightNode[A], target: int, annotation: A, trace: Trace) -> None:
        if node.children or self.goal is None:
            self._push(node, target, annotation, trace)
        else:
            self._apply_rules(node, target, annotation, trace)

    def _apply_rules(self, node: RightNode[A], target: int, annotation: A, trace: Trace) -> None:
        for head, own, number in node.rules:
            longer = number if trace is None else (number, trace)
            self._push(head, target, self._product(own, annotation), longer)

    def _extend(self, node: RightNode[A], state: int, annotation: A, trace: Trace) -> None:
        product = self.monoid.product
        if state == ROOT or state >= self.goal_offset:
            for symbol, child in node.children.items():
                target = self.goal_step(state, symbol)
                if target is not None:
                    self._arrive(child, target, annotation, trace)
        if state < self.goal_offset:
            slots = self.slots[state]
            for symbol in node.children if len(node.children) <= len(slots) else slots:
                slot, following = slots.get(symbol), node.children.get(symbol)
                if slot is None or following is None:
                    continue
                slot.waiting.append((following, annotation, trace))
                for (target, then), rest in zip(slot.moves, slot.traces, strict=True):
                    both = rest if trace is None else (trace, rest)
                    self._arrive(following, target, product(annotation, then), both)

    def advance(self, last_rank: int | None = None, most_steps: int | None = None) -> None:
        """Settle everything up to a rank, or all there is, unless it takes more steps in all."""
        ranks, buckets, spend = self._ranks, self._buckets, self._meter.spend
        product, is_at_most, arrive = self.monoid.product, self.monoid.is_at_most, self._arrive
        while ranks and (last_rank is None or ranks[0] <= last_rank):
            if most_steps is not None and self.steps >= most_steps:
                return
            if (owed := self.steps - self._charged) >= _STEPS_PER_CHARGE:
                self._charged = self.steps
                spend(6 * owed)
            self.steps += 1
            bucket = buckets[ranks[0]]
            head, target, annotation, trace = bucket.popleft()
            if not bucket:
                del buckets[heappop(ranks)]
            kept = head.kept.get(target)
            if kept is None:
                head.kept[target] = [annotation]
            else:
                for old in kept:
                    if is_at_most(old, annotation):
                        break
                else:
                    kept.append(annotation)
                    kept = None
                if kept is not None:
                    continue
            if type(head) is Slot:
                head.moves.append((target, annotation))
                head.traces.append(trace)
                for node, before, earlier in head.waiting:
                    both = trace if earlier is None else (earlier, trace)
                    arrive(node, target, product(before, annotation), both)
            else:
                self._apply_rules(head, target, annotation, trace)
                self._extend(head, target, annotation, trace)
