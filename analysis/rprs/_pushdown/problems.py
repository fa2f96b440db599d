"""An explored system with its goal, and the systems that keep only some of its runs."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from itertools import takewhile
from typing import Any, NamedTuple

from rprs._automata.counters.profiles import NumberedOp
from rprs._automata.words.dfa import Numbering
from rprs._automata.words.diagrams import Word
from rprs._pushdown.graph import BUILDING, POP, Built, Graph, Move, Pushdown
from rprs._saturation import traces
from rprs._saturation.monitors import Monitor
from rprs._saturation.saturation import Trace
from rprs._saturation.systems import NumberedRule


class Run(NamedTuple):
    start: Word
    trace: Trace
    """Of the rules' numbers."""


class Problem:
    def __init__(
        self,
        graph: Graph,
        rules: Sequence[NumberedRule],
        is_goal: Callable[[Any, Any], bool],
        word_of: Callable[[Any, Any], Word],
    ) -> None:
        """The functions take a head past `BUILDING`; for `word_of`, a state of None has no
        symbols.
        """
        self.graph = graph
        self.rules = rules
        self.is_goal = is_goal
        self.word_of = word_of

    @cached_property
    def goals(self) -> list[bool]:
        self.graph.meter.spend(2 * len(self.graph.heads))
        return [
            state is not BUILDING and self.is_goal(state, top) for state, top in self.graph.heads
        ]

    @cached_property
    def ops(self) -> list[tuple[NumberedOp, ...]]:
        """For each edge."""
        return [self.rules[tag].ops if type(tag) is int else () for tag in self.graph.tags]

    def start_of(self, edges: Trace) -> Word:
        """What some edges put on top of the start configuration."""
        tags, meter = self.graph.tags, self.graph.meter
        built = traces.renamed(edges, lambda e: tags[e] if type(tags[e]) is Built else None, meter)
        word: list[int] = []
        for part in traces.unfold(built):
            meter.spend(1)
            assert isinstance(part, Built)
            word += part.word[::-1]
        return tuple(word[::-1])

    @cached_property
    def _builders(self) -> dict[tuple[int, Word], list[int]]:
        found: dict[tuple[int, Word], list[int]] = {}
        for edge in self.graph.building_edges:
            found.setdefault((self.graph.sources[edge], self.graph.tags[edge].word), []).append(
                edge
            )
        return found

    def building_of(self, start: Word) -> list[int]:
        """The edges that build one of the starts, if each edge builds at most one symbol."""
        graph = self.graph
        ways: dict[int, Trace] = {0: None}
        for place in range(len(start), -1, -1):
            heads = list(ways)
            for head in heads:
                graph.meter.spend(3)
                for edge in self._builders.get((head, ()), ()):
                    target = graph.targets[edge]
                    if target == POP and not place:
                        return [*traces.unfold(ways[head]), edge]
                    if target != POP and target not in ways:
                        ways[target] = ways[head], edge
                        heads.append(target)
            ways = {
                graph.targets[edge]: (way, edge)
                for head, way in ways.items()
                for edge in self._builders.get((head, start[place - 1 : place]), ())
            }
        raise AssertionError(start)

    def rules_of(self, edges: Trace) -> Trace:
        tags = self.graph.tags
        return traces.renamed(
            edges, lambda e: tags[e] if type(tags[e]) is int else None, self.graph.meter
        )

    def run_of(self, edges: Trace) -> Run:
        """For edges from the first head on, of which those that build the start come first."""
        tags = self.graph.tags
        building = takewhile(lambda edge: type(tags[edge]) is Built, traces.unfold(edges))
        return Run(self.start_of(traces.of_steps(list(building))), self.rules_of(edges))


