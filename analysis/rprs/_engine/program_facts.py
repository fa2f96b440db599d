"""What all runs of a program do at its statements, in its procedures and to its variables."""

from collections.abc import Collection, Iterable
from itertools import groupby, islice

from rprs._model.expressions import Value
from rprs._model.tasks import CallFacts, ProgramFacts, RefusalError, Taken
from rprs._programs.expansion import DONE
from rprs._programs.subject import ProgramSubject
from rprs._pushdown.peaks import Peaks
from rprs._pushdown.problems import Problem
from rprs._saturation.traces import block_gains

_VALUES_SHOWN = 12


def _highest(values: Iterable[int | None]) -> int | None:
    return max(values, key=lambda value: (value is None, value or 0))


def _taken(values: Collection[Value]) -> Taken:
    ordered = sorted(values)
    rows: Iterable[Value | range] = ordered
    if ordered and type(ordered[0]) is int:
        groups = (
            list(row) for _, row in groupby(enumerate(ordered), lambda pair: pair[1] - pair[0])
        )
        rows = (row[0][1] if len(row) == 1 else range(row[0][1], row[-1][1] + 1) for row in groups)
    first = tuple(islice(rows, _VALUES_SHOWN + 1))
    return Taken(len(ordered), first[:_VALUES_SHOWN], len(first) <= _VALUES_SHOWN)


def program_facts(subject: ProgramSubject) -> ProgramFacts:
    expansion, graph = subject.expansion, subject.expansion.graph
    if expansion.errors:
        raise RefusalError("the program has a run-time error")
    problem = Problem(graph, subject.rules, lambda *_: False, lambda *_: ())
    counters = [Peaks(problem, counter) for counter in range(len(subject.counters))]
    arrivals: dict[int, list[int]] = {}
    countings: dict[int, list[int]] = {}
    for head, (_, top) in enumerate(graph.heads):
        if head and top != DONE:
            instruction = expansion.code[expansion.symbol.keys[top][0]]
            if instruction.starts:
                arrivals.setdefault(instruction.site, []).append(head)
            for edge in graph.edges[head]:
                countings.setdefault(instruction.site, []).extend([edge] * bool(problem.ops[edge]))

    def after(peaks: Peaks, counter: int, edge: int) -> int | None:
        before, gains = (
            peaks.grammar.weight(graph.sources[edge]),
            block_gains(problem.ops[edge], counter),
        )
        return gains[-1] if len(gains) > 1 else None if before is None else before + gains[0]

    def call_facts(peaks: Peaks, entries: Collection[int]) -> CallFacts:
        symbols = [symbol for entry in entries for symbol in peaks.last(entry).values()]
        return CallFacts(
            _highest(map(peaks.grammar.weight, symbols)), not any(map(peaks.through, entries))
        )

    called: dict[str, set[int]] = {}
    for edge in filter(graph.is_call, range(len(graph.tags))):
        place = expansion.symbol.keys[graph.heads[graph.targets[edge]][1]][0]
        called.setdefault(expansion.code[place].procedure.name, set()).add(graph.targets[edge])
    return ProgramFacts(
        {
            site: tuple(_highest(map(p.grammar.weight, heads)) for p in counters)
            for site, heads in arrivals.items()
        },
        {
            site: tuple(
                _highest(after(p, c, edge) for edge in edges) for c, p in enumerate(counters)
            )
            for site, edges in countings.items()
            if edges
        },
        {
            name: tuple(call_facts(p, entries) for p in counters)
            if any(graph.exits[e] for e in entries)
            else None
            for name, entries in called.items()
        },
        {
            (home, own.name, own.site): _taken(values)
            for (home, own), values in expansion.taken.items()
        },
    )
