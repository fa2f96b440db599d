"""Joins the two sides of `->*` into one automaton on two tracks."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product as choices
from typing import Any

from rprs._automata.counters import bautomata, simulation
from rprs._automata.counters.bautomata import BAutomaton, Moves
from rprs._automata.counters.liveness import Liveness
from rprs._automata.counters.profiles import UNTOUCHED, CounterProfile, Profiles
from rprs._automata.counters.thresholds import Entries, Threshold
from rprs._automata.words import dfa
from rprs._automata.words.dfa import Dfa, Numbering
from rprs._automata.words.diagrams import NOTHING, Diagram, Workshop, leaves, on_track
from rprs._automata.words.languages import Language
from rprs._saturation.saturation import Saturation
from rprs._saturation.systems import Rewriting
from rprs._saturation.two_sided import Side, sides


@dataclass(frozen=True)
class Half:
    """One side as an automaton on track 0. Its final states are those with a meeting place."""

    automaton: BAutomaton
    places: dict[int, int]


@dataclass(frozen=True)
class Halves:
    left: Half
    right: Half
    allows_no_step: bool
    """The paper's transducer lacks the run of no steps, so it is added when they are joined."""


class TwoSided:
    def __init__(self, rewriting: Rewriting, weights: Profiles) -> None:
        self.weights = weights
        self._rewriting = rewriting
        self._rules = rewriting.annotated(weights)
        self.saturation = Saturation(self._rules, weights, rewriting.alphabet.meter, None, int)

    def snapshot(self) -> Halves:
        """The two sides, with the edges found so far."""
        rewriting = self._rewriting
        left, right = sides(self.saturation, self._rules)
        return Halves(
            self._half(left, rewriting.first_tops),
            self._half(right, rewriting.last_tops),
            rewriting.allows_no_step,
        )

    def _half(self, side: Side[int], tops: list[int]) -> Half:
        alphabet, weights = self._rewriting.alphabet, self.weights
        start = side.start
        if self._rewriting.has_top_symbol:
            start = [move for top in tops for move in side.read(side.start, top, weights)]
        workshop = Workshop(alphabet)

        def row_of(state: int) -> Diagram:
            row: dict[Any, list[tuple[int, int]]] = side.rows[state]
            cases = {symbol: frozenset(row[symbol]) for symbol in row if symbol < alphabet.size}
            return workshop.branch(0, cases, NOTHING)

        automaton, keys = bautomata.explore(
            alphabet, weights, start, row_of, side.meetings.__contains__
        )
        places = {state: side.meetings[keys[state]] for state in automaton.final}
        return _trimmed(bautomata.with_padding(automaton, [0]), places)


def _trimmed(automaton: BAutomaton, places: dict[int, int]) -> Half:
    useful = bautomata.useful_states(automaton)

    def keep(moves: Moves) -> Moves:
        return frozenset([move for move in moves if move[0] in useful])

    rows = list(map(Workshop(automaton.alphabet).mapper(keep), automaton.rows))
    start = keep(automaton.initial)
    return Half(
        BAutomaton(automaton.alphabet, automaton.weights, start, automaton.final, rows), places
    )


def determinise(half: Half, bound: int, domain: Language | None) -> Dfa:
    """A side at a bound. A state's colour is the set of meeting places, with the counter values.

    Words that leave the domain are dropped early; those that only end outside it may stay.
    """
    automaton = half.automaton
    places = half.places
    if domain is not None:
        guard = bautomata.of_dfa(domain.padded(0), automaton.weights)
        pair = bautomata.pairing(automaton.weights, automaton.alphabet)
        combine = Workshop(automaton.alphabet).combiner(pair, (NOTHING, NOTHING))
        automaton, keys = bautomata.explore(
            automaton.alphabet,
            automaton.weights,
            pair(automaton.initial, guard.initial),
            lambda key: combine(half.automaton.rows[key[0]], guard.rows[key[1]]),
            lambda key: key[0] in half.places,
        )
        places = {state: half.places[keys[state][0]] for state in automaton.final}
    threshold = Threshold(automaton, bound)
    shift, mask = threshold.shift, automaton.weights.vector_mask

    def colour(entries: Entries) -> frozenset[tuple[int, int]]:
        return frozenset((places[e >> shift], e & mask) for e in entries if e >> shift in places)

    return dfa.determinise(
        automaton.alphabet, threshold.start, threshold.row, colour, threshold.prune
    )