def monitored(
    inner: Pushdown, monitor: Monitor, rules: Sequence[NumberedRule]
) -> tuple[Pushdown, Sequence[tuple[Any, int]]]:
    """The runs that a monitor allows, and for each state past `BUILDING`, the two it stands for."""
    pair: Numbering[tuple[Any, int]] = Numbering()

    def moves(state: Any, symbol: Hashable) -> Iterator[Move]:
        own, watching = (state, 0) if state is BUILDING else pair.keys[state]
        for tag, target, pushed in inner.moves(own, symbol):
            following: int | None = watching
            if type(tag) is int:
                following = monitor.after(watching, rules[tag].label, rules[tag].ops)
            if following is not None:
                yield tag, target if target is BUILDING else pair((target, following)), pushed

    return Pushdown(inner.bottom, moves), pair.keys


class Arriving:
    """The beginnings of the runs that end in the goal.

    Each symbol is paired with the states from which the stack below it can still get there, and a
    move is allowed only if the configuration that it leaves can too.
    """

    def __init__(self, whole: Problem) -> None:
        self._whole = whole
        self._graph = graph = whole.graph
        self._onward: dict[int, tuple[int, Hashable] | None] = {
            head: None for head, is_goal in enumerate(whole.goals) if is_goal
        }
        """For each head that gets to the goal without being popped, its first edge and exit."""
        pending = list(self._onward)
        for head in pending:
            graph.meter.spend(2)
            for edge, state in graph.entering[head]:
                if graph.sources[edge] not in self._onward:
                    self._onward[graph.sources[edge]] = edge, state
                    pending.append(graph.sources[edge])
        self.is_empty = 0 not in self._onward
        pushdown = Pushdown((graph.heads[0][1], frozenset()), self._moves)
        self.problem = Problem(
            Graph(pushdown, graph.meter).explore(),
            whole.rules,
            lambda state, symbol: whole.is_goal(state, symbol[0]),
            lambda state, symbol: whole.word_of(state, symbol[0]),
        )

    def _arrives(self, head: int, below: frozenset[Hashable]) -> bool:
        return head in self._onward or not below.isdisjoint(self._graph.exits[head])

    def _moves(
        self, state: Hashable, symbol: tuple[Hashable, frozenset[Hashable]]
    ) -> Iterator[Move]:
        graph, (own, below) = self._graph, symbol
        for edge in graph.edges[graph.numbers[state, own]]:
            target, (following, pushed), marks = graph.targets[edge], graph.outcome(edge), [below]
            if graph.is_call(edge):
                graph.meter.spend(len(graph.exits[target]))
                exits = [
                    s for s in graph.exits[target] if self._arrives(graph.resume(edge, s), below)
                ]
                marks.insert(0, frozenset(exits))
            if following in below if target == POP else self._arrives(target, marks[0]):
                yield graph.tags[edge], following, tuple(zip(pushed, marks, strict=False))

    def _completion(self, edges: Trace) -> Trace:
        """The edges of the whole system that take a run of `problem` on into the goal."""
        graph, marked = self._graph, self.problem.graph
        state, stack = configuration_after(marked, edges)
        trace: Trace = None
        for symbol, below in stack:
            head = graph.numbers[state, symbol]
            if head in self._onward:
                break
            state = next(each for each in graph.exits[head] if each in below)
            trace = trace, graph.way_out(head, state)
        while reason := self._onward[head]:
            edge, state = reason
            trace = trace, graph.through(edge, state)
            head = graph.targets[edge] if state is None else graph.resume(edge, state)
        return trace

    def whole_run(self, edges: Trace) -> Run:
        rest, own, whole = self._completion(edges), self.problem, self._whole
        trace = traces.in_a_row(own.rules_of(edges), whole.rules_of(rest))
        return Run(whole.start_of(rest) + own.start_of(edges), trace)


def configuration_after(graph: Graph, edges: Trace) -> tuple[Hashable, tuple[Any, ...]]:
    """The state and the stack, top first, that some edges from the first head lead to."""

    def shift(edge: int) -> tuple[int, tuple[Any, ...]]:
        state, pushed = graph.outcome(edge)
        return 2, (state, *pushed)

    word = traces.end_of(edges, graph.heads[0], shift, graph.meter)
    return word[0], word[1:]
