"""Automata back to small lists of edges, without the all-padding columns that they ignore."""

from collections.abc import Iterator
from dataclasses import replace

from rprs._automata.counters import bautomata, simulation
from rprs._automata.counters.bautomata import BAutomaton, Moves
from rprs._automata.counters.liveness import Liveness, without_needless_resets
from rprs._automata.counters.profiles import Profiles
from rprs._automata.counters.thresholds import Threshold
from rprs._automata.counters.transducers import ANY, Edge, Transducer, to_bautomaton
from rprs._automata.words import dfa
from rprs._automata.words.dfa import Dfa, Numbering
from rprs._automata.words.diagrams import NOTHING, PAD, Alphabet, Branch, Diagram, Workshop, leaves


def convolutions(alphabet: Alphabet, arity: int) -> Dfa:
    """The encodings of tuples of words: well padded, and with no all-padding column."""
    row = Workshop(alphabet).all_padding(range(arity), 1, 0)
    return dfa.padded_well(Dfa(alphabet, [row, 1], [True, False]), range(arity))


def _letters(diagram: Diagram, track: int, arity: int, size: int) -> Iterator[tuple[int, ...]]:
    """The letters that lead to the leaf True."""
    if diagram is False:
        return
    if track == arity:
        yield ()
        return
    children = dict.fromkeys(range(PAD, size), diagram)
    if type(diagram) is Branch and diagram.track == track:
        children = {symbol: diagram.cases.get(symbol, diagram.default) for symbol in children}
    if size > 1 and len({children[symbol] for symbol in range(size)}) == 1:
        children = {PAD: children[PAD], ANY: children[0]}
    for cell, child in children.items():
        if child is not False:
            yield from ((cell, *rest) for rest in _letters(child, track + 1, arity, size))


def _listed(automaton: BAutomaton, arity: int) -> Transducer:
    """States are numbered breadth first. An initial weight becomes an edge that reads nothing."""
    weights, alphabet = automaton.weights, automaton.alphabet
    number: Numbering[int] = Numbering()
    dear = sorted(move for move in automaton.initial if weights.peak(move[1]))
    initial = {
        number(state) for state, weight in sorted(automaton.initial) if not weights.peak(weight)
    }
    edges = []
    if dear:
        initial.add(start := number(-1))
        edges += [Edge(start, number(state), (), tuple(weights.to_ops(w))) for state, w in dear]
    for source, state in enumerate(number.keys):
        row = automaton.rows[state] if state >= 0 else NOTHING
        for move in sorted(NOTHING.union(*leaves(row))):
            taken = Workshop(alphabet).mapper(frozenset([move]).issubset)(row)
            ops = tuple(weights.to_ops(move[1]))
            for cells in _letters(taken, 0, arity, alphabet.size):
                alphabet.meter.spend(5)
                edges.append(Edge(source, number(move[0]), cells, ops))
    final = frozenset(index for index, state in enumerate(number.keys) if state in automaton.final)
    return Transducer(len(number.keys), weights.count, frozenset(initial), final, edges)


def _without_padding(automaton: BAutomaton, arity: int) -> BAutomaton:
    def drop(moves: Moves, is_all_padding: bool) -> Moves:
        return NOTHING if is_all_padding else moves

    workshop = Workshop(automaton.alphabet)
    padding = workshop.all_padding(range(arity), True, False)
    combine = workshop.combiner(drop)
    return replace(automaton, rows=[combine(row, padding) for row in automaton.rows])


def _tidied(transducer: Transducer) -> Transducer:
    edges = [(edge.source, edge.target, list(edge.ops)) for edge in transducer.edges]
    without_needless_resets(edges, transducer.size, transducer.counters)
    plain = [
        old._replace(ops=tuple(new[2])) for old, new in zip(transducer.edges, edges, strict=True)
    ]
    return replace(transducer, edges=list(dict.fromkeys(plain)))


def _reloaded(
    transducer: Transducer, arity: int, weights: Profiles, alphabet: Alphabet
) -> BAutomaton:
    own = weights.with_count(transducer.counters)
    return _without_padding(to_bautomaton(transducer, range(arity), own, alphabet), arity)


def reduced_transducer(automaton: BAutomaton, arity: int, mirrored: bool) -> Transducer:
    """The same function, with states merged forwards and backwards until that gains nothing."""
    alphabet, weights = automaton.alphabet, automaton.weights
    shape = bautomata.of_dfa(convolutions(alphabet, arity), weights.with_count(0))

    def merged(larger: BAutomaton) -> Transducer:
        normal = Liveness(bautomata.trim(larger)).normalised()
        reduced = simulation.reduce(bautomata.quotient(normal))
        return _listed(bautomata.without_idle_counters(reduced), arity)

    best = merged(bautomata.maximum(automaton, shape))
    best = best.mirrored() if mirrored else best
    while True:
        backwards = merged(_reloaded(best.mirrored(), arity, weights, alphabet))
        forwards = merged(_reloaded(backwards.mirrored(), arity, weights, alphabet))
        if (forwards.size, len(forwards.edges)) >= (best.size, len(best.edges)):
            return _tidied(best)
        best = forwards


def minimal_transducer(relation: Dfa, arity: int, mirrored: bool, plain: Profiles) -> Transducer:
    """The minimal deterministic automaton of a relation, without its rejecting sink."""
    shaped = dfa.minimise(dfa.product(relation, convolutions(relation.alphabet, arity), True))
    listed = _listed(bautomata.of_dfa(shaped, plain), arity)
    if not mirrored:
        return listed
    reverse = Threshold(_reloaded(listed.mirrored(), arity, plain, relation.alphabet), 0)
    return _listed(bautomata.of_dfa(reverse.determinise(), plain), arity)