def _later_symbols(domains: Sequence[Language | None]) -> list[int] | None:
    """Those that follow another in a word of some domain; None if nearly all may.

    Control states stand only on top, and would give each state of `within` a branch of its own.
    """
    found: set[int] = set()
    for domain in domains:
        if domain is None:
            return None
        automaton = domain.automaton
        for state in set[int]().union(*map(leaves, automaton.rows)) - {automaton.dead}:
            named, default = domain.branches(state)
            if default != automaton.dead:
                return None
            found.update(symbol for symbol, to in named.items() if to != automaton.dead)
    return sorted(found)


def within(
    left: Dfa,
    right: Dfa,
    tracks: tuple[int, int],
    allows_no_step: bool,
    weights: Profiles,
    bound: int,
    domains: Sequence[Language | None],
) -> Dfa:
    """`->*` at a bound, from its two determinised sides. It is right within their domains.

    A state is one of each side and whether they have met, with equal symbols since. The increments
    that end the left side and those that begin the right one form one block, so their sum counts.
    """
    alphabet, guards = left.alphabet, weights.vector_guards
    ceiling = weights.ceiling(bound if weights.count else 0)
    values_at: list[dict[int, list[int]]] = [{} for _ in right.rows]
    for state, colour in enumerate(right.colours):
        for place, values in colour:
            values_at[state].setdefault(place, []).append(values)
    number: Numbering[tuple[int | None, int | None, bool]] = Numbering()

    def arrive(pair: tuple[int, int] | tuple[()], has_met: bool) -> int:
        if not pair:
            return number((None, None, has_met))
        theirs = values_at[pair[1]]
        alphabet.meter.spend(2 + len(theirs) // 4)
        has_met = has_met or any(
            ceiling - down - up & guards == guards
            for place, down in left.colours[pair[0]]
            for up in theirs.get(place, ())
        )
        return number((*pair, has_met))

    arrive((0, 0), allows_no_step)
    workshop = Workshop(alphabet)
    dead = (left.dead, right.dead)

    def alive(p: int, q: int) -> tuple[int, int] | tuple[()]:
        return () if p == dead[0] or q == dead[1] else (p, q)

    both = workshop.combiner(alive, dead)
    apart = workshop.combiner(lambda p, q: arrive(alive(p, q), False), dead)
    settle = workshop.combiner(arrive)
    equal = workshop.equal_on(*tracks, True, False)
    # Only the pair of first states reads padding on both tracks, unless one of those is dead.
    later = workshop.equal_on(*tracks, True, False, None if 0 in dead else _later_symbols(domains))
    left_rows = [on_track(row, tracks[0]) for row in left.rows]
    right_rows = [on_track(row, tracks[1]) for row in right.rows]
    rows = []
    for ours, theirs, has_met in number.keys:
        if ours is None or theirs is None:
            rows.append(settle((), has_met and later))
        elif has_met:
            pairs = both(left_rows[ours], right_rows[theirs])
            rows.append(settle(pairs, equal if ours == theirs == 0 else later))
        else:
            rows.append(apart(left_rows[ours], right_rows[theirs]))
    return dfa.minimise(Dfa(alphabet, rows, [has_met for _, _, has_met in number.keys]))


def _sharing_last_block(half: Half, weights: Profiles, offset: int, shared: list[bool]) -> Half:
    """Guess each `shared` counter's last reset, and count what follows on a counter of its own.

    Both sides count there, which makes the block across the meeting exact.
    """
    source, own = half.automaton, half.automaton.weights
    used = source.initial.union(*[leaf for row in source.rows for leaf in leaves(row)])
    resettable = [any(own.unpack(w)[c].resets for _, w in used) for c in range(own.count)]

    def options(
        counter: CounterProfile, is_past: bool, is_shared: bool
    ) -> list[tuple[bool, Any, Any]]:
        """Whether the last reset is past afterwards, and what the own and shared counters do."""
        if is_past:
            return [] if counter.resets else [(True, UNTOUCHED, counter)]
        tail = CounterProfile(False, counter.after, counter.after)
        last = (True, CounterProfile(True, counter.before, 0), tail)
        return [(False, counter, UNTOUCHED)] + [last] * (counter.resets and is_shared)

    def split(moves: Moves, past: tuple[bool, ...]) -> frozenset[Any]:
        result = set()
        for target, weight in moves:
            for choice in choices(*map(options, own.unpack(weight), past, shared)):
                source.alphabet.meter.spend(10)
                counters = [UNTOUCHED] * weights.count
                for index, (_, mine, ours) in enumerate(choice):
                    counters[offset + index], counters[2 * own.count + index] = mine, ours
                now_past = tuple(is_past for is_past, _, _ in choice)
                result.add(((target, now_past), weights.pack(own.peak(weight), counters)))
        return frozenset(result)

    workshop = Workshop(source.alphabet)
    guesses = choices(
        *[
            (False, True) if both and can else (both,)
            for both, can in zip(shared, resettable, strict=True)
        ]
    )
    automaton, keys = bautomata.explore(
        source.alphabet,
        weights,
        [move for past in guesses for move in split(source.initial, past)],
        lambda key: workshop.mapper(lambda moves: split(moves, key[1]))(source.rows[key[0]]),
        lambda key: key[0] in half.places and list(key[1]) == shared,
    )
    return _trimmed(automaton, {state: half.places[keys[state][0]] for state in automaton.final})


def _reduced(half: Half) -> Half:
    return _trimmed(simulation.prune(half.automaton, half.places), half.places)


def transducer(halves: Halves, tracks: tuple[int, int], exact: bool) -> BAutomaton:
    """`->*` as a B-automaton. Unless `exact`, a run of cost 2k may count as k."""
    own = halves.left.automaton.weights
    weights = own.with_count(own.count * (3 if exact else 2))
    shared = []
    if exact:
        halves = Halves(_reduced(halves.left), _reduced(halves.right), halves.allows_no_step)
        ends = [
            Liveness(half.automaton).held_at(half.places) for half in (halves.left, halves.right)
        ]
        shared = [counter in ends[0] & ends[1] for counter in range(own.count)]
    left, right = (
        _sharing_last_block(half, weights, offset, shared)
        if exact
        else Half(bautomata.adopt(half.automaton, weights, offset), half.places)
        for half, offset in ((halves.left, 0), (halves.right, own.count))
    )
    ours, theirs = left.automaton.on_track(tracks[0]), right.automaton.on_track(tracks[1])
    alphabet, met = ours.alphabet, (-1, -1)

    def pair(first: Moves, second: Moves) -> frozenset[Any]:
        alphabet.meter.spend(len(first) * len(second))
        found = []
        for p, v in first:
            # A state with a meeting place has no edges, so it is of use only to meet.
            place = left.places.get(p)
            for q, w in second:
                if place == right.places.get(q):
                    found.append(((p, q) if place is None else met, weights.product(v, w)))
        return frozenset(found)

    workshop = Workshop(alphabet)
    combine = workshop.combiner(pair, (NOTHING, NOTHING))
    stay = frozenset([(met, weights.unit)])
    same = workshop.equal_on(*tracks, stay, NOTHING)
    start = pair(ours.initial, theirs.initial) | (stay if halves.allows_no_step else NOTHING)
    return bautomata.explore(
        alphabet,
        weights,
        sorted(start),
        lambda key: same if key == met else combine(ours.rows[key[0]], theirs.rows[key[1]]),
        lambda key: key == met,
    )[0]
