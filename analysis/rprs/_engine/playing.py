"""The moves of one configuration, for playing a model by hand.

A program is not explored for this, so one that is too large to decide can still be played. Only a
game's strategy needs all of it.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice, product
from typing import Any

from rprs._engine.engine import Engine
from rprs._engine.reach import reaching_for
from rprs._logic.reaching import Forcing
from rprs._logic.structure import Structure
from rprs._logic.subjects import RuleSubject, Subject
from rprs._model import plays, terms
from rprs._model.expressions import EvaluationError, count_of
from rprs._model.outcome import ModelFault
from rprs._model.plays import Key, Keys, Listed, Option, Played, Turn
from rprs._model.recording import HIDDEN, Meaning
from rprs._model.tasks import RefusalError
from rprs._programs.subject import ProgramSubject
from rprs._pushdown.games import strategy
from rprs._pushdown.graph import BUILDING
from rprs._pushdown.rules import RuleIndex
from rprs._saturation.systems import NumberedRule

_MOST_FORCED = 2000
_MOST_CELLS = 200_000
"""Each forced step copies the stack, so a tall one gets fewer at a time."""
_MOST_OPTIONS = 5000
_MOST_STARTS = 200
_Position = tuple[Any, Keys]
"""What the strategy remembers, if there is one, and the configuration."""
_Moves = Callable[[_Position], list[tuple[Turn, Any]]]


class _Board:
    """A subject's configurations and moves, on keys."""

    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self.expansion = subject.expansion if isinstance(subject, ProgramSubject) else None

    def keys(self, word: Iterable[int]) -> Keys:
        known = self.expansion.symbol.keys if self.expansion else None
        return tuple([(known or self.subject.structure.system.symbols)[each] for each in word])

    def numbers(self, keys: Keys) -> tuple[int, ...]:
        if self.expansion:
            return tuple(map(self.expansion.symbol, keys))
        return self.subject.structure.word(keys)

    def meanings(self, words: Iterable[Keys]) -> dict[Key, Meaning]:
        keys = tuple(set().union(*words))
        return dict(zip(keys, map(self.subject.meaning, self.numbers(keys)), strict=True))

    def turn(self, number: int) -> Turn:
        rule: NumberedRule = self.subject.rules[number]
        return Turn(self.subject.site(number), len(rule.left), self.keys(rule.right), rule.ops)

    def is_in(self, goal: terms.Regex, word: Keys) -> bool:
        if isinstance(self.subject, ProgramSubject):
            return self.subject.test(goal)(*self.numbers(word[:2]))
        return self.numbers(word) in self.subject.structure.language(goal)

    def free_moves(self, position: _Position) -> list[tuple[Turn, Any]]:
        word, subject = position[1], self.subject
        if self.expansion is None:
            index = subject.structure.common("rule index", lambda: RuleIndex(subject.rules))
            node: int | None = 0
            rules: list[int] = []
            for key in word:
                if node is None:
                    break
                head = node, self.numbers((key,))[0]
                rules += index.matching.get(head, ())
                node = index.deeper.get(head)
            return [(self.turn(rule), None) for rule in sorted(rules)]
        first = None if word[1] is None else self.expansion.code[word[1][0]]
        is_any = first and first.kind == "set" and not first.operands
        if first and is_any and (count := count_of(first.detail[2].values)) > _MOST_OPTIONS:
            raise RefusalError(f"the next `any` has {count:,} values, which are too many to offer")
        moves = self.expansion.moves(*self.numbers(word[:2]))
        return [(self.turn(rule), None) for rule, _, _ in moves]


def _after(position: _Position, turn: Turn, memory: Any) -> _Position:
    return memory, turn.pushed + position[1][turn.popped :]


def _strategy(board: _Board, task: plays.Play) -> tuple[_Moves, _Position]:
    """Its moves, and where the history has led."""
    assert isinstance(task.question.body, terms.Reach)
    structure, subject = board.subject.structure, board.subject
    forcing = reaching_for(subject, task.question.body)
    if isinstance(forcing, ModelFault):
        raise RefusalError(forcing.message)
    assert isinstance(forcing, Forcing)
    gauge = structure.gauge_of(task.question.measure)
    value = forcing.cost(gauge)
    if value is None or forcing.starts.is_empty:
        raise RefusalError("the controller has no winning strategy here; play both sides instead")
    graph = structure.common(
        ("strategy", forcing.problem, task.question.body.against, gauge),
        lambda: strategy(forcing.game(gauge, value)).graph,
    )

    def onward(memory: Any) -> Iterator[tuple[Any, Any]]:
        """Past the moves that are mere bookkeeping."""
        state, stack = memory
        for tag, following, pushed in graph.moves(state, stack[0]):
            later = following, pushed + stack[1:]
            subject.meter.spend(5)
            yield from onward(later) if tag is None else [(tag, later)]

    def moves(position: _Position) -> list[tuple[Turn, Any]]:
        return [(board.turn(rule), memory) for rule, memory in onward(position[0])]

    pending: list[_Position] = [((BUILDING, (graph.heads[0][1],)), ())]
    while pending and (pending[-1][0][0] is BUILDING or pending[-1][1] != task.word):
        memory, word = pending.pop()
        for tag, later in onward(memory) if memory[0] is BUILDING else ():
            built = board.keys(tag.word) + word
            pending += [(later, built)] * (not built or task.word[-len(built) :] == built)
    if not pending:
        raise RefusalError("the strategy is proven only for the query's own starts")
    position = pending[-1]
    for turn in task.history or ():
        following = [memory for own, memory in moves(position) if own == turn]
        if not following:
            raise RefusalError("the strategy does not make these moves; play both sides instead")
        position = _after(position, turn, following[0])
    return moves, position


