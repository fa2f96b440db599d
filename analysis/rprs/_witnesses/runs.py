"""Concrete runs: finding a cheapest one, and saying which counter and rules make it dear."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from rprs._automata.counters.cheapest import cheapest_on_word
from rprs._automata.words.diagrams import Word
from rprs._automata.words.languages import Language
from rprs._logic.structure import Structure
from rprs._model.outcome import MOST_STEPS, Blame, RuleSequence
from rprs._saturation import traces
from rprs._saturation.one_sided import OneSided
from rprs._saturation.saturation import Trace
from rprs._saturation.systems import NumberedRule

_MOST_CELLS_TO_TIDY = 1_000_000


class Run(NamedTuple):
    start: Word
    trace: Trace


def cheapest_run(structure: Structure, start: Word, goal: Language, via: Language | None) -> Run:
    """A cheapest run into the goal. There must be one."""
    saturations = structure.one_sided(goal, via, backward=False)
    bound = 0
    while True:
        automaton, horizon = saturations.up_to(bound)
        found = cheapest_on_word(automaton, [((0, symbol),) for symbol in start])
        if horizon is None or (found and found.cost <= horizon):
            break
        bound = 2 * horizon + 1
    assert found is not None
    assert isinstance(saturations.exact, OneSided)
    trace = saturations.exact.trace_of(found)
    length = traces.length(trace, structure.meter)
    if length <= MOST_STEPS and length * (len(start) + length) <= 2 * _MOST_CELLS_TO_TIDY:
        steps = list(traces.unfold(trace))
        trace = traces.of_steps(_tidied(structure, start, steps, goal, via, found.cost))
    return Run(start, trace)


def _cost(rules: Sequence[NumberedRule], steps: list[int]) -> int:
    values: Counter[int] = Counter()
    peak = 0
    for step in steps:
        for kind, counter, amount in rules[step].ops:
            values[counter] = values[counter] + amount if kind == "inc" else 0
            peak = max(peak, values[counter])
    return peak


def _tidied(
    structure: Structure,
    start: Word,
    steps: list[int],
    goal: Language,
    via: Language | None,
    cost: int,
) -> list[int]:
    """Cut the detours that saturation likes for their resets, where the run does not need them."""
    rules = structure.rules

    def is_as_good(shorter: list[int]) -> bool:
        structure.meter.spend(len(shorter))
        is_allowed = via is None or [rules[step].label for step in shorter] in via
        return is_allowed and _cost(rules, shorter) <= cost

    kept: list[int] = []
    visited = [start]
    for index, step in enumerate(steps):
        if visited[-1] in goal and is_as_good(kept):
            break
        here = rules[step].right + visited[-1][len(rules[step].left) :]
        earlier = visited.index(here) if here in visited else None
        if earlier is not None and is_as_good(kept[:earlier] + steps[index + 1 :]):
            del kept[earlier:], visited[earlier + 1 :]
        else:
            kept.append(step)
            visited.append(here)
    return kept


def end_of(structure: Structure, run: Run) -> Word:
    return traces.end_of(run.trace, run.start, structure.rules, structure.meter)


def _highest_blocks(structure: Structure, run: Run) -> list[traces.Block]:
    return [
        traces.highest_block(run.trace, counter, structure.rules, structure.meter)
        for counter in range(structure.weights.count)
    ]


def summarise(structure: Structure, run: Run) -> RuleSequence:
    return RuleSequence(
        structure.names(run.start),
        tuple(islice(traces.unfold(run.trace), MOST_STEPS)),
        traces.length(run.trace, structure.meter),
        tuple(block.gain for block in _highest_blocks(structure, run)),
    )


def blame(
    structure: Structure, runs: Sequence[Run], smaller: Sequence[Run] = ()
) -> tuple[Blame, ...]:
    """The counters that peak higher in these runs than in the `smaller` ones, highest first."""

    def highest(among: Sequence[Run]) -> list[traces.Block]:
        blocks = [_highest_blocks(structure, run) for run in among or [Run((), None)]]
        return [max(each, key=lambda block: block.gain) for each in zip(*blocks, strict=True)]

    found = []
    for counter, (block, before) in enumerate(zip(highest(runs), highest(smaller), strict=True)):
        if block.gain > before.gain:
            uses = block.uses(structure.meter)
            growth = uses - before.uses(structure.meter)
            raising = [r for r in growth if any(traces.block_gains(structure.rules[r], counter))]
            passed = sorted(uses, key=lambda rule: (-growth[rule], rule))
            name = structure.system.counters[counter]
            found.append((-block.gain, counter, Blame(name, tuple(sorted(raising)), tuple(passed))))
    return tuple(entry[-1] for entry in sorted(found))
