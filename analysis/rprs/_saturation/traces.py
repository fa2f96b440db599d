"""Facts about a run that is held as a DAG, and may be exponentially longer than that."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from rprs._automata.meter import Meter
from rprs._automata.words.diagrams import Word
from rprs._saturation.saturation import Trace
from rprs._saturation.systems import NumberedRule

T = TypeVar("T")


def unfold(trace: Trace) -> Iterator[int]:
    """The numbers of the rules, step by step."""
    pending = [trace]
    while pending:
        part = pending.pop()
        if type(part) is tuple:
            pending += reversed(part)
        elif part is not None:
            yield part


def of_steps(steps: Sequence[int]) -> Trace:
    trace: Trace = None
    for step in steps:
        trace = (trace, step)
    return trace


def fold(
    trace: Trace, empty: T, of_rule: Callable[[int], T], join: Callable[[T, T], T], meter: Meter
) -> T:
    """Evaluate a run in a monoid, each shared part once."""
    values: dict[int, T] = {}

    def value(part: Trace) -> T:
        if type(part) is tuple:
            return values[id(part)]
        return empty if part is None else of_rule(part)

    pending = [trace] if type(trace) is tuple else []
    while pending:
        meter.spend(2)
        part = pending[-1]
        missing = [half for half in part if type(half) is tuple and id(half) not in values]
        if missing:
            pending += missing
        else:
            values[id(pending.pop())] = join(value(part[0]), value(part[1]))
    return value(trace)


def length(trace: Trace, meter: Meter) -> int:
    return fold(trace, 0, lambda _: 1, int.__add__, meter)


def end_of(trace: Trace, start: Word, rules: Sequence[NumberedRule], meter: Meter) -> Word:
    def join(first: tuple[int, Word], second: tuple[int, Word]) -> tuple[int, Word]:
        """Each pops some symbols and then pushes a word."""
        meter.spend((len(first[1]) + len(second[1])) // 50)
        return first[0] + max(0, second[0] - len(first[1])), second[1] + first[1][second[0] :]

    def of_rule(number: int) -> tuple[int, Word]:
        return len(rules[number].left), rules[number].right

    nothing: tuple[int, Word] = 0, ()
    popped, pushed = fold(trace, nothing, of_rule, join, meter)
    return pushed + start[popped:]


class Block(NamedTuple):
    """A stretch of a run in which a counter is not reset."""

    gain: int
    steps: Trace

    def uses(self, meter: Meter) -> Counter[int]:
        """How often each rule is applied."""
        return fold(self.steps, Counter(), lambda rule: Counter([rule]), Counter.__add__, meter)


class _Blocks(NamedTuple):
    resets: bool
    first: Block
    highest: Block
    last: Block


def _join_blocks(ours: _Blocks, theirs: _Blocks) -> _Blocks:
    middle = Block(ours.last.gain + theirs.first.gain, (ours.last.steps, theirs.first.steps))
    return _Blocks(
        ours.resets or theirs.resets,
        ours.first if ours.resets else middle,
        max(middle, ours.highest, theirs.highest, key=lambda block: block.gain),
        theirs.last if theirs.resets else middle,
    )


def highest_block(trace: Trace, counter: int, rules: Sequence[NumberedRule], meter: Meter) -> Block:
    """Where a counter reaches its peak."""

    def of_rule(number: int) -> _Blocks:
        gains = block_gains(rules[number], counter)
        blocks = [Block(gain, number) for gain in (gains[0], max(gains), gains[-1])]
        return _Blocks(len(gains) > 1, *blocks)

    nothing = Block(0, None)
    return fold(
        trace, _Blocks(False, nothing, nothing, nothing), of_rule, _join_blocks, meter
    ).highest


def block_gains(rule: NumberedRule, counter: int) -> list[int]:
    """What a rule adds to a counter before, between and after its resets."""
    gains = [0]
    for kind, which, amount in rule.ops:
        if which == counter and kind == "reset":
            gains.append(0)
        elif which == counter:
            gains[-1] += amount
    return gains
