"""`worst` and `deepest`: the highest value, or the tallest stack, in any run from a set."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from rprs._automata.words.diagrams import Word
from rprs._logic.structure import Gauge
from rprs._logic.subjects import Origin, Subject
from rprs._model import terms
from rprs._model.outcome import Blame, Evidence, Measurement, Outcome, Pattern, Repeat, RuleSequence
from rprs._model.recording import HIDDEN, Recording
from rprs._model.tasks import Solve
from rprs._pushdown.heaviest import Pump
from rprs._pushdown.highest import Highest, by_grammar, highest
from rprs._pushdown.peaks import depths
from rprs._pushdown.problems import Arriving, Problem, Run
from rprs._saturation import traces
from rprs._saturation.saturation import Trace
from rprs._witnesses import causes, families, runs

_ROUNDS_SHOWN = 3
_READABLE_STEPS = 20
_FIXED_SAMPLES = (1, 2, 4, 8)


class _Runs(NamedTuple):
    """The beginnings of the runs that count."""

    problem: Problem
    finished: Callable[[Trace], Run]
    """The whole run that some edges begin."""


class _Supremum(NamedTuple):
    counter: int
    """For `deepest`, the one that a recording has for the stack's size."""
    highest: Highest

    @property
    def value(self) -> int | None:
        return self.highest.value


