"""Looks for a word of a guard that costs more than a bound, without complementing.

This is the forward antichain algorithm of De Wulf, Doyen, Henzinger and Raskin. A set of entries is
harder than another if that one has, for each of its entries, one with the same state and no higher
values. Only the hardest sets are followed.
"""

from heapq import heappop, heappush, nlargest
from itertools import count

from rprs._automata.counters.acceleration import repeated
from rprs._automata.counters.guards import Guard
from rprs._automata.counters.thresholds import Entries, Threshold
from rprs._automata.words.dfa import Trail, unroll
from rprs._automata.words.diagrams import Column

_LONGEST_LOOP = 1000
_ROUNDS_BEFORE_A_JUMP = 8


class _Reached:
    def __init__(self, guard: int, entries: Entries, shift: int, trail: Trail) -> None:
        self.guard = guard
        self.entries = entries
        self.trail = trail
        self.depth = self.size = 0
        self.is_needed = True
        self.streak = 0
        """How many rounds of one loop have led here, each harder than the last."""
        self.loop: list[Column] = []
        self.skipped = 0
        """How many columns the trail leaves out, because loops were repeated at once."""
        self.by_state: dict[int, list[int]] = {}
        for entry in entries:
            self.by_state.setdefault(entry >> shift, []).append(entry)
        self.support = sum([1 << state for state in self.by_state])

    @property
    def path(self) -> list[Column]:
        return [column for column in unroll(self.trail) if column]

    def note_loop_from(self, easier: "_Reached") -> None:
        """If an easier set at the same guard state lies on the trail, what follows it is a loop."""
        if not 0 < self.depth - easier.depth <= _LONGEST_LOOP:
            return
        loop: list[Column] = []
        trail = self.trail
        while trail and len(loop) < self.depth - easier.depth:
            trail, column = trail
            loop.append(column)
        if trail is easier.trail and all(loop):
            self.streak = easier.streak + 1
            self.loop = loop[::-1] if self.streak % _ROUNDS_BEFORE_A_JUMP == 0 else []


class CounterexampleSearch:
    """Can be resumed after the meter has ended its turn.

    With `shortest`, the search is breadth first. Otherwise it follows small sets first, which
    reaches the hardest ones sooner, and it jumps to the end of a loop that keeps raising a counter.
    A path then leaves out those rounds: it is a word of the guard, but may be no counterexample.
    """

    def __init__(self, guard: Guard, threshold: Threshold, shortest: bool) -> None:
        self.guard = guard
        self._threshold = threshold
        self._shortest = shortest
        self._spend = threshold.automaton.alphabet.meter.spend
        self._seen: set[tuple[int, Entries]] = set()
        self._hardest: dict[int, list[_Reached]] = {}
        self._queue: list[tuple[int, int, int, _Reached]] = []
        self._arrival = count()
        self._failures: list[_Reached] = []
        self.skipped = 0
        """The fewest columns that a path which was found leaves out."""
        for state in guard.initial:
            self._add(state, threshold.start, None, ())

    def run(self) -> list[list[Column]]:
        """Some counterexamples, best first, or none if every word stays within the bound."""
        queue = self._queue
        while queue:
            here = queue[0][-1]
            if self._failures and not (self._shortest and here.depth < self._failures[0].depth):
                break
            steps = self.guard.steps(here.guard, here.entries) if here.is_needed else []
            jump = (
                repeated(self._threshold, here.entries, here.loop) if steps and here.loop else None
            )
            # From here to the next turn nothing may raise, or `here` would be half expanded.
            heappop(queue)
            work = sum(
                [self._add(state, entries, here, column) for state, entries, column in steps]
            )
            if jump:
                work += self._add(here.guard, jump[0], here, (), jump[1] * len(here.loop))
            self._spend(work)
        self._failures.sort(key=lambda failure: (failure.depth, failure.size))
        self.skipped = min((failure.skipped for failure in self._failures), default=0)
        return [failure.path for failure in self._failures]

    def longest_words(self) -> list[list[Column]]:
        """A few of the words that were found to stay within the bound. One is often the hardest."""
        ends = [
            each
            for state in filter(self.guard.is_final, self._hardest)
            for each in self._hardest[state]
        ]
        return [each.path for each in nlargest(2, ends, key=lambda each: each.depth)]

    def _add(
        self,
        guard: int,
        entries: Entries,
        parent: _Reached | None,
        column: Column,
        skipped: int = 0,
    ) -> int:
        """Queue a set unless a harder one is known, and return the work that took."""
        fails = not self._threshold.accepts(entries) and self.guard.is_final(guard)
        if not fails and (guard, entries) in self._seen:
            return 1
        self._seen.add((guard, entries))
        new = _Reached(
            guard, entries, self._threshold.shift, (parent.trail, column) if parent else None
        )
        if parent:
            new.depth, new.size = parent.depth + 1, parent.size + len(column)
            new.skipped = parent.skipped + skipped
        if fails:
            self._failures.append(new)
            return 1
        known = self._hardest.setdefault(guard, [])
        work = 5 + len(entries) + len(known) // 8
        outside = ~new.support
        for old in [old for old in known if not old.support & outside]:
            work += 1
            if self._is_harder(old, new):
                return work
        support = new.support
        for old in [old for old in known if old.support & support == support]:
            work += 1
            if self._is_harder(new, old):
                known.remove(old)
                old.is_needed = self._shortest
                if not self._shortest and not skipped and old.support == support:
                    new.note_loop_from(old)
        known.append(new)
        rank = (new.depth, new.size) if self._shortest else (len(entries), new.depth)
        heappush(self._queue, (*rank, next(self._arrival), new))
        return work

    def _is_harder(self, harder: _Reached, easier: _Reached) -> bool:
        shift, guards = self._threshold.shift, self._threshold.automaton.weights.vector_guards
        by_state = easier.by_state
        for entry in harder.entries - easier.entries:
            for lower in by_state[entry >> shift]:
                if (entry | guards) - lower & guards == guards:
                    break
            else:
                return False
        return True