def _play(board: _Board, task: plays.Play) -> Played:
    moves: _Moves = board.free_moves
    position: _Position = None, task.word
    if task.history is not None:
        moves, position = _strategy(board, task)
    body = task.question.body
    goal = body.goal if isinstance(body, terms.Reach | terms.Worst) else None
    errors = board.expansion.errors if board.expansion else {}

    def is_returning(word: Keys) -> bool:
        at = board.expansion.code[word[1][0]] if board.expansion and word[1] else None
        return at is not None and at.kind == "resume" and at.detail is None

    def finished(turn: Turn, memory: Any) -> tuple[Option, _Position]:
        turns, here = [turn], _after(position, turn, memory)
        while is_returning(here[1]) and (hidden := moves(here)):
            assert hidden[0][0].site == HIDDEN
            turns.append(hidden[0][0])
            here = _after(here, *hidden[0])
        return tuple(turns), here

    forced: list[Turn] = []
    while True:
        board.subject.meter.spend(10 + len(position[1]) // 10)
        errors.clear()
        steps = [finished(*move) for move in moves(position)]
        error = next((message for message, _ in errors.values()), None)
        is_goal = goal is not None and board.is_in(goal, position[1])
        is_enough = len(forced) >= min(_MOST_FORCED, 1 + _MOST_CELLS // (1 + len(position[1])))
        if len(steps) != 1 or is_goal or error or is_enough:
            break
        forced += steps[0][0]
        position = steps[0][1]
    if len(steps) > _MOST_OPTIONS:
        raise RefusalError(f"there are {len(steps):,} moves here, which are too many to offer")
    options = tuple(option for option, _ in steps)
    meanings = board.meanings(turn.pushed for turn in chain(forced, *options))
    if error or is_goal:
        return Played(tuple(forced), "error" if error else "goal", options, meanings, error)
    ending: Any = {0: "stop", 1: "more"}.get(len(options), "choice")
    return Played(tuple(forced), ending, options, meanings)


def _starts(board: _Board, task: plays.ListStarts) -> Listed:
    words: Iterable[Keys]
    if isinstance(task.origin, tuple):
        words = chain.from_iterable(_called(board, call) for call in task.origin)
    else:
        words = map(board.keys, board.subject.structure.language(task.origin).words())
    found = tuple(islice(words, _MOST_STARTS + 1))
    return Listed(found[:_MOST_STARTS], board.meanings(found), len(found) <= _MOST_STARTS)


def _called(board: _Board, call: plays.Call) -> Iterator[Keys]:
    assert board.expansion is not None
    given, frame = dict(call.globals), board.expansion.starts[call.procedure]
    columns = [
        variable.values[: _MOST_STARTS + 1] if value is None else (value,)
        for variable, initial in board.expansion.program.globals
        for value in [given.get(variable.name, initial)]
    ]
    return (((shared, None), (frame, call.arguments, True)) for shared in product(*columns))


def _named(subject: ProgramSubject, task: plays.NameSymbols) -> dict[int, Key]:
    """Every worker explores a program in the same order."""
    keys = subject.expansion.symbol.keys
    if any(each >= len(keys) or subject.meaning(each) != own for each, own in task.symbols):
        raise RefusalError("this run cannot be branched off; play from the start instead")
    return {symbol: keys[symbol] for symbol, _ in task.symbols}


def perform(engine: Engine, task: plays.PlayTask) -> Any:
    def work(structure: Structure) -> Any:
        if isinstance(task, plays.NameSymbols):
            return _named(engine.expanded(task.program), task)
        program = task.question.program if isinstance(task, plays.Play) else task.program
        subject: Subject = RuleSubject(structure)
        if program and isinstance(task, plays.Play) and task.history is not None:
            subject = engine.expanded(program)
            if subject.expansion.errors:
                raise RefusalError("mend the run-time error first, or play both sides")
        elif program:
            subject = ProgramSubject(structure, program)
        board = _Board(subject)
        return _play(board, task) if isinstance(task, plays.Play) else _starts(board, task)

    try:
        return engine.run(work)
    except EvaluationError as error:
        raise RefusalError(f"the query's goal cannot be evaluated here: {error}") from None
