"""`reach` on a program or with a clause: its verdict, its value, its front and its witness."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import chain

from rprs._automata.words.diagrams import Word
from rprs._logic import plans
from rprs._logic.planner import Planner
from rprs._logic.reaching import Cheapness, Forcing, Reaching
from rprs._logic.structure import Gauge
from rprs._logic.subjects import Subject
from rprs._model import terms
from rprs._model.content import bottom_up
from rprs._model.outcome import (
    INFINITE_GAME,
    Corner,
    Evidence,
    Measurement,
    ModelFault,
    Outcome,
    Pattern,
    Repeat,
    RuleSequence,
    instantiate,
)
from rprs._model.tasks import Solve
from rprs._witnesses import causes, failures, families, runs
from rprs._witnesses.choices import Choices, growth_of


def reaching_for(subject: Subject, reach: terms.Reach) -> Reaching | ModelFault:
    if reach.against is None:
        return Cheapness(subject, reach.origin, reach.goal, subject.structure.via(reach.via), reach)
    if subject.starts(reach.origin).is_finite:
        return Forcing(subject, reach.origin, reach.goal, reach.against)
    is_program = any(isinstance(node, terms.Condition) for node in bottom_up(reach.origin))
    advice = (
        "start from an entry such as `main()`"
        if is_program
        else "bound its repetitions, as in `a{0,20}`"
    )
    return ModelFault("bad-clause", INFINITE_GAME.format(advice=advice))


class ReachSolver:
    def __init__(self, reaching: Reaching, reach: terms.Reach, gauge: Gauge, task: Solve) -> None:
        self._reaching = reaching
        self._subject = reaching.subject
        self._reach = reach
        self._via = self._subject.structure.via(reach.via)
        self._gauge = gauge
        self._task = task

    def stages(self) -> Iterator[Outcome]:
        reaching, gauge, task = self._reaching, self._gauge, self._task
        no_front = () if self._reach.is_trading else None
        if not reaching.is_possible(gauge.limits):
            yield (outcome := Outcome("impossible", front=no_front))
            if task.wants_witness:
                yield from (replace(outcome, evidence=each) for each in self._impossible())
            return
        yield Outcome(is_possible=True)
        if not reaching.is_bounded(gauge):
            yield (outcome := Outcome("unbounded", is_possible=True, front=no_front))
            if task.wants_witness:
                yield from (replace(outcome, evidence=each) for each in self._unbounded())
            return
        yield Outcome("bounded", None, reaching.at_least(gauge), True)
        if task.verdict_only:
            return
        value = reaching.value(gauge)
        yield (outcome := Outcome("bounded", value, value, True))
        if task.wants_witness:
            yield (outcome := replace(outcome, evidence=self._bounded()))
        if self._reach.is_trading:
            yield replace(outcome, front=self._front(value))

    def _run(self, reaching: Reaching, gauge: Gauge) -> RuleSequence:
        run = reaching.run(gauge)
        if isinstance(reaching, Cheapness):
            run = runs.tidied(self._subject, run, gauge, reaching.value(gauge), self._via)
        return runs.summarise(self._subject, run, self._gauge.measured)

    def _bounded(self) -> Evidence:
        if self._reaching.starts.is_empty:
            return Evidence(is_vacuous=True)
        run = self._run(self._reaching, self._gauge)
        subject, recording = self._subject, run.recording
        end = runs.names(subject, recording.stack_after(run.length))
        return Evidence(
            {"x": run.start, "y": end},
            (run,),
            blame=causes.dearest(subject.counters, [run]),
            replies=frozenset("y"),
            start=runs.snapshot(subject, recording.start),
        )

    def _starting(self, start: Word) -> Evidence:
        return Evidence(
            {"x": runs.names(self._subject, start)}, start=runs.snapshot(self._subject, start)
        )

    def _impossible(self) -> Iterator[Evidence]:
        reaching, gauge = self._reaching, self._gauge
        if isinstance(reaching, Forcing):
            start, (ending, shown) = failures.lost_play(
                self._subject, reaching.game(gauge, None), gauge
            )
        else:
            assert isinstance(reaching, Cheapness)
            start = reaching.failing_start(gauge.limits)
            yield self._starting(start)
            ending, shown = failures.why_not(
                self._subject, start, self._reach.goal, self._via, gauge
            )
        yield replace(self._starting(start), runs=shown, ending=ending)

    def _unbounded(self) -> Iterator[Evidence]:
        subject, gauge = self._subject, self._gauge
        assert isinstance(self._reaching, Cheapness)
        word: Callable[[Iterable[str]], Word]
        if pumped := self._reaching.growing(gauge):
            growth, word = growth_of(pumped, 0, lambda w: tuple(map(str, w))), _numbers
        else:
            structure, sentence = self._reaching.explicit(gauge)
            assert isinstance(sentence, plans.Block)
            choices = Choices(structure, Planner(structure))
            growth, word = choices.growth(plans.prefix_of(sentence)), structure.word
        (pattern,) = growth.patterns.values()

        def member(n: int) -> Word:
            return word(instantiate(pattern, n))

        def measure(n: int) -> Measurement:
            one = Cheapness(subject, member(n), self._reach.goal, self._via)
            return Measurement(n, one.value(gauge), (self._run(one, gauge),))

        shown = _renamed(pattern, lambda name: runs.names(subject, word([name])))
        evidence = Evidence(family={"x": shown}, start=runs.snapshot(subject, member(1)))
        yield evidence
        yield from families.sampled(subject.structure, evidence, measure, self._task, growth.cause)

    def _front(self, value: int) -> tuple[Corner, ...]:
        """From the plain value, walk the staircase both ways until the other counter needs ∞.

        One counter's least limit, given a limit on the other, is a plain query. So is the other's
        given that one, and the two make a corner. The next has the second limit lower by one.
        """
        pair, reaching = self._gauge.measured, self._reaching

        def given(counter: int, limit: int) -> Gauge:
            """With the other counter measured."""
            limits = dict(self._gauge.limits)
            limits[counter] = min(limit, limits.get(counter, limit))
            return Gauge(tuple(c for c in pair if c != counter), tuple(sorted(limits.items())))

        def walk(falling: int, rising: int, limit: int) -> Iterator[Corner]:
            while limit >= 0 and (high := reaching.cost(given(falling, limit))) is not None:
                gauge = given(rising, high)
                low = reaching.value(gauge)
                is_shown = self._task.wants_witness and not reaching.starts.is_empty
                # For a counter that stays at 0, the easiest start would pass as a hardest one.
                gauge = gauge if low else given(falling, 0)
                yield Corner(
                    (low, high) if falling == pair[0] else (high, low),
                    self._run(reaching, gauge) if is_shown else None,
                )
                limit = low - 1

        left = list(walk(pair[0], pair[1], value))
        right = walk(pair[1], pair[0], left[0].limits[1] - 1)
        return tuple(chain(reversed(left), right))


def _numbers(names: Iterable[str]) -> Word:
    return tuple(map(int, names))


def _renamed(pattern: Pattern, rename: Callable[[str], tuple[str, ...]]) -> Pattern:
    parts: list[str | Repeat] = []
    for part in pattern:
        parts += (
            [Repeat(_renamed(part.repeat, rename))] if isinstance(part, Repeat) else rename(part)
        )
    return tuple(parts)
