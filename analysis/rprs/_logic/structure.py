"""A system with its names numbered, and the automata of its sets, rules and relations."""

from collections.abc import Callable, Hashable, Iterable
from copy import copy
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeVar

from rprs._automata.counters import bautomata, transducers
from rprs._automata.counters.bautomata import BAutomaton
from rprs._automata.counters.profiles import NumberedOp, Profiles, profiles
from rprs._automata.counters.transducers import Transducer
from rprs._automata.meter import Meter
from rprs._automata.words import languages
from rprs._automata.words.dfa import Numbering
from rprs._automata.words.diagrams import PAD, Alphabet, Word
from rprs._automata.words.languages import Language
from rprs._logic import plans
from rprs._logic.memo import Memo
from rprs._logic.saturations import Saturations
from rprs._model import terms
from rprs._saturation.meeting import Half, Halves, TwoSided
from rprs._saturation.one_sided import OneSided
from rprs._saturation.systems import NumberedRule, Rewriting

T = TypeVar("T")


class Gauge(NamedTuple):
    """A `terms.Measure` with its counters numbered."""

    measured: tuple[int, ...]
    limits: tuple[tuple[int, int], ...] = ()


class Structure:
    def __init__(self, system: terms.System, meter: Meter, width: int) -> None:
        self.system = system
        self.meter = meter
        self.shared = Memo()
        self.common = self.shared.lookup
        """Remembers what is the same under every gauge."""
        self.gauge = Gauge(tuple(range(len(system.counters))))
        self._wider: Structure | None = None
        self.alphabet = Alphabet(len(system.symbols), meter)
        self.weights = profiles(len(system.counters), width)
        self.plain = profiles(0, width)
        self.building: plans.Plan | None = None
        """The subformula that is being worked on."""
        self._symbols = {name: number for number, name in enumerate(system.symbols)}

    def memo(self, key: Hashable, compute: Callable[[], T]) -> T:
        return self.shared.lookup((self.gauge, key), compute)

    def peek(self, key: Hashable) -> Any:
        return self.shared.peek((self.gauge, key))

    def gauge_of(self, measure: terms.Measure | None) -> Gauge:
        number = self.system.counters.index
        if measure is None:
            return Gauge(tuple(range(len(self.system.counters))))
        limits = sorted((number(name), limit) for name, limit in measure.limits)
        return Gauge(tuple(map(number, measure.counters)), tuple(limits))

    def gauged(self, gauge: Gauge) -> "Structure":
        """The same system, with other counters measured or limited. The two share their memo."""
        if gauge == self.gauge:
            return self
        _ = self.rules
        other = copy(self)
        other.gauge, other._wider = gauge, None
        return other

    def measuring(self, counters: tuple[int, ...]) -> "Structure":
        """With only some of the measured counters. Up to boundedness, it needs no new
        saturation.
        """
        other = self.gauged(self.gauge._replace(measured=counters))
        other._wider = self._wider if other is self else self
        return other

    def word(self, names: Iterable[str]) -> Word:
        return tuple(map(self._symbols.__getitem__, names))

    def names(self, word: Word) -> terms.Word:
        return tuple(map(self.system.symbols.__getitem__, word))

    @cached_property
    def _labels(self) -> dict[str | None, int]:
        """Rules without a label share the label None."""
        labels = dict.fromkeys([rule.label for rule in self.system.rules])
        return {label: number for number, label in enumerate(labels)}

    @cached_property
    def rules(self) -> list[NumberedRule]:
        counters = {name: number for number, name in enumerate(self.system.counters)}
        numbered = {
            ops: tuple((kind, counters[counter], amount) for kind, counter, amount in ops)
            for ops in {rule.ops for rule in self.system.rules}
        }
        number, labels, make = (
            self._symbols.__getitem__,
            self._labels,
            partial(tuple.__new__, NumberedRule),
        )
        return [
            make((labels[label], (*map(number, left),), (*map(number, right),), numbered[ops]))
            for label, left, right, ops in self.system.rules
        ]

    def singleton(self, word: Word) -> Language:
        return self.common(("word", word), lambda: languages.of_word(self.alphabet, word))

    def language(
        self, regex: terms.Regex, mirrored: bool = False, of_labels: bool = False
    ) -> Language:
        return self.common(
            (regex, mirrored, of_labels), lambda: self._compile(regex, mirrored, of_labels)
        )

    def via(self, regex: terms.Regex | None) -> Language | None:
        return None if regex is None else self.language(regex, of_labels=True)

    def _compile(self, regex: terms.Regex, mirrored: bool, of_labels: bool) -> Language:
        alphabet = Alphabet(len(self._labels) + 1, self.meter) if of_labels else self.alphabet

        def inner(part: terms.Regex) -> Language:
            return self.language(part, mirrored, of_labels)

        def number(name: str) -> int:
            # A family may have made no rule, and then no rule has its label.
            return self._labels.get(name, len(self._labels)) if of_labels else self._symbols[name]

        match regex:
            case terms.Letter(name=name):
                return languages.of_symbols(alphabet, None if name is None else [number(name)])
            case terms.Letters():
                return languages.of_symbols(alphabet, map(number, regex.names))
            case terms.Accepted():
                return transducers.language_of(self._transducer(regex.relation, mirrored), alphabet)
            case terms.Concatenation():
                parts = [inner(part) for part in regex.parts]
                return languages.concatenate(alphabet, parts[::-1] if mirrored else parts)
            case terms.Union():
                symbols, others = [], []
                for part in regex.parts:
                    if isinstance(part, terms.Letter) and part.name is not None:
                        symbols.append(number(part.name))
                    else:
                        others.append(inner(part))
                return languages.combine([languages.of_symbols(alphabet, symbols), *others], False)
            case terms.Intersection():
                return languages.combine([inner(part) for part in regex.parts], True)
            case terms.Complement():
                return languages.complement(inner(regex.body))
            case terms.Repetition():
                return languages.repeat(inner(regex.body), regex.least, regex.most)
        raise AssertionError(regex)

    def _rewriting(self, via: Language | None) -> Rewriting:
        self.meter.saturations_started += 1
        return Rewriting(self.alphabet, self.rules, via, *self.gauge)

    def one_sided(
        self, language: Language, via: Language | None, backward: bool
    ) -> Saturations[BAutomaton]:
        def start(weights: Profiles) -> OneSided:
            return OneSided(self._rewriting(via), language, backward, weights)

        return self.memo(
            ("one-sided", language, via, backward),
            lambda: Saturations(start, bautomata.adopt, self.weights, len(self.rules)),
        )

    def two_sided(self, via: Language | None) -> Saturations[Halves]:
        def start(weights: Profiles) -> TwoSided:
            return TwoSided(self._rewriting(via), weights)

        def convert(halves: Halves, weights: Profiles) -> Halves:
            left, right = (
                Half(bautomata.adopt(half.automaton, weights), half.places)
                for half in (halves.left, halves.right)
            )
            return Halves(left, right, halves.allows_no_step)

        return self.memo(
            ("two-sided", via), lambda: Saturations(start, convert, self.weights, len(self.rules))
        )

    def transducer(self, atom: plans.Relates) -> Transducer:
        """Plain, unless the relation is `dual`."""
        key = ("transducer", atom.relation, atom.mirrored)
        return self.common(key, lambda: self._transducer(atom.relation, atom.mirrored))

    def _transducer(self, relation: terms.Relation, mirrored: bool) -> Transducer:
        state: Numbering[str] = Numbering()
        counter: Numbering[str] = Numbering()
        initial = frozenset(map(state, relation.initial))
        cells: dict[terms.Cell, int] = {terms.ANY: transducers.ANY, terms.PADDING: PAD}
        cells.update(self._symbols.items())
        ops: dict[object, tuple[NumberedOp, ...]] = {}
        edges = []
        for edge in relation.edges:
            if edge.ops not in ops:
                ops[edge.ops] = tuple((kind, counter(name), by) for kind, name, by in edge.ops)
            letter = tuple([cells[cell] for cell in edge.cells])
            edges.append(
                transducers.Edge(state(edge.source), state(edge.target), letter, ops[edge.ops])
            )
        final = frozenset(map(state, relation.final))
        result = Transducer(len(state.keys), len(counter.keys), initial, final, edges)
        if relation.kind == "checked":
            result = transducers.without_checks(result)
        return result.mirrored() if mirrored else result

    def automaton(
        self, atom: plans.Reaches | plans.Relates, bound: int | None, coarse: Profiles | None = None
    ) -> tuple[BAutomaton, int | None]:
        """An atom's automaton, and the cost up to which it is exact: at least the bound, or None.

        `coarse` asks for plain reachability, or for actions, in place of exact profiles.
        """
        tracks = plans.tracks_of(atom)
        if isinstance(atom, plans.Reaches) and coarse and self._wider:
            return bautomata.keeping(
                self._wider.automaton(atom, None, coarse)[0], self.gauge.measured
            ), None
        if isinstance(atom, plans.Reaches):
            saturations = self.one_sided(atom.language, atom.via, atom.backward)
            if coarse is None:
                automaton, horizon = saturations.up_to(bound)
                return automaton.on_track(tracks[0]), horizon
            weights = coarse if coarse is self.plain else coarse.with_count(self.weights.count)
            return saturations.coarse(weights).on_track(tracks[0]), None
        transducer = self.transducer(atom)
        weights = coarse or self.weights
        if weights is not self.plain:
            weights = weights.with_count(transducer.counters)
        return self.common(
            ("relation", atom.relation, atom.mirrored, tracks, weights),
            lambda: transducers.to_bautomaton(transducer, tracks, weights, self.alphabet),
        ), None
