"""Tries a reset in each rule that a witness blames, and keeps the edits that are proven to work."""

from collections.abc import Iterator
from functools import partial
from itertools import islice, zip_longest

from rprs._engine.engine import Engine
from rprs._model.outcome import Repair
from rprs._model.tasks import Suggest
from rprs._model.terms import Question, System
from rprs._syntax.values import Expectation, Op

_MOST_CANDIDATES = 48
_FIRST_TURN = 200_000


def _candidates(system: System, task: Suggest) -> list[tuple[int, str]]:
    """The counters take turns, each with its most used rules first."""
    by_counter = [[(rule, blame.counter) for rule in blame.passed] for blame in task.blame]
    mixed = (pair for row in zip_longest(*by_counter) for pair in row if pair)

    def ends_reset(rule: int, counter: str) -> bool:
        own = [op.kind for op in system.rules[rule].ops if op.counter == counter]
        return own[-1:] == ["reset"]

    return list(islice((pair for pair in mixed if not ends_reset(*pair)), _MOST_CANDIDATES))


def _meets(engine: Engine, question: Question, expectation: Expectation) -> bool:
    return bool(engine.value_of(question, expectation.number is None).meets(expectation))


def _judge(original: Engine, task: Suggest, rule: int, counter: str) -> list[Repair]:
    system = original.structure.system
    rules = list(system.rules)
    rules[rule] = rules[rule]._replace(ops=(*rules[rule].ops, Op("reset", counter)))
    edited = Engine(System(system.symbols, system.counters, tuple(rules)), original.structure.meter)
    outcome = edited.value_of(task.question)
    if outcome.value is None or outcome.meets(task.expectation) is False:
        return []
    if any(not _meets(edited, *other) and _meets(original, *other) for other in task.others):
        return []
    return [Repair(rule, counter, outcome.value)]


def repairs(engine: Engine, task: Suggest) -> Iterator[list[Repair]]:
    """Longer and longer lists, each best first. A hard candidate waits for the others."""
    system, meter = engine.structure.system, engine.structure.meter
    pending = _candidates(system, task)
    found: list[Repair] = []
    turn = _FIRST_TURN + 1000 * len(system.rules)
    while pending:
        for candidate in list(pending):
            verdict = meter.attempt(turn, partial(_judge, engine, task, *candidate))
            if verdict is not None:
                pending.remove(candidate)
            if verdict:
                found = sorted(found + verdict, key=lambda repair: (repair.value, repair.rule))
                yield found
        turn *= 4