class WorstSolver:
    def __init__(
        self, subject: Subject, body: terms.Worst | terms.Deepest, gauge: Gauge, task: Solve
    ) -> None:
        self._subject = subject
        self._body = body
        self._gauge = gauge
        self._task = task
        self._size_of: Callable[[Word], int] | None = None
        if isinstance(body, terms.Deepest):
            sizes = dict(body.sizes)
            size = cache(
                lambda s: sum(sizes.get(n, body.default) for n in runs.names(subject, (s,)))
            )
            self._size_of = lambda word: sum(map(size, word))

    def _runs(self, origin: Origin) -> _Runs | None:
        """None if there is no run."""
        subject, body = self._subject, self._body
        goal, via = (body.goal, body.via) if isinstance(body, terms.Worst) else (None, None)
        if subject.starts(origin).is_empty:
            return None
        whole = subject.problem(origin, goal, subject.structure.via(via), self._gauge.limits)
        if goal is None and via is None:
            return _Runs(whole, lambda edges: subject.settled(whole.run_of(edges)))
        arriving = subject.structure.common(("arriving", whole), lambda: Arriving(whole))
        return None if arriving.is_empty else _Runs(arriving.problem, arriving.whole_run)

    def _suprema(self, problem: Problem) -> Iterator[_Supremum]:
        if self._size_of:
            tallest = by_grammar(*depths(problem, self._size_of))
            yield _Supremum(len(self._subject.counters), tallest)
            return
        for counter in self._gauge.measured:
            key, compute = ("highest", problem, counter), partial(highest, problem, counter)
            yield _Supremum(counter, self._subject.structure.common(key, compute))

    def _summary(self, run: Run) -> RuleSequence:
        return runs.summarise(self._subject, run, self._gauge.measured, self._size_of)

    def _attaining(self, own: _Runs, best: _Supremum | None) -> RuleSequence:
        if best and (best.value or self._size_of):
            return self._summary(own.finished(best.highest.trace()))
        graph = own.problem.graph
        start = next(head for head in range(len(graph.heads)) if not graph.is_building(head))
        return self._summary(own.finished(graph.way_to(start)))

    def stages(self) -> Iterator[Outcome]:
        subject, task, own = self._subject, self._task, self._runs(self._body.origin)
        suprema = []
        for supremum in self._suprema(own.problem) if own else ():
            suprema.append(supremum)
            if supremum.value is None:
                yield Outcome("unbounded", is_possible=True)
                if task.verdict_only:
                    return
        values = {each.counter: each.value for each in suprema}
        counters = (
            self._gauge.measured if len(self._gauge.measured) > 1 and not self._size_of else ()
        )
        by_counter = tuple(
            (subject.counters[c], values.get(c, 0)) for c in counters if not task.verdict_only
        )
        best = _highest(suprema)
        if own and best and best.value is None:
            yield (outcome := Outcome("unbounded", is_possible=True, by_counter=by_counter))
            if task.wants_witness:
                yield from (replace(outcome, evidence=each) for each in self._unbounded(own, best))
            return
        value = (best and best.value) or 0
        yield (
            outcome := Outcome(
                "bounded", None if task.verdict_only else value, value, True, by_counter=by_counter
            )
        )
        if task.wants_witness and own is None:
            yield replace(outcome, evidence=Evidence(is_vacuous=True))
        elif task.wants_witness and own:
            run = self._attaining(own, best)
            blame = () if self._size_of else causes.dearest(subject.counters, [run])
            start = runs.snapshot(subject, run.recording.start)
            yield replace(
                outcome, evidence=Evidence({"x": run.start}, (run,), blame=blame, start=start)
            )

    def _recording(self, own: _Runs, pump: Pump, n: int) -> Recording:
        """Of n rounds, without a start or a way to the goal, either of which may be very long."""
        return runs.record(
            self._subject, Run((), own.problem.rules_of(pump.rounds(n))), self._size_of
        )

    def _blame(self, own: _Runs, pump: Pump, counter: int) -> tuple[Blame, ...]:
        """The rounds end at the top of the stretch that the grammar weighs."""
        if self._size_of:
            return ()
        later, earlier = (self._recording(own, pump, n) for n in (_ROUNDS_SHOWN, _ROUNDS_SHOWN - 1))
        climbs = (each.climb(counter, each.length, is_first=True) for each in (later, earlier))
        return (causes.blame_for(self._subject.counters[counter], *climbs),)

    def _unbounded(self, own: _Runs, supremum: _Supremum) -> Iterator[Evidence]:
        subject, task = self._subject, self._task
        assert supremum.highest.pump is not None
        pump = supremum.highest.pump()
        words = [own.problem.start_of(piece) for piece in pump]
        blame = self._blame(own, pump, supremum.counter)
        if words[1] or words[3]:
            evidence = Evidence(
                family={"x": self._pattern(words)},
                blame=blame,
                start=runs.snapshot(subject, _member(words, 1)),
            )
            yield evidence
            for each in families.sampled(
                subject.structure,
                evidence,
                lambda n: self._measure(words, n),
                replace(task, limit=None),
            ):
                yield (evidence := replace(each, blame=blame))
        else:
            shown = self._shown(own, pump)
            pieces = [own.problem.rules_of(piece) for piece in (pump.down, pump.up)]
            loop = runs.record(subject, Run((), traces.in_a_row(*pieces)))
            sites = sorted({move.site for move in loop.moves} - {HIDDEN})
            evidence = Evidence(
                runs=(shown,),
                family={"x": shown.start},
                samples=tuple(
                    Measurement(n, None)
                    for n in ((task.sample,) if task.sample else _FIXED_SAMPLES)
                ),
                blame=blame,
                loop=tuple(sites),
                descent=self._descent(pieces[0] if pieces[0] is not None else pieces[1]),
                start=runs.snapshot(subject, shown.recording.start),
            )
            yield evidence
        if task.limit is not None:
            yield replace(
                evidence, passing=self._passing(own, pump, supremum.counter, words, task.limit)
            )

    def _shown(self, own: _Runs, pump: Pump) -> RuleSequence:
        """A program takes many steps for a round, so its run has only as many as stay readable."""
        rounds = self._task.sample or _ROUNDS_SHOWN
        while True:
            run = self._summary(own.finished(pump.rounds(rounds)))
            may_shrink = self._task.question.program and rounds > 1 and not self._task.sample
            if run.length <= _READABLE_STEPS or not may_shrink:
                return run
            rounds -= 1

    def _descent(self, rules: Trace) -> tuple[str, ...]:
        """What a run leaves on the stack beyond what it takes."""
        subject = self._subject
        popped, pushed = traces.shift_of(rules, subject.shift, subject.meter)
        return runs.names(subject, pushed[popped:])

    def _pattern(self, words: list[Word]) -> Pattern:
        parts: list[str | Repeat] = []
        for index, word in reversed(list(enumerate(words))):
            names = runs.names(self._subject, word)
            parts += [Repeat(names)] if index % 2 and names else names
        return tuple(parts)

    def _measure(self, words: list[Word], n: int) -> Measurement:
        own = self._runs(_member(words, n))
        assert own is not None
        best = _highest(list(self._suprema(own.problem)))
        return (
            Measurement(n, best.value, () if best.value is None else (self._attaining(own, best),))
            if best
            else Measurement(n, 0)
        )

    def _passing(
        self, own: _Runs, pump: Pump, counter: int, words: list[Word], limit: int
    ) -> Measurement:
        """The fewest rounds that pass a limit. The cost is their run's, if that can be written
        out.
        """

        def is_enough(n: int) -> bool:
            built = (
                self._size_of(_member(words, 0)) + n * self._size_of(words[1] + words[3])
                if self._size_of
                else 0
            )
            return built + self._recording(own, pump, n).peak(counter) > limit

        low, high = 0, 1
        while not is_enough(high):
            low, high = high, 2 * high
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if is_enough(middle) else (middle, high)
        descent = [self._descent(own.problem.rules_of(piece)) for piece in (pump.down, pump.up)]
        if high * sum(map(len, (words[1], words[3], *descent))) > families.LONGEST_WORD:
            return Measurement(high, None)
        run = self._summary(own.finished(pump.rounds(high)))
        return Measurement(high, run.cost, (run,))


def _highest(suprema: list[_Supremum]) -> _Supremum | None:
    return max(suprema, key=lambda each: (each.value is None, each.value or 0), default=None)


def _member(words: list[Word], n: int) -> Word:
    """The start for n rounds. Each piece of a pump builds on top of the one before."""
    before, down, inside, up, after = words
    return after + up * n + inside + down * n + before
