"""Regular sets of words, as minimal automata that read track 0 and reject padding."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, reduce
from hashlib import blake2b

from rprs._automata import graphs
from rprs._automata.words import dfa
from rprs._automata.words.dfa import Dfa, Numbering
from rprs._automata.words.diagrams import PAD, Alphabet, Branch, Diagram, Word, Workshop, leaves


class Language:
    """Equal sets have equal `repr`s, and compare equal."""

    def __init__(self, minimal: Dfa) -> None:
        self.automaton = minimal
        self.alphabet = minimal.alphabet

    def branches(self, state: int) -> tuple[dict[int, int], int]:
        """The successors for some symbols, and the one for all others."""
        row = self.automaton.rows[state]
        return (row.cases, row.default) if type(row) is Branch else ({}, row)

    def step(self, state: int, symbol: int) -> int:
        cases, default = self.branches(state)
        return cases.get(symbol, default)

    def __contains__(self, word: Iterable[int]) -> bool:
        return bool(self.automaton.colours[reduce(self.step, word, 0)])

    @cached_property
    def _digest(self) -> str:
        number: Numbering[int] = Numbering()
        number(0)
        shape = []
        for state in number.keys:
            cases, default = self.branches(state)
            edges = [(symbol, number(cases[symbol])) for symbol in sorted(cases)]
            shape.append((bool(self.automaton.colours[state]), edges, number(default)))
        return blake2b(repr(shape).encode(), digest_size=16).hexdigest()

    def __repr__(self) -> str:
        return self._digest

    def __hash__(self) -> int:
        return hash(self._digest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Language) and self._digest == other._digest

    @property
    def is_empty(self) -> bool:
        return not any(self.automaton.colours)

    @cached_property
    def is_finite(self) -> bool:
        successors = [leaves(row) - {self.automaton.dead} for row in self.automaton.rows]
        component = graphs.components(successors)
        return not any(
            component[state] == component[target]
            for state, targets in enumerate(successors)
            for target in targets
        )

    def words(self) -> Iterator[Word]:
        """All members, shortest first."""
        automaton = self.automaton
        predecessors = graphs.reverse([leaves(row) for row in automaton.rows])
        # `ending[n]` holds the states that accept some word of exactly n symbols.
        ending = [{state for state, colour in enumerate(automaton.colours) if colour}]
        while ending[-1]:
            self.alphabet.meter.spend(len(ending[-1]))
            if 0 in ending[-1]:
                yield from self._words_of_length(ending)
            ending.append({state for target in ending[-1] for state in predecessors[target]})

    def _words_of_length(self, ending: list[set[int]]) -> Iterator[Word]:
        word: list[int] = []
        states = [0]
        symbol = 0
        while True:
            remaining = len(ending) - len(states)
            if remaining == 0:
                yield tuple(word)
            if remaining == 0 or symbol == self.alphabet.size:
                if not word:
                    return
                states.pop()
                symbol = word.pop() + 1
            elif (target := self.step(states[-1], symbol)) in ending[remaining - 1]:
                states.append(target)
                word.append(symbol)
                symbol = 0
            else:
                symbol += 1

    def padded(self, track: int) -> Dfa:
        """The set as a relation on one track. It rejects ill-padded words."""
        workshop = Workshop(self.alphabet)
        rows = []
        for index, state in enumerate([0, *range(len(self.automaton.rows))]):
            cases, default = self.branches(state)
            shifted = {symbol: target + 1 for symbol, target in cases.items()}
            rows.append(workshop.branch(track, shifted | ({} if index else {PAD: 0}), default + 1))
        colours = [self.automaton.colours[0], *self.automaton.colours]
        return Dfa(self.alphabet, rows, colours)


def of_relation(relation: Dfa) -> Language:
    """The set for a relation on one track, whichever that is."""
    workshop = Workshop(relation.alphabet)
    dead = len(relation.rows)
    rows = [
        workshop.branch(0, row.cases | {PAD: dead}, row.default)
        if type(row) is Branch
        else workshop.branch(0, {PAD: dead}, row)
        for row in relation.rows
    ]
    colours = [*map(bool, relation.colours), False]
    return Language(dfa.minimise(Dfa(relation.alphabet, [*rows, dead], colours)))


def of_word(alphabet: Alphabet, word: Sequence[int]) -> Language:
    branch = Workshop(alphabet).branch
    dead = len(word) + 1
    rows = [branch(0, {symbol: index + 1}, dead) for index, symbol in enumerate(word)]
    return Language(Dfa(alphabet, [*rows, dead, dead], [*[False] * len(word), True, False]))


def of_symbols(alphabet: Alphabet, symbols: Iterable[int] | None) -> Language:
    """The words of one symbol among these, or of any one symbol."""
    branch = Workshop(alphabet).branch
    row = branch(0, {PAD: 2}, 1) if symbols is None else branch(0, dict.fromkeys(symbols, 1), 2)
    return Language(dfa.minimise(Dfa(alphabet, [row, 2, 2], [False, True, False])))


def complement(language: Language) -> Language:
    return of_relation(dfa.complement(language.automaton))


def combine(languages: Sequence[Language], conjunctive: bool) -> Language:
    """The intersection or the union of one or more sets."""
    if len(languages) == 1:
        return languages[0]
    middle = len(languages) // 2
    left, right = combine(languages[:middle], conjunctive), combine(languages[middle:], conjunctive)
    return Language(dfa.minimise(dfa.product(left.automaton, right.automaton, conjunctive)))


def repeat(body: Language, least: int, most: int | None) -> Language:
    copies = max(least, 1) if most is None else most
    needed = 0 if () in body else least
    # An empty copy adds nothing, so none is skipped over, and the subsets stay small.
    return _chain(body.alphabet, [body] * copies, needed, loops=most is None, skips=False)


def concatenate(alphabet: Alphabet, parts: Sequence[Language]) -> Language:
    return _chain(alphabet, parts, len(parts), loops=False, skips=True)


def _chain(
    alphabet: Alphabet, parts: Sequence[Language], needed: int, loops: bool, skips: bool
) -> Language:
    """Words of the first `needed` or more parts in a row; with `loops`, the last one repeats."""
    workshop = Workshop(alphabet)
    done = (-1, 0)

    def entering(index: int) -> set[tuple[int, int]]:
        states = set()
        while True:
            if index >= needed:
                states.add(done)
            if index < len(parts) or loops:
                states.add((min(index, len(parts) - 1), 0))
            if not (skips and index < len(parts) and () in parts[index]):
                return states
            index += 1

    def row_of(state: tuple[int, int]) -> Diagram:
        if state == done:
            return frozenset()
        index, inner = state
        part = parts[index].automaton

        def arrive(target: int) -> frozenset[tuple[int, int]]:
            here = [] if target == part.dead else [(index, target)]
            return frozenset([*here, *(entering(index + 1) if part.colours[target] else ())])

        return workshop.mapper(arrive)(part.rows[inner])

    start = frozenset(entering(0))
    return Language(dfa.determinise(alphabet, start, row_of, lambda states: done in states))
