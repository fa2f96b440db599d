"""Facts about a run that is held as a DAG, and may be exponentially longer than that."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from rprs._automata.counters.profiles import NumberedOp
from rprs._automata.meter import Meter
from rprs._automata.words.diagrams import Word
from rprs._saturation.saturation import Trace

T = TypeVar("T")
_NODES_PER_CHARGE = 8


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
    trace: Trace, empty: T, of_rule: Callable[[Any], T], join: Callable[[T, T], T], meter: Meter
) -> T:
    """Evaluate a run in a monoid, each shared part once."""
    if type(trace) is not tuple:
        return empty if trace is None else of_rule(trace)
    values: dict[int, T] = {}
    pending = [trace]
    while pending:
        first, second = node = pending[-1]
        if type(first) is tuple and id(first) not in values:
            pending.append(first)
        elif type(second) is tuple and id(second) not in values:
            pending.append(second)
        else:
            pending.pop()
            if len(values) % _NODES_PER_CHARGE == 0:
                meter.spend(4 * _NODES_PER_CHARGE)
            values[id(node)] = join(
                values[id(first)]
                if type(first) is tuple
                else empty
                if first is None
                else of_rule(first),
                values[id(second)]
                if type(second) is tuple
                else empty
                if second is None
                else of_rule(second),
            )
    return values[id(trace)]


def length(trace: Trace, meter: Meter) -> int:
    return fold(trace, 0, lambda _: 1, int.__add__, meter)


def shift_of(
    trace: Trace, shift: Callable[[int], tuple[int, Word]], meter: Meter
) -> tuple[int, Word]:
    """How many symbols a run pops and what it then pushes, given that for each step."""

    def join(first: tuple[int, Word], second: tuple[int, Word]) -> tuple[int, Word]:
        meter.spend((len(first[1]) + len(second[1])) // 50)
        return first[0] + max(0, second[0] - len(first[1])), second[1] + first[1][second[0] :]

    nothing: tuple[int, Word] = 0, ()
    return fold(trace, nothing, shift, join, meter)


def end_of(
    trace: Trace, start: tuple[Any, ...], shift: Callable[[int], tuple[int, Word]], meter: Meter
) -> tuple[Any, ...]:
    popped, pushed = shift_of(trace, shift, meter)
    return pushed + start[popped:]


def in_a_row(*parts: Trace) -> Trace:
    trace: Trace = None
    for part in parts:
        trace = part if trace is None else trace if part is None else (trace, part)
    return trace


def repeated(trace: Trace, times: int) -> Trace:
    """By doubling, so that any number of times takes few nodes."""
    result: Trace = None
    while times:
        result = in_a_row(result, trace if times & 1 else None)
        trace, times = in_a_row(trace, trace), times >> 1
    return result


def renamed(trace: Trace, rename: Callable[[Any], Trace], meter: Meter) -> Trace:
    """The same run with other leaves. Those that become None are dropped."""

    def join(first: Trace, second: Trace) -> Trace:
        return second if first is None else first if second is None else (first, second)

    return fold(trace, None, rename, join, meter)


def block_gains(ops: Sequence[NumberedOp], counter: int) -> list[int]:
    """What a rule adds to a counter before, between and after its resets."""
    gains = [0]
    for kind, which, amount in ops:
        if which == counter and kind == "reset":
            gains.append(0)
        elif which == counter:
            gains[-1] += amount
    return gains
