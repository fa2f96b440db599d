"""Answers the questions about one system, and keeps what they share."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, TypeVar

from rprs._automata.counters.profiles import TooNarrowError
from rprs._automata.meter import Meter
from rprs._engine.advice import advice_for_plan, advice_for_program
from rprs._engine.worst import WorstSolver
from rprs._logic.describing import describe, variable_names
from rprs._logic.narrowing import FEWEST_DROPPED, needed_symbols
from rprs._logic.planner import Planner
from rprs._logic.structure import Structure
from rprs._logic.subjects import RuleSubject, Subject
from rprs._logic.translation import translate
from rprs._logic.values import Values
from rprs._model import terms
from rprs._model.expressions import EvaluationError
from rprs._model.outcome import ModelFault, Outcome
from rprs._model.programs import Program
from rprs._model.tasks import Solve
from rprs._pushdown.problems import Problem
from rprs._witnesses import runs
from rprs._witnesses.assignments import Witnesses
from rprs._witnesses.choices import TooLongError

if TYPE_CHECKING:
    from rprs._programs.subject import ProgramSubject

T = TypeVar("T")
_FIRST_WIDTH = 32


class Engine:
    def __init__(self, system: terms.System, meter: Meter, one_sided: bool = True) -> None:
        self.structure = Structure(system, meter, _FIRST_WIDTH)
        self._one_sided = one_sided
        self._narrow: Engine | None = None
        """Answers the current question, if that needs only a few of the symbols."""
        self._outcome = Outcome()
        self._at_least: Callable[[], int] = int
        self._active = self.structure
        self._program: ProgramSubject | None = None
        self._names: dict[int, str] = {}

    @cached_property
    def _symbols_in_rules(self) -> frozenset[str]:
        return frozenset[str]().union(
            *[rule.left + rule.right for rule in self.structure.system.rules]
        )

    def _narrowed(self, question: terms.Question) -> "Engine | None":
        system, meter = self.structure.system, self.structure.meter
        if len(system.symbols) < FEWEST_DROPPED:
            return None
        symbols = needed_symbols(system, self._symbols_in_rules, question)
        if symbols is None:
            return None
        fewer = replace(system, symbols=symbols)
        return self.structure.memo(
            ("engine", symbols), lambda: Engine(fewer, meter, self._one_sided)
        )

    def begin_task(self) -> None:
        self._narrow = None
        self._outcome, self._at_least, self._program = Outcome(), int, None
        self._active, self.structure.building = self.structure, None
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
        outcome, building = self._outcome, self._active.building
        if outcome.value is None and outcome.verdict in ("unknown", "bounded"):
            outcome = replace(outcome, at_least=max(outcome.at_least, self._at_least()))
        if program := self._program:
            return replace(outcome, advice=advice_for_program(program.expansion))
        if building is None:
            return outcome
        return replace(
            outcome,
            activity=describe(building, self._names),
            advice=advice_for_plan(building, self._active),
        )

    def solve(
        self, task: Solve, on_progress: Callable[[Outcome], None] = lambda _: None
    ) -> Outcome:
        self.begin_task()
        if narrow := self._narrowed(task.question):
            # Before `progress` can reach it, or it would report its previous question.
            narrow.begin_task()
            self._narrow = narrow
            return narrow.solve(task, on_progress)

        def work(structure: Structure) -> Outcome:
            try:
                for outcome in self._stages(structure, task):
                    self._outcome = outcome
                    on_progress(outcome)
            except TooLongError:
                return replace(self._outcome, stopped="the input found is too long to write out")
            return self._outcome

        return self.run(work)

    def value_of(self, question: terms.Question, verdict_only: bool = False) -> Outcome:
        """The outcome without a witness. This may be part of another task."""
        if narrow := self._narrowed(question):
            return narrow.value_of(question, verdict_only)
        task = Solve(question, verdict_only, no_witness=True)
        return self.run(lambda structure: list(self._stages(structure, task))[-1])

    def expanded(self, program: Program) -> "ProgramSubject":
        """A program with all its reachable heads, unless it has a run-time error."""
        from rprs._programs.subject import ProgramSubject

        structure = self.structure
        self._program = structure.common(
            ("program", program), lambda: ProgramSubject(structure, program)
        )
        self._program.expansion.explore()
        return self._program

    def _stages(self, structure: Structure, task: Solve) -> Iterator[Outcome]:
        question = task.question
        self._active = gauged = structure.gauged(structure.gauge_of(question.measure))
        if question.program:
            subject = self.expanded(question.program)
            if subject.expansion.errors:
                yield Outcome(faults=run_time_errors(subject))
                return
            try:
                for outcome in self._on_runs(subject, gauged, task):
                    yield replace(outcome, reached=subject.expansion.reached)
            except EvaluationError as error:
                message = f"a condition of this query fails in a reachable configuration: {error}"
                yield Outcome(faults=(ModelFault("runtime-error", message),))
        elif isinstance(question.body, terms.Worst | terms.Deepest | terms.Reach):
            yield from self._on_runs(RuleSubject(structure), gauged, task)
        elif isinstance(question.body, terms.Bounds):
            from rprs._engine.bounds import compare

            yield from compare(gauged, task)
        else:
            yield from self._on_formula(gauged, task)

    def _on_runs(self, subject: Subject, gauged: Structure, task: Solve) -> Iterator[Outcome]:
        body, gauge = task.question.body, gauged.gauge
        if isinstance(body, terms.Worst | terms.Deepest):
            yield from WorstSolver(subject, body, gauge, task).stages()
            return
        from rprs._engine.reach import ReachSolver, reaching_for

        assert isinstance(body, terms.Reach)
        reaching = reaching_for(subject, body)
        if isinstance(reaching, ModelFault):
            yield Outcome(faults=(reaching,))
            return
        self._at_least = partial(reaching.at_least, gauge)
        yield from ReachSolver(reaching, body, gauge, task).stages()

    def _on_formula(self, structure: Structure, task: Solve) -> Iterator[Outcome]:
        written = translate(structure, task.question)
        self._names = variable_names(written)
        planner, values = Planner(structure, self._one_sided), Values(structure)
        witnesses = Witnesses(structure, planner, task.question.mirrored)
        sentence = planner.plan(written)
        if not values.is_possible(sentence):
            yield Outcome("impossible")
            for evidence in witnesses.impossible(written) if task.wants_witness else ():
                yield Outcome("impossible", evidence=evidence)
            return
        self._at_least = partial(values.at_least, sentence)
        yield Outcome(is_possible=True)
        if not values.is_bounded(sentence):
            yield (outcome := Outcome("unbounded", is_possible=True))
            for evidence in witnesses.unbounded(written, task) if task.wants_witness else ():
                yield replace(outcome, evidence=evidence)
            return
        yield Outcome("bounded", None, values.at_least(sentence), True)
        if not task.verdict_only:
            value = values.value(sentence)
            yield (outcome := Outcome("bounded", value, value, True))
            if task.wants_witness:
                yield replace(outcome, evidence=witnesses.bounded(written))


def run_time_errors(subject: "ProgramSubject") -> tuple[ModelFault, ...]:
    """Each with a run that ends just before the step that fails."""
    graph, faults = subject.expansion.graph, []
    problem = Problem(graph, subject.rules, lambda *_: False, lambda *_: ())
    for site, (message, head) in sorted(subject.expansion.errors.items()):
        run = runs.summarise(subject, problem.run_of(graph.way_to(head)), ())
        faults.append(ModelFault("runtime-error", message, site, run))
    return tuple(faults)
