"""Tries resets where a witness climbs, and keeps the edits that are proven to work.

Single resets come first. If none but those that cancel an increment will do, it tries one in each
rule of a label, and then a set that grows by one reset for each new counterexample.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import islice, zip_longest

from rprs._engine.engine import Engine
from rprs._model.outcome import Blame, Outcome, Repair, Reset
from rprs._model.tasks import Solve, Suggest
from rprs._model.terms import Question
from rprs._syntax.values import Expectation
from rprs._witnesses.edits import Editor, ProgramEditor, RuleEditor

_MOST_CANDIDATES = 48
_LARGEST_SET = 8
_FIRST_TURN = 200_000
_Attempt = Callable[[], list[Repair]]


def _meets(engine: Engine, question: Question, expectation: Expectation) -> bool:
    return bool(engine.value_of(question, expectation.number is None).meets(expectation))


class _Search:
    def __init__(self, engine: Engine, task: Suggest) -> None:
        system, program = engine.structure.system, task.question.program
        self.editor: Editor = (
            ProgramEditor(system, task, program) if program else RuleEditor(system, task)
        )
        self._original = engine
        self._task = task

    def candidates(self, blame: Sequence[Blame]) -> list[Reset]:
        """The counters take turns, each with its most used sites first."""
        rows = [
            [r for site in own.passed for r in self.editor.resets_at(site, own.counter)]
            for own in blame
        ]
        mixed = dict.fromkeys(reset for column in zip_longest(*rows) for reset in column if reset)
        return list(islice(mixed, _MOST_CANDIDATES))

    def _edited(self, resets: Sequence[Reset]) -> tuple[Engine, Question]:
        engine = Engine(self.editor.system(resets), self._original.structure.meter)
        return engine, self.editor.question(self._task.question, resets)

    def _is_mended(self, outcome: Outcome) -> bool:
        return outcome.value is not None and outcome.meets(self._task.expectation) is not False

    def judge(self, resets: tuple[Reset, ...], label: str | None = None) -> list[Repair]:
        engine, question = self._edited(resets)
        outcome = engine.value_of(question)
        if outcome.value is None or not self._is_mended(outcome):
            return []
        for other, expectation in self._task.others:
            if not _meets(engine, self.editor.question(other, resets), expectation) and _meets(
                self._original, other, expectation
            ):
                return []
        return [Repair(outcome.value, resets, label)]

    def grown(self, cancels: bool) -> list[Repair]:
        """A set from which no reset can go, if a small one mends the query.

        Resets that cancel an increment tend to make a smaller set, and the others a better one.
        """
        resets: list[Reset] = []
        blame = self._task.blame
        while len(resets) < _LARGEST_SET:
            fresh = [reset for reset in self.candidates(blame) if reset not in resets]
            if not fresh:
                break
            resets.append(min(fresh, key=lambda reset: self.editor.cancels(reset) != cancels))
            engine, question = self._edited(resets)
            outcome = engine.solve(Solve(question))
            if self._is_mended(outcome):
                for reset in list(resets):
                    engine, question = self._edited(fewer := [r for r in resets if r != reset])
                    resets = (
                        fewer if fewer and self._is_mended(engine.value_of(question)) else resets
                    )
                return self.judge(tuple(sorted(resets)))
            blame = outcome.evidence.blame if outcome.evidence else ()
        return []


def repairs(engine: Engine, task: Suggest) -> Iterator[list[Repair]]:
    """Longer and longer lists, each best first. A hard candidate waits for the others."""
    search, meter = _Search(engine, task), engine.structure.meter
    singles, found = search.candidates(task.blame), dict[tuple[Reset, ...], Repair]()

    def rank(repair: Repair) -> tuple[object, ...]:
        return (
            any(map(search.editor.cancels, repair.resets)),
            len(repair.resets),
            repair.value,
            repair.resets,
        )

    def take_turns(pending: list[_Attempt]) -> Iterator[list[Repair]]:
        turn = _FIRST_TURN + 1000 * len(engine.structure.system.rules)
        while pending:
            for attempt in list(pending):
                verdict = meter.attempt(turn, attempt)
                if verdict is not None:
                    pending.remove(attempt)
                if verdict:
                    found.setdefault(verdict[0].resets, verdict[0])
                    yield sorted(found.values(), key=rank)
            turn *= 4

    yield from take_turns([partial(search.judge, (reset,)) for reset in singles])
    if all(search.editor.cancels(reset) for (reset,) in found):
        labelled = dict.fromkeys(filter(None, map(search.editor.by_label, singles)))
        yield from take_turns(
            [
                *[partial(search.judge, resets, label) for label, resets in labelled],
                *[partial(search.grown, cancels) for cancels in (False, True)],
            ]
        )
