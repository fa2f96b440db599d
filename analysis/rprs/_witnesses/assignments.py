"""Explains a verdict, by walking down the quantifiers that the user wrote and choosing words."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from functools import partial

from rprs._automata.words.diagrams import Word, word_on
from rprs._logic import plans
from rprs._logic.describing import describe, variable_names
from rprs._logic.planner import Planner
from rprs._logic.plans import Block, Junction, Plan, Prefix
from rprs._logic.searches import example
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
from rprs._pushdown.problems import Run
from rprs._witnesses import causes, failures, families, runs
from rprs._witnesses.choices import Choices, Words

_WORK_FOR_A_REASON = 3_000_000


class Witnesses:
    """Takes unplanned sentences, which still have their variables' names."""

    def __init__(self, structure: Structure, planner: Planner, mirrored: bool) -> None:
        self._structure = structure
        self._planner = planner
        self._plan = planner.plan
        self._values = Values(structure)
        self._choices = Choices(structure, planner)
        self._mirrored = mirrored
        self._assignment: dict[str, terms.Word] = {}
        self._replies: set[str] = set()
        self._is_vacuous = False
        self._explained: set[tuple[Plan, bool]] = set()
        self._runs: dict[tuple[object, ...], Run] = {}

    def _assign(self, prefix: Prefix, words: Words) -> Plan:
        """Record the choices, and return what is left to explain."""
        for track, name in prefix.variables.items():
            word = self._structure.names(words[track])
            name = _fresh(name, self._assignment)
            self._assignment[name] = word[::-1] if self._mirrored else word
            self._replies.update([] if prefix.universal else [name])
        return plans.substitute(prefix.main, words)

    def _reply(self, prefix: Prefix, bound: int, with_runs: bool) -> Words:
        """A choice for an `exists` that stays within the bound, one variable after another."""
        main = prefix.main
        target = main.arguments[1] if isinstance(main, plans.Steps) else None
        pending = dict(sorted(prefix.variables.items(), key=lambda item: item[0] == target))
        words: Words = {}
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
                words: Words | None
                if not sentence.universal:
                    words = self._reply(prefix, value, with_runs=True)
                elif value:
                    words = self._choices.exceeding(prefix, value - 1)
                else:
                    words = self._choices.exceeding(prefix._replace(main=plans.FALSE), 0)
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
            words = self._choices.exceeding(prefix, 0)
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
            overall = cost
            if plans.limits_in(whole) == limits:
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
        if (
            isinstance(step, plans.Steps)
            and isinstance(start := step.arguments[0], tuple)
            and (step.level is None or len(limits) == 1)
        ):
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
        patterns, cause = self._choices.growth(prefix)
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

    def measure(self, body: Plan, patterns: Mapping[int, Pattern], n: int) -> Measurement:
        words = {
            t: self._structure.word(instantiate(pattern, n)) for t, pattern in patterns.items()
        }
        instance = plans.substitute(body, words)
        cost = self._values.cost(self._plan(instance))
        return Measurement(n, cost, () if cost is None else self._runs_of(instance))


def _constant(structure: Structure, mirrored: bool, word: Word) -> str:
    names = structure.names(word[::-1] if mirrored else word)
    return f"<{' '.join(names if len(names) <= 12 else (*names[:10], '…'))}>"


def _fresh(name: str, taken: Collection[str]) -> str:
    """A variable that hides another of its name is told from it by a prime."""
    while name in taken:
        name += "'"
    return name


def mirror(pattern: Pattern) -> Pattern:
    return tuple(
        Repeat(mirror(part.repeat)) if isinstance(part, Repeat) else part
        for part in reversed(pattern)
    )
