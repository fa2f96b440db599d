"""The explicit graph of whole configurations, for starts from which few are reachable."""

from heapq import heappop, heappush

from rprs._automata import graphs
from rprs._automata.counters.limited import OVER, LimitedProfiles
from rprs._automata.meter import Meter
from rprs._automata.words.diagrams import Word
from rprs._automata.words.languages import Language
from rprs._pushdown.rules import RuleIndex

_SPARE_NODES = 10_000
_NODES_PER_RULE = 20
_MOST_GROWTH = 64


class TooManyError(Exception):
    """More configurations are reachable than are worth listing, and perhaps infinitely many."""


class Configurations:
    def __init__(self, index: RuleIndex, meter: Meter) -> None:
        self._index = index
        self._meter = meter
        self._numbers: dict[Word, int] = {}
        self.words: list[Word] = []
        self._moves: list[list[tuple[int, int]]] = []
        """Pairs of a rule and a configuration, for all that have been explored."""
        self._cycles: list[int | None] = []
        """For each configuration on a cycle, a number that those of its component share."""
        self._room = _SPARE_NODES + _NODES_PER_RULE * len(index.rules)
        self._longest = 0

    def _number(self, word: Word) -> int:
        number = self._numbers.setdefault(word, len(self.words))
        if number == len(self.words):
            self.words.append(word)
        return number

    def _rules_on(self, word: Word) -> list[int]:
        found: list[int] = []
        node: int | None = 0
        for symbol in word:
            assert node is not None
            found += self._index.matching.get((node, symbol), ())
            if (node := self._index.deeper.get((node, symbol))) is None:
                break
        return found

    def _explored(self, start: Word) -> int:
        """The number of a start, once all that it reaches has its moves."""
        rules, moves, words = self._index.rules, self._moves, self.words
        self._room += start not in self._numbers
        self._longest = max(self._longest, len(start) + _MOST_GROWTH)
        number = self._number(start)
        while len(moves) < len(words):
            word = words[len(moves)]
            if len(words) > self._room or len(word) > self._longest:
                raise TooManyError
            own = self._rules_on(word)
            self._meter.spend(2 + 2 * len(own))
            moves.append(
                [(r, self._number(rules[r].right + word[len(rules[r].left) :])) for r in own]
            )
        return number

    def _cycle_of(self, node: int) -> int | None:
        """Nothing that was explored earlier reaches what is new, so it keeps its component."""
        if (first := len(self._cycles)) <= node:
            new = [[to - first for _, to in row if to >= first] for row in self._moves[first:]]
            self._meter.spend(3 * len(new))
            component = graphs.components(new)
            cyclic = {
                c
                for c, row in zip(component, new, strict=True)
                if c in map(component.__getitem__, row)
            }
            self._cycles += [first + c if c in cyclic else None for c in component]
        return self._cycles[node]

    def may_return(self, start: Word) -> bool:
        """Whether a run of some steps leads back to the start."""
        return bool(self._rules_on(start)) and self._cycle_of(self._explored(start)) is not None

    def costs(
        self, start: Word, weights: LimitedProfiles, via: Language | None, floor: int
    ) -> dict[Word, int]:
        """For each word that a run reaches, the least cost, or the floor if that is more.

        Peaks below the floor count as equal, which leaves far fewer profiles to compare.
        """
        rules, spend, is_at_most = self._index.rules, self._meter.spend, weights.is_at_most
        dead = via.automaton.dead if via else None
        first = weights.at_least(weights.from_zero(weights.unit), floor)
        queue = [(first, self._explored(start), 0)]
        best: dict[tuple[int, int], list[int]] = {}
        found: dict[Word, int] = {}
        while queue:
            profile, node, state = heappop(queue)
            known = best.setdefault((node, state), [])
            if known and any([is_at_most(old, profile) for old in known]):
                continue
            known.append(profile)
            spend(3 + 2 * len(self._moves[node]))
            if via is None or via.automaton.colours[state]:
                found.setdefault(self.words[node], weights.peak(profile))
            for rule, target in self._moves[node]:
                following = via.step(state, rules[rule].label) if via else 0
                longer = weights.extended(profile, rules[rule].ops)
                if following == dead or longer == OVER:
                    continue
                for old in best.get((target, following), ()):
                    if is_at_most(old, longer):
                        break
                else:
                    heappush(queue, (longer, target, following))
        return found
