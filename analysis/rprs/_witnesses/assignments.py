"""Explains a verdict, by walking down the quantifiers that the user wrote and choosing words."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from rprs._automata.monoids.closure import Family, Pumped
from rprs._automata.words.diagrams import Column, Word, word_on
from rprs._logic import plans
from rprs._logic.cost_functions import quantifier_of
from rprs._logic.describing import describe, variable_names
from rprs._logic.planner import Planner
from rprs._logic.plans import Block, Junction, Plan, Prefix
from rprs._logic.searches import counterexample, example, growing
from rprs._logic.structure import Structure
from rprs._logic.subjects import RuleSubject
from rprs._logic.values import Values
from rprs._model import terms
from rprs._model.outcome import (
    Ending,
    Evidence,
    Measurement,
    Overrun,
    Pattern,
    Repeat,
    RuleSequence,
    instantiate,
)
from rprs._model.tasks import Solve
from rprs._pushdown import pumping
from rprs._pushdown.problems import Run
from rprs._witnesses import causes, failures, families, runs

_Words = dict[int, Word]
_WORK_FOR_A_SHORT_WORD = 500_000
_WORK_FOR_A_REASON = 3_000_000


class Growth(NamedTuple):
    """A family on which a `forall` is unbounded."""

    patterns: dict[int, Pattern]
    """By track."""
    cause: Callable[[], tuple[int, ...]]


def growth_of(pumped: pumping.Pumped, track: int, names: Callable[[Word], terms.Word]) -> Growth:
    pattern: Pattern = *names(pumped.top), Repeat(names(pumped.loop)), *names(pumped.bottom)
    return Growth({track: pattern}, lambda: (pumped.counter,))


class TooLongError(Exception):
    """The word that would explain a verdict is too long to write out."""


class Witnesses:
    """Takes unplanned sentences, which still have their variables' names."""

    def __init__(self, structure: Structure, planner: Planner, mirrored: bool) -> None:
        self._structure = structure
        self._planner = planner
        self._plan = planner.plan
        self._values = Values(structure)
        self._mirrored = mirrored
        self._assignment: dict[str, terms.Word] = {}
        self._replies: set[str] = set()
        self._is_vacuous = False
        self._explained: set[tuple[Plan, bool]] = set()
        self._runs: dict[tuple[object, ...], Run] = {}

    def _assign(self, prefix: Prefix, words: _Words) -> Plan:
        """Record the choices, and return what is left to explain."""
        for track, name in prefix.variables.items():
            word = self._structure.names(words[track])
            name = _fresh(name, self._assignment)
            self._assignment[name] = word[::-1] if self._mirrored else word
            self._replies.update([] if prefix.universal else [name])
        return plans.substitute(prefix.main, words)

    def _instances(self, prefix: Prefix) -> Iterator[tuple[_Words, list[int], Plan]]:
        """The body, with constants where the planner would use them, and the remaining tracks."""

        def expand(words: _Words, body: Plan) -> Iterator[tuple[_Words, list[int], Plan]]:
            tracks = [track for track in prefix.variables if track not in words]
            planned = self._plan(body)
            for track in planned.two_sided.intersection(tracks):
                few = self._planner.few_words(plans.substitute(prefix.guard, words), track)
                if few is not None:
                    for word in few:
                        yield from expand(
                            words | {track: word}, plans.substitute(body, {track: word})
                        )
                    return
            yield words, tracks, planned

        return expand({}, prefix.body)

    def _exceeding(self, prefix: Prefix, bound: int) -> _Words | None:
        """The shortest choice for a `forall` on which its body exceeds the bound."""
        choices = []
        for words, tracks, body in self._instances(prefix):
            search = partial(counterexample, self._structure, tracks, body, bound)
            found = self._structure.meter.attempt(_WORK_FOR_A_SHORT_WORD, partial(search, True))
            if found is None and (each := self._in_turn(tracks, body, bound)) is not None:
                choices += [words | each] * bool(each)
                continue
            if found is None and search(False).skipped > families.LONGEST_WORD:
                raise TooLongError
            path = (found or search(True)).path
            if path is not None:
                choices.append(words | _words_on(tracks, path))

        def size(words: _Words) -> tuple[int, int]:
            return max(map(len, words.values())), sum(map(len, words.values()))

        return min(choices, key=size, default=None)

    def _in_turn(self, tracks: list[int], body: Plan, bound: int) -> _Words | None:
        """Like `_exceeding`, for one variable after another, if that leaves no `->*` two-sided.

        None if it does leave one, and no words if the body never exceeds the bound.
        """
        for track in tracks if body.has_steps and len(tracks) > 1 else ():
            others = dict.fromkeys([other for other in tracks if other != track], "")
            if (alone := self._plan(plans.quantify(True, others, body))).has_steps:
                continue
            path = counterexample(self._structure, [track], alone, bound, True).path
            if path is None:
                return {}
            words = _words_on([track], path)
            rest = self._exceeding(
                Prefix(True, others, plans.TRUE, plans.substitute(body, words)), bound
            )
            assert rest is not None
            return words | rest
        return None

    def _reply(self, prefix: Prefix, bound: int, with_runs: bool) -> _Words:
        """A choice for an `exists` that stays within the bound, one variable after another."""
        main = prefix.main
        target = main.arguments[1] if isinstance(main, plans.Steps) else None
        pending = dict(sorted(prefix.variables.items(), key=lambda item: item[0] == target))
        words: _Words = {}
        for track in list(pending):
            del pending[track]
            step = plans.substitute(main, words)
            source = step.arguments[0] if isinstance(step, plans.Steps) else None
            if with_runs and track == target and isinstance(source, tuple):
                # The cheapest run into the whole set ends in a best reply.
                assert isinstance(step, plans.Steps)
                goal = self._planner.language_of(plans.substitute(prefix.guard, words))
                run = runs.cheapest_run(self._structure, source, goal, step.via)
                words[track] = RuleSubject(self._structure).end_of(run)
                self._runs[source, words[track], step.via] = run
            else:
                rest = plans.quantify(False, pending, plans.substitute(prefix.body, words))
                path = example(self._structure, [track], self._plan(rest), bound).path
                assert path is not None
                words[track] = word_on(track, path)
        return words

    def _value(self, sentence: Plan) -> int:
        return self._values.value(self._plan(sentence))

    def _show_any(self, sentence: Plan) -> None:
        """Where no choice passes the guards, all in the domains are equally hard."""
        while isinstance(sentence, Block) and sentence.universal:
            word = next(sentence.domain.words(), None) if sentence.domain else ()
            if word is None:
                self._is_vacuous = True
                return
            alone = Prefix(True, {sentence.track: sentence.name}, plans.TRUE, sentence.body)
            sentence = self._assign(alone, {sentence.track: word})

    def _show(
        self,
        sentence: Plan,
        shown: Callable[[Plan], bool],
        leads: bool = True,
        value: int | None = None,
    ) -> None:
        """Make a sentence of finite value concrete. Only a quantifier that `leads` gets words."""
        if not shown(sentence) or (sentence, leads) in self._explained:
            return
        self._explained.add((sentence, leads))
        match sentence:
            case Block() if leads:
                prefix = plans.prefix_of(sentence)
                value = self._value(sentence) if value is None else value
                words: _Words | None
                if not sentence.universal:
                    words = self._reply(prefix, value, with_runs=True)
                elif value:
                    words = self._exceeding(prefix, value - 1)
                else:
                    words = self._exceeding(prefix._replace(main=plans.FALSE), 0)
                if words is None:
                    self._is_vacuous = sentence.has_cost
                    self._show_any(sentence)
                else:
                    self._show(self._assign(prefix, words), shown, value=value)
            case Junction(conjunctive=True):
                dear = [part for part in sentence.parts if part.has_cost] or sentence.parts[-1:]
                main = dear[0] if len(dear) == 1 else max(dear, key=self._value, default=None)
                for part in sentence.parts:
                    self._show(part, shown, leads and part == main)
            case Junction():
                value = self._value(sentence) if value is None else value
                options = [part for part in reversed(sentence.parts) if shown(part)]
                for part in options:
                    if self._values.holds(self._plan(part), value):
                        self._show(part, shown, leads, value)
                        break
            case plans.Steps(arguments=(tuple() as source, tuple() as target), via=via):
                if (source, target, via) not in self._runs:
                    goal = self._structure.singleton(target)
                    run = runs.cheapest_run(self._structure, source, goal, via)
                    self._runs[source, target, via] = run

    def _summaries(self) -> tuple[RuleSequence, ...]:
        measured = self._structure.gauge.measured
        return tuple(
            runs.summarise(RuleSubject(self._structure), run, measured)
            for run in self._runs.values()
        )

    def _runs_of(self, sentence: Plan) -> tuple[RuleSequence, ...]:
        """The runs behind the cost of a sentence, which must be finite."""
        own = Witnesses(self._structure, self._planner, self._mirrored)
        if sentence.measures_runs:
            own._show(sentence, lambda part: part.has_cost)
        return own._summaries()

    def bounded(self, sentence: Plan) -> Evidence:
        # Beside a cost, the runs of `possible` and `within` would be dearer than the value.
        self._show(sentence, lambda part: part.has_cost or not sentence.has_cost)
        summaries = self._summaries()
        return Evidence(
            self._assignment,
            summaries,
            blame=causes.dearest(self._structure.system.counters, summaries),
            replies=frozenset(self._replies),
            is_vacuous=self._is_vacuous,
        )

    def _failing_part(self, sentence: Plan) -> Plan:
        """Of an `or`, all parts fail, and the last is most often the one that is meant to hold."""
        while isinstance(sentence, Junction) and sentence.parts:
            failing = (p for p in sentence.parts if not self._values.holds(self._plan(p), 0))
            sentence = next(failing) if sentence.conjunctive else sentence.parts[-1]
        return sentence

    def impossible(self, written: Plan) -> Iterator[Evidence]:
        """The counterexample, and then the same with the reason why it is one."""
        whole = rest = self._failing_part(plans.possible(written))
        settled = None
        if isinstance(whole, Block) and whole.universal:
            prefix = plans.prefix_of(whole)
            words = self._exceeding(prefix, 0)
            assert words is not None
            rest = self._assign(prefix, words)
            parts = plans.parts_of(prefix.main, True)
            settled = next((p for p in parts if plans.substitute(p, words) == plans.FALSE), None)
        evidence = Evidence(self._assignment)
        yield evidence
        names = variable_names(written)
        if settled is not None and settled != plans.FALSE:
            # The words alone make this part false, so with them put in nothing is left to show.
            spell = partial(_constant, self._structure, self._mirrored)
            yield replace(evidence, ending=Ending("formula", text=describe(settled, names, spell)))
            return
        explain = partial(self._reason, evidence, whole, rest, names)
        yield self._structure.meter.attempt(_WORK_FOR_A_REASON, explain) or evidence

    def _reason(
        self, evidence: Evidence, whole: Plan, rest: Plan, names: dict[int, str]
    ) -> Evidence:
        structure, part = self._structure, self._failing_part(rest)
        limits = plans.limits_in(part)
        if len(limits) == 1 and self._values.is_possible(
            self._plan(relaxed := plans.relaxed(part, *limits))
        ):
            cost = self._values.cost(self._plan(relaxed))
            overall = self._values.cost(self._plan(plans.relaxed(whole, *limits)))
            shown = () if cost is None else self._runs_of(relaxed)
            blame = causes.dearest(structure.system.counters, shown)
            return replace(
                evidence, runs=shown, blame=blame, overrun=Overrun(min(limits), cost, overall)
            )
        step, goal = part, None
        if (
            isinstance(part, Block)
            and not part.universal
            and len((prefix := plans.prefix_of(part)).variables) == 1
        ):
            step = prefix.main
        if isinstance(step, plans.Steps) and isinstance(start := step.arguments[0], tuple):
            end = step.arguments[1]
            if step is part and isinstance(end, tuple):
                goal = structure.singleton(end)
            elif isinstance(end, int):
                goal = self._planner.language_of(prefix.guard)
            if goal is not None and not goal.is_empty:
                ending, shown = failures.why_not(
                    RuleSubject(structure), start, goal, step.via, structure.gauge
                )
                return replace(evidence, runs=shown, ending=ending)
        if part == plans.FALSE or (part == whole and not isinstance(part, plans.Atom | plans.Not)):
            return evidence
        spell = partial(_constant, structure, self._mirrored)
        return replace(evidence, ending=Ending("formula", text=describe(part, names, spell)))

    def unbounded(self, sentence: Plan, task: Solve) -> Iterator[Evidence]:
        """The family, and then the same with more and more of its costs."""
        while not (isinstance(sentence, Block) and sentence.universal):
            if isinstance(sentence, Block):
                prefix = plans.prefix_of(sentence)
                finite = prefix._replace(main=plans.possible(prefix.main))
                sentence = self._assign(prefix, self._reply(finite, 0, with_runs=False))
            elif isinstance(sentence, Junction):
                sentence = self._unbounded_part(sentence)
            else:
                raise AssertionError(sentence)
        prefix = plans.prefix_of(sentence)
        patterns, cause = self.growth(prefix)
        family: dict[str, Pattern] = {}
        for track, name in prefix.variables.items():
            pattern = mirror(patterns[track]) if self._mirrored else patterns[track]
            family[_fresh(name, self._assignment | family)] = pattern
        evidence = Evidence(self._assignment, family=family, replies=frozenset(self._replies))
        yield evidence
        measure = partial(self.measure, prefix.main, patterns)
        yield from families.sampled(self._structure, evidence, measure, task, cause)

    def _unbounded_part(self, sentence: Junction) -> Plan:
        candidates = [part for part in sentence.parts if not part.is_existential]
        candidates = [part for part in candidates if self._values.is_possible(self._plan(part))]
        if not sentence.conjunctive:
            return candidates[0]
        return self._values.first_unbounded({self._plan(part): part for part in candidates})

    def growth(self, prefix: Prefix) -> Growth:
        """For a `forall` that is unbounded."""
        structure, options = self._structure, {}
        for words, tracks, body in self._instances(prefix):
            inner = plans.quantify(True, dict.fromkeys(tracks, ""), body)
            options[inner] = words, inner
        words, inner = self._values.first_unbounded(options)
        patterns: dict[int, Pattern] = {t: structure.names(w) for t, w in words.items()}
        family: Family | None = ()
        if len(words) < len(prefix.variables):
            assert isinstance(inner, Block)
            rest = plans.prefix_of(inner)
            if pumped := growing(structure, rest.variables, rest.body):
                growth = growth_of(pumped, min(rest.variables), structure.names)
                return growth._replace(patterns=patterns | growth.patterns)
            family = quantifier_of(structure, plans.prefix_of(inner)).growing_family()
        assert family is not None
        patterns |= {
            t: pattern_on(structure, family, t) for t in prefix.variables if t not in words
        }
        main = plans.substitute(prefix.main, words)
        return Growth(patterns, partial(causes.least_cause, structure, main, family))

    def measure(self, body: Plan, patterns: Mapping[int, Pattern], n: int) -> Measurement:
        words = {
            t: self._structure.word(instantiate(pattern, n)) for t, pattern in patterns.items()
        }
        instance = plans.substitute(body, words)
        cost = self._values.cost(self._plan(instance))
        return Measurement(n, cost, () if cost is None else self._runs_of(instance))


def pattern_on(structure: Structure, family: Family, track: int) -> Pattern:
    parts: list[str | Repeat] = []
    for part in family:
        if not isinstance(part, Pumped):
            parts += structure.names(word_on(track, [part]))
        elif body := pattern_on(structure, part.body, track):
            parts.append(Repeat(body))
    return tuple(parts)


def _constant(structure: Structure, mirrored: bool, word: Word) -> str:
    names = structure.names(word[::-1] if mirrored else word)
    return f"<{' '.join(names if len(names) <= 12 else (*names[:10], '…'))}>"


def _fresh(name: str, taken: Collection[str]) -> str:
    """A variable that hides another of its name is told from it by a prime."""
    while name in taken:
        name += "'"
    return name


def _words_on(tracks: list[int], path: list[Column]) -> _Words:
    return {track: word_on(track, path) for track in tracks}


def mirror(pattern: Pattern) -> Pattern:
    return tuple(
        Repeat(mirror(part.repeat)) if isinstance(part, Repeat) else part
        for part in reversed(pattern)
    )
