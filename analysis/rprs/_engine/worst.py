"""`worst from A`: the highest value of any counter in any run that starts in a set."""

from collections.abc import Iterator
from dataclasses import replace

from rprs._automata.words.languages import Language
from rprs._logic.structure import Structure
from rprs._model.outcome import Evidence, Measurement, Outcome, Pattern, Repeat, instantiate
from rprs._saturation import traces
from rprs._saturation.heaviest import Pump
from rprs._saturation.worst_case import AllRuns, Derived
from rprs._witnesses import runs

_HOLE = -1
_SAMPLES = (1, 2, 4, 8)
_ROUNDS_SHOWN = 3


def _run(derived: Derived) -> runs.Run:
    return runs.Run(tuple(traces.unfold(derived.word)), derived.trace)


def _search(structure: Structure, origin: Language) -> tuple[int, runs.Run] | Pump[Derived]:
    all_runs = structure.memo("all runs", lambda: AllRuns(structure.rules, structure.meter))
    best = 0, runs.Run(next(origin.words()), None)
    for counter in range(structure.weights.count):
        grammar = all_runs.heaviest(origin, counter)
        if grammar.weight is None:
            return grammar.pump()
        if grammar.weight > best[0]:
            best = grammar.weight, _run(grammar.value())
    return best


def solve_worst(
    structure: Structure, origin: Language, verdict_only: bool, sample: int | None
) -> Iterator[Outcome]:
    if origin.is_empty:
        nothing = None if verdict_only else Evidence(is_vacuous=True)
        yield Outcome("bounded", None if verdict_only else 0, 0, True, nothing)
        return
    found = _search(structure, origin)
    if isinstance(found, Pump):
        outcome = Outcome("unbounded", is_possible=True)
        yield outcome
        for evidence in () if verdict_only else _explain(structure, found, sample):
            yield replace(outcome, evidence=evidence)
        return
    value, run = found
    outcome = Outcome("bounded", None if verdict_only else value, value, True)
    yield outcome
    if not verdict_only:
        start, summary = structure.names(run.start), runs.summarise(structure, run)
        evidence = Evidence({"x": start}, (summary,), blame=runs.blame(structure, [run]))
        yield replace(outcome, evidence=evidence)


def _explain(structure: Structure, pump: Pump[Derived], sample: int | None) -> Iterator[Evidence]:
    def rounds(n: int) -> runs.Run:
        derived = pump.inside
        for _ in range(n):
            derived = pump.around(derived)
        return _run(pump.outside(derived))

    sizes = (sample,) if sample else _SAMPLES
    shown = rounds(sample or _ROUNDS_SHOWN)
    blame = runs.blame(structure, [rounds(_ROUNDS_SHOWN)], [rounds(_ROUNDS_SHOWN - 1)])
    once = pump.around(Derived(_HOLE, None))
    repeated = _run(once).start[:-1]
    if not repeated or once.word is None:
        loop = tuple(dict.fromkeys(traces.Block(0, once.trace).uses(structure.meter)))
        yield Evidence(
            runs=(runs.summarise(structure, shown),),
            family={"x": structure.names(shown.start)},
            samples=tuple(Measurement(n, None) for n in sizes),
            blame=blame,
            loop=loop,
        )
        return
    before = _run(pump.outside(Derived(_HOLE, None))).start[:-1]
    before = before[: -len(repeated)] if before[-len(repeated) :] == repeated else before
    names = structure.names
    pattern: Pattern = (*names(before), Repeat(names(repeated)), *names(_run(pump.inside).start))
    evidence = Evidence(family={"x": pattern}, blame=blame)
    yield evidence
    for n in sizes:
        found = _search(structure, structure.singleton(structure.word(instantiate(pattern, n))))
        measured = Measurement(n, None)
        if not isinstance(found, Pump):
            measured = Measurement(n, found[0], (runs.summarise(structure, found[1]),))
        evidence = replace(evidence, samples=(*evidence.samples, measured))
        yield evidence
