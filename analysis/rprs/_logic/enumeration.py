"""Evaluates a sentence word by word, if its variables range over finite sets.

A `->*` between two variables needs the whole relation as an automaton, which is slow on large
systems. Over finite sets it is one shortest-path search for each source, provided that few
configurations are reachable. The searches share the highest cost so far, as a *floor*: each part
computes only the maximum of its value and the floor.
"""

from collections.abc import Callable, Collection, Iterator
from math import inf
from typing import NamedTuple

from rprs._automata.counters.cheapest import cheapest_on_word
from rprs._automata.counters.limited import LimitedProfiles
from rprs._automata.words.diagrams import Word, columns_of, follow
from rprs._automata.words.languages import Language
from rprs._logic import plans
from rprs._logic.cost_functions import automaton_of
from rprs._logic.first_order import evaluate, guard_language
from rprs._logic.memo import remembered
from rprs._logic.plans import Plan
from rprs._logic.structure import Structure
from rprs._logic.subjects import rule_index
from rprs._pushdown.configurations import Configurations, TooManyError

_MOST_WORDS = 2_000_000
_MOST_COSTS_KEPT = 2_000_000
_Value = Callable[[float], float]
"""From a floor to the maximum of it and a plan's value, on the words that are now assigned."""
Words = dict[int, Word]


class Record(NamedTuple):
    value: float
    words: Words


class _Loop(NamedTuple):
    assignments: Callable[[], Iterator[None]]
    """Assigns each choice of words in turn. It spends no work, so it can be resumed."""
    body: _Value


class _Evaluator:
    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self.words: Words = {}
        self._graph = structure.common(
            "configurations", lambda: Configurations(rule_index(structure), structure.meter)
        )
        self._value = remembered(self._compile)

    def _compile(self, plan: Plan) -> _Value:
        words = self.words
        match plan:
            case plans.InSet(arguments=(int() as track,), language=language):
                return lambda floor: floor if words[track] in language else inf
            case plans.Not():
                inner = self._value(plan.body)
                return lambda floor: inf if inner(0) < inf else floor
            case plans.Steps():
                return self._steps(plan)
            case plans.Junction():
                ordered = sorted(plan.parts, key=lambda part: (part.has_steps, part.has_cost))
                parts = [self._value(part) for part in ordered]
                return lambda floor: _extreme(plan.conjunctive, iter(parts), floor)
            case plans.Block() if plan.has_steps:
                return self._block(plan)
        return self._by_automaton(plan)

    def _by_automaton(self, plan: Plan) -> _Value:
        structure, words = self._structure, self.words
        if not plan.is_existential:
            raise TooManyError

        def value(floor: float) -> float:
            path = columns_of({track: words[track] for track in plan.free})
            structure.meter.spend(5 + 2 * len(path))
            if plan.has_cost:
                run = cheapest_on_word(automaton_of(structure, plan, exact=True), path)
                return max(floor, run.cost) if run else inf
            automaton, state = evaluate(structure, plan), 0
            for column in path:
                state = follow(automaton.rows[state], dict(column))
            return floor if automaton.colours[state] else inf

        return value

    def _steps(self, atom: plans.Steps) -> _Value:
        structure, words, graph, via = self._structure, self.words, self._graph, atom.via
        (source, target), level = plans.tracks_of(atom), atom.level
        measured = () if level is None else structure.gauge.measured
        weights = LimitedProfiles(measured, structure.gauge.limits, structure.weights.width)
        needs_step = via is not None and () not in via
        rows: dict[Word, tuple[int, dict[Word, int]]] = {}

        def value(floor: float) -> float:
            start, end = words[source], words[target]
            if start == end and not (needs_step and graph.may_return(start)):
                return inf if needs_step else floor
            own = int(floor) if level == "cost" else level or 0
            row = rows.get(start)
            if row is None or row[0] > own:
                row = own, graph.costs(start, weights, via, own)
                if len(rows) * len(row[1]) > _MOST_COSTS_KEPT:
                    rows.clear()
                rows[start] = row
            cost = row[1].get(end, inf)
            return max(floor, cost) if level == "cost" else floor if cost <= own else inf

        return value

    def _block(self, block: plans.Block) -> _Value:
        words, track = self.words, block.track
        assignments, body = self.loop(block.universal, [track], block.body)
        spend = self._structure.meter.spend

        def cases() -> Iterator[_Value]:
            for _ in assignments():
                spend(2)
                yield body

        def value(floor: float) -> float:
            hidden = words.get(track, ())
            try:
                return _extreme(block.universal, cases(), floor)
            finally:
                words[track] = hidden

        return value

    def _listed(self, guard: Plan) -> list[Word]:
        structure = self._structure
        language = guard_language(structure, guard)
        return structure.common(("listed", language), lambda: _all_words(language))

    def loop(self, universal: bool, tracks: Collection[int], body: Plan) -> _Loop:
        """Each track must equal a variable that has its word, or lie in a finite set."""
        parts = {
            part: plans.negate(part) if universal else part
            for part in plans.parts_of(body, not universal)
            if not part.has_cost and not part.has_steps
        }
        words, waiting, used = self.words, set(tracks), set()
        domains: list[tuple[int, int | list[Word]]] = []
        for track in tracks:
            same = [
                p for p, g in parts.items() if type(g) is plans.Same and g.free & waiting == {track}
            ]
            own = same[:1] or [part for part in parts if part.free == {track}]
            guard = plans.junction(True, [parts[part] for part in own])
            domains.append((track, min(guard.free - {track}) if same else self._listed(guard)))
            used.update(own)
            waiting.remove(track)

        def assignments(place: int = 0) -> Iterator[None]:
            track, domain = domains[place]
            for word in [words[domain]] if isinstance(domain, int) else domain:
                words[track] = word
                if place + 1 < len(domains):
                    yield from assignments(place + 1)
                else:
                    yield

        rest = [part for part in plans.parts_of(body, not universal) if part not in used]
        return _Loop(assignments, self._value(plans.junction(not universal, rest)))


