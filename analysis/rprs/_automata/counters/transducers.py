"""Automata given edge by edge, as users write them, and their B-automata."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from rprs._automata.counters import bautomata
from rprs._automata.counters.bautomata import BAutomaton, Moves
from rprs._automata.counters.profiles import NumberedOp, Profiles, profiles
from rprs._automata.counters.thresholds import Threshold
from rprs._automata.words import languages
from rprs._automata.words.dfa import Numbering
from rprs._automata.words.diagrams import NOTHING, PAD, Alphabet, Diagram, Workshop
from rprs._automata.words.languages import Language

ANY = -2


class Edge(NamedTuple):
    source: int
    target: int
    cells: tuple[int, ...]
    """A symbol, `PAD` or `ANY` for each argument. Empty for an edge that reads nothing."""
    ops: tuple[NumberedOp, ...]


@dataclass(frozen=True)
class Transducer:
    size: int
    counters: int
    initial: frozenset[int]
    final: frozenset[int]
    edges: Sequence[Edge]

    def mirrored(self) -> "Transducer":
        edges = [
            Edge(target, source, cells, ops[::-1]) for source, target, cells, ops in self.edges
        ]
        return Transducer(self.size, self.counters, self.final, self.initial, edges)


def row_of_letters(
    workshop: Workshop, tracks: Sequence[int], letters: dict[tuple[int, ...], frozenset[Any]]
) -> Diagram:
    """The diagram that unites, for each column, the sets of all letters that match it."""
    diagrams = []
    for cells, diagram in letters.items():
        for track, cell in sorted(zip(tracks, cells, strict=True), reverse=True):
            if cell == ANY:
                diagram = workshop.branch(track, {PAD: NOTHING}, diagram)
            else:
                diagram = workshop.branch(track, {cell: diagram}, NOTHING)
        diagrams.append(diagram)
    return workshop.uniter()(frozenset(diagrams))


def without_checks(transducer: Transducer) -> Transducer:
    """Make every value count, in an automaton where only checked values did.

    A state guesses the counters that will be checked before their next reset. Only those count, and
    only those may be checked. A wrong guess either blocks or counts too much.
    """
    number: Numbering[tuple[int, frozenset[int]]] = Numbering()
    checked = {c for edge in transducer.edges for kind, c, _ in edge.ops if kind == "check"}
    guesses: list[frozenset[int]] = [NOTHING]
    for counter in sorted(checked):
        guesses += [guess | {counter} for guess in guesses]
    initial = frozenset(number((q, guess)) for q in sorted(transducer.initial) for guess in guesses)

    def run(
        ops: tuple[NumberedOp, ...], counting: frozenset[int]
    ) -> Iterator[tuple[frozenset[int], tuple[NumberedOp, ...]]]:
        options: list[tuple[frozenset[int], tuple[NumberedOp, ...]]] = [(counting, ())]
        for op in ops:
            kind, counter, _ = op
            if kind == "inc" or counter not in checked:
                options = [(now, (*done, op) if counter in now else done) for now, done in options]
            else:
                options = [
                    (after, (*done, op) if kind == "reset" else done)
                    for now, done in options
                    if kind == "reset" or counter in now
                    for after in (now - {counter}, now | {counter})
                ]
            options = list(dict.fromkeys(options))
        return iter(options)

    outgoing: dict[int, list[Edge]] = {}
    for edge in transducer.edges:
        outgoing.setdefault(edge.source, []).append(edge)
    edges = [
        Edge(source, number((edge.target, after)), edge.cells, ops)
        for source, (state, counting) in enumerate(number.keys)
        for edge in outgoing.get(state, ())
        for after, ops in run(edge.ops, counting)
    ]
    final = frozenset(
        index
        for index, (state, counting) in enumerate(number.keys)
        if state in transducer.final and not counting
    )
    return Transducer(len(number.keys), transducer.counters, initial, final, edges)


def to_bautomaton(
    transducer: Transducer, tracks: Sequence[int], weights: Profiles, alphabet: Alphabet
) -> BAutomaton:
    """The automaton of a plain transducer whose arguments lie on these distinct tracks."""
    all_ops = {edge.ops for edge in transducer.edges}
    weight_of = {ops: weights.of_ops(ops if weights.count else ()) for ops in all_ops}
    moves: list[dict[tuple[int, ...], list[tuple[int, int]]]] = [{} for _ in range(transducer.size)]
    for source, target, cells, ops in transducer.edges:
        moves[source].setdefault(cells, []).append((target, weight_of[ops]))
    silent = [by_letter.pop((), []) for by_letter in moves]
    has_silent = any(silent)

    def closed(start: list[tuple[int, int]]) -> Moves:
        if has_silent:
            return bautomata.close(start, silent.__getitem__, weights, alphabet)
        return bautomata.cheapest_moves(start, weights)

    workshop = Workshop(alphabet)
    rows = [
        row_of_letters(workshop, tracks, {cells: closed(to) for cells, to in by_letter.items()})
        for by_letter in moves
    ]
    initial = closed([(state, weights.unit) for state in sorted(transducer.initial)])
    automaton = BAutomaton(alphabet, weights, initial, transducer.final, rows)
    return bautomata.quotient(bautomata.with_padding(automaton, tracks))


def language_of(transducer: Transducer, alphabet: Alphabet) -> Language:
    """The words that a transducer on one track accepts, whatever they cost."""
    automaton = to_bautomaton(transducer, (0,), profiles(0, 2), alphabet)
    return languages.of_relation(Threshold(automaton, 0).determinise())
