"""Concrete runs: finding a cheapest one, tidying it, and recording it for the reports."""

from collections.abc import Callable, Sequence
from functools import partial

from rprs._automata.counters.cheapest import cheapest_on_word
from rprs._automata.words.dfa import Numbering
from rprs._automata.words.diagrams import Word
from rprs._automata.words.languages import Language
from rprs._logic.forward import Forward
from rprs._logic.structure import Gauge, Structure
from rprs._logic.subjects import RuleSubject, Subject
from rprs._model.outcome import MOST_STEPS, RuleSequence, Share
from rprs._model.recording import Move, Recording, Snapshot, names_of, snapshot_of
from rprs._pushdown.problems import Run
from rprs._saturation import traces
from rprs._saturation.monitors import Monitor
from rprs._saturation.one_sided import OneSided

_MOST_CELLS_TO_TIDY = 1_000_000


def cheapest_run(structure: Structure, start: Word, goal: Language, via: Language | None) -> Run:
    """A cheapest run into the goal. There must be one."""
    forward = Forward(structure, goal, via)
    ways = partial(forward.run, start), partial(_saturated_run, structure, start, goal, via)
    run, cost = forward.known_run(start) or forward.race(forward.starts_for(start), *ways)
    return tidied(RuleSubject(structure), run, structure.gauge, cost, via, goal.__contains__)


def _saturated_run(
    structure: Structure, start: Word, goal: Language, via: Language | None
) -> tuple[Run, int]:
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
    return Run(start, saturations.exact.trace_of(found)), found.cost


def tidied(
    subject: Subject,
    run: Run,
    gauge: Gauge,
    cost: int,
    via: Language | None,
    is_goal: Callable[[Word], bool] = lambda _: False,
) -> Run:
    """Cut the detours that saturation likes for their resets, where the run does not need them."""
    rules, length = subject.rules, traces.length(run.trace, subject.meter)
    if length > MOST_STEPS or length * (len(run.start) + length) > 2 * _MOST_CELLS_TO_TIDY:
        return run
    limits = dict(gauge.limits)
    limits |= {counter: min(cost, limits.get(counter, cost)) for counter in gauge.measured}
    monitor = Monitor(via, tuple(limits.items()))

    def is_as_good(shorter: list[int]) -> bool:
        subject.meter.spend(len(shorter))
        state: int | None = 0
        for step in shorter:
            state = (
                None if state is None else monitor.after(state, rules[step].label, rules[step].ops)
            )
        return state is not None and monitor.accepts(state)

    steps = list(traces.unfold(run.trace))
    kept: list[int] = []
    visited = [run.start]
    for index, step in enumerate(steps):
        if is_goal(visited[-1]) and is_as_good(kept):
            break
        here = rules[step].right + visited[-1][len(rules[step].left) :]
        earlier = visited.index(here) if here in visited else None
        if earlier is not None and is_as_good(kept[:earlier] + steps[index + 1 :]):
            del kept[earlier:], visited[earlier + 1 :]
        else:
            kept.append(step)
            visited.append(here)
    return Run(run.start, traces.of_steps(kept))


def names(subject: Subject, word: Word) -> tuple[str, ...]:
    return names_of([subject.meaning(symbol) for symbol in word])


def snapshot(subject: Subject, word: Word) -> Snapshot | None:
    return snapshot_of([subject.meaning(symbol) for symbol in word])


def record(subject: Subject, run: Run, size_of: Callable[[Word], int] | None = None) -> Recording:
    """With `size_of`, the stack's size is one more counter."""
    used: Numbering[int] = Numbering()
    halves: list[tuple[int, int]] = []

    def join(first: int | None, second: int | None) -> int | None:
        if first is None or second is None:
            return second if first is None else first
        halves.append((first, second))
        return len(halves) - 1

    root = traces.fold(run.trace, None, lambda rule: -1 - used(rule), join, subject.meter)
    moves, symbols, count = [], set(run.start), len(subject.counters)
    for rule in used.keys:
        _, left, right, ops = subject.rules[rule]
        ops += (("inc", count, size_of(right) - size_of(left)),) if size_of else ()
        moves.append(Move(subject.site(rule), len(left), right, ops))
        symbols.update(right)
    subject.meter.spend(3 * len(symbols))
    initial = (0,) * count + ((size_of(run.start),) if size_of else ())
    meanings = {symbol: subject.meaning(symbol) for symbol in symbols}
    return Recording(run.start, initial, meanings, moves, halves, root)


def climb(recording: Recording, counter: int) -> dict[int, tuple[int, int]]:
    """For each site on the way up to a counter's peak: what it adds, and how often it is passed."""
    step = recording.first_above(counter, recording.peak(counter) - 1)
    return recording.climb(counter, step) if step else {}


def summarise(
    subject: Subject,
    run: Run,
    measured: Sequence[int],
    size_of: Callable[[Word], int] | None = None,
) -> RuleSequence:
    recording = record(subject, run, size_of)
    subject.meter.spend(len(recording.halves) * len(recording.initial))
    peaks = tuple(map(recording.peak, range(len(recording.initial))))
    measured = (len(subject.counters),) if size_of else tuple(measured)
    dearest = max((c for c in measured if peaks[c]), key=peaks.__getitem__, default=None)
    own = {} if dearest is None or size_of else climb(recording, dearest)
    shares = [Share(site, *entry) for site, entry in own.items() if entry[0]]
    return RuleSequence(
        names(subject, run.start),
        recording.length,
        peaks[: len(subject.counters)],
        measured,
        0 if dearest is None else peaks[dearest],
        recording,
        dearest,
        tuple(sorted(shares, key=lambda share: (-share.amount, share.site))),
    )
