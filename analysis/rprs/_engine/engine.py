"""Answers the questions about one system, and keeps what they share."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

from rprs._automata.counters.profiles import TooNarrowError
from rprs._automata.meter import Meter
from rprs._engine.worst import solve_worst
from rprs._logic.describing import describe, variable_names
from rprs._logic.narrowing import needed_symbols
from rprs._logic.planner import Planner
from rprs._logic.plans import Plan
from rprs._logic.structure import Structure
from rprs._logic.translation import translate
from rprs._logic.values import Values
from rprs._model import terms
from rprs._model.outcome import Outcome
from rprs._witnesses.assignments import TooLongError, Witnesses

T = TypeVar("T")
_FIRST_WIDTH = 32


class Engine:
    def __init__(self, system: terms.System, meter: Meter, one_sided: bool = True) -> None:
        self.structure = Structure(system, meter, _FIRST_WIDTH)
        self._one_sided = one_sided
        self._narrow: Engine | None = None
        """Answers the current question, if that needs only a few of the symbols."""
        self._outcome = Outcome()
        self._sentence: Plan | None = None
        self._names: dict[int, str] = {}

    @cached_property
    def _symbols_in_rules(self) -> frozenset[str]:
        return frozenset[str]().union(
            *[rule.left + rule.right for rule in self.structure.system.rules]
        )

    def _narrowed(self, question: terms.Question) -> "Engine | None":
        system, meter = self.structure.system, self.structure.meter
        symbols = needed_symbols(system, self._symbols_in_rules, question)
        if symbols is None:
            return None
        fewer = replace(system, symbols=symbols)
        return self.structure.memo(
            ("engine", symbols), lambda: Engine(fewer, meter, self._one_sided)
        )

    def begin_task(self) -> None:
        self._narrow = None
        self._outcome, self._sentence, self.structure.building = Outcome(), None, None
        self.structure.shared.begin_task()

    def run(self, task: Callable[[Structure], T]) -> T:
        """Do a task, again with wider counters if a value does not fit."""
        while True:
            try:
                return task(self.structure)
            except TooNarrowError:
                old = self.structure
                self.structure = Structure(old.system, old.meter, 4 * old.weights.width)

    def progress(self) -> Outcome:
        """What is proven of the current question. Another thread may ask."""
        if narrow := self._narrow:
            return narrow.progress()
        outcome, sentence, structure = self._outcome, self._sentence, self.structure
        if sentence is not None and outcome.value is None:
            low = max(outcome.at_least, Values(structure).at_least(sentence))
            outcome = replace(outcome, at_least=low)
        building = structure.building
        return replace(outcome, activity=describe(building, self._names) if building else None)

    def solve(
        self,
        question: terms.Question,
        verdict_only: bool = False,
        on_progress: Callable[[Outcome], None] = lambda _: None,
        sample: int | None = None,
    ) -> Outcome:
        self.begin_task()
        if narrow := self._narrowed(question):
            # Before `progress` can reach it, or it would report its previous question.
            narrow.begin_task()
            self._narrow = narrow
            return narrow.solve(question, verdict_only, on_progress, sample)

        def task(structure: Structure) -> Outcome:
            try:
                for outcome in self._stages(structure, question, verdict_only, sample):
                    self._outcome = outcome
                    on_progress(outcome)
            except TooLongError:
                return replace(self._outcome, stopped="the input found is too long to write out")
            return self._outcome

        return self.run(task)

    def value_of(self, question: terms.Question, verdict_only: bool = False) -> Outcome:
        """The outcome without a witness. This may be part of another task."""
        if narrow := self._narrowed(question):
            return narrow.value_of(question, verdict_only)

        def task(structure: Structure) -> Outcome:
            for outcome in self._stages(structure, question, verdict_only):
                if outcome.value is not None or outcome.verdict in ("unbounded", "impossible"):
                    break
            return outcome

        return self.run(task)

    def _stages(
        self,
        structure: Structure,
        question: terms.Question,
        verdict_only: bool,
        sample: int | None = None,
    ) -> Iterator[Outcome]:
        if isinstance(question.body, terms.Worst):
            yield from solve_worst(
                structure, structure.language(question.body.origin), verdict_only, sample
            )
            return
        written = translate(structure, question)
        self._names = variable_names(written)
        planner, values = Planner(structure, self._one_sided), Values(structure)
        witnesses = Witnesses(structure, planner, question.mirrored)
        sentence = planner.plan(written)
        if not values.is_possible(sentence):
            yield Outcome("impossible")
            if not verdict_only:
                yield Outcome("impossible", evidence=witnesses.impossible(written))
            return
        self._sentence = sentence
        yield Outcome(is_possible=True)
        if not values.is_bounded(sentence):
            self._sentence = None
            outcome = Outcome("unbounded", is_possible=True)
            yield outcome
            for evidence in () if verdict_only else witnesses.unbounded(written, sample):
                yield replace(outcome, evidence=evidence)
            return
        yield Outcome("bounded", None, values.at_least(sentence), True)
        if not verdict_only:
            value = values.value(sentence)
            outcome = Outcome("bounded", value, value, True)
            yield outcome
            yield replace(outcome, evidence=witnesses.bounded(written))