def _all_words(language: Language) -> list[Word]:
    if not language.is_finite:
        raise TooManyError
    words = []
    for word in language.words():
        language.alphabet.meter.spend(1)
        words.append(word)
        if len(words) > _MOST_WORDS:
            raise TooManyError
    return words


def _extreme(is_maximum: bool, parts: Iterator[_Value], floor: float) -> float:
    best = floor if is_maximum else inf
    for part in parts:
        best = part(best) if is_maximum else min(best, part(floor))
        if best == (inf if is_maximum else floor):
            break
    return best


class Enumeration:
    """Of a sentence's outermost quantifiers, each with its shortest words first."""

    def __init__(
        self, structure: Structure, universal: bool, tracks: Collection[int], body: Plan
    ) -> None:
        self._meter = structure.meter
        self._arguments = universal, list(tracks), body
        self._evaluator = _Evaluator(structure)
        self._pending: tuple[Iterator[None], _Value] | None = None
        self._is_assigned = False
        self._records: list[Record] | None = []

    def records(self) -> list[Record] | None:
        """Each choice that beat all before it, or None if the sentence cannot be enumerated."""
        try:
            if self._records is not None:
                self._go_on(self._records)
        except TooManyError:
            self._records = None
        return self._records

    def _go_on(self, records: list[Record]) -> None:
        universal, tracks, _ = self._arguments
        if self._pending is None:
            assignments, body = self._evaluator.loop(*self._arguments)
            self._pending = assignments(), body
        assignments_left, body = self._pending
        best = records[-1].value if records else -1 if universal else inf
        while best != (inf if universal else 0):
            if not self._is_assigned and next(assignments_left, False) is False:
                return
            self._is_assigned = True
            self._meter.spend(2)
            value = body(max(best, 0) if universal else 0)
            if value > best if universal else value < best:
                best = value
                records.append(Record(value, {t: self._evaluator.words[t] for t in tracks}))
            self._is_assigned = False
