"""Breakpoints, and the search of a run for the next place to stop."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from rprs._editing import debugging_conditions as conditions
from rprs._editing.run_reading import Found, Values
from rprs._editing.shown_runs import ShownRun
from rprs._model.expressions import EvaluationError, Expression, Value, constant
from rprs._model.recording import HIDDEN, Bindings, snapshot_of
from rprs._model.sites import Sites
from rprs._model.tasks import RefusalError
from rprs._syntax import code, tree


class Breakpoint(NamedTuple):
    line: int
    """From 1: where its rule or statement starts."""
    sites: Sequence[int]
    condition: tree.Node | None


def breakpoint_at(sites: Sites, file: str | None, line: int, condition: str | None) -> Breakpoint:
    """On what starts in a line, or else goes through it. A head stands for what follows it."""
    checked, node = sites.checked, conditions.parsed(condition) if condition else None
    if sites.program is None:
        owners = checked.rule_declarations
        for index in dict.fromkeys(owners):
            start, end = map(checked.sources.place, checked.sources.extent(index))
            if start.file == file and start.line <= line <= end.line:
                rules = range(bisect_left(owners, index), bisect_left(owners, index + 1))
                return Breakpoint(start.line, rules, node)
        raise RefusalError("no rule stands in this line")
    count = len(sites.places)
    here = [site for site in range(count) if sites.places[site] == (file, line)] or [
        site
        for site, (own, first) in enumerate(sites.places)
        if own == file and first < line <= checked.sources.place(sites.extent(site)[1]).line
    ]
    if not here:
        raise RefusalError("no statement that this query can run stands in this line")
    site = here[0]
    whole = sites.statement(site)
    if isinstance(whole.node, code.Case | code.Procedure):
        if whole.node.body.statements:
            site += 1
        elif isinstance(whole.node, code.Case):
            raise RefusalError("this case has no statement to stop at; write `skip` in it")
    return Breakpoint(sites.places[site][1], (site,), node)


def parameters_of(sites: Sites, rule: int) -> Bindings:
    """Those of the family that a rule comes from."""
    node = sites.checked.sources.declarations[sites.declaration(rule)].tree
    names = [p.name.text for p in node.parameters] if isinstance(node, tree.RuleFamily) else []
    return tuple(zip(names, sites.checked.rules.arguments_of(rule), strict=True))


def readable_counters(run: ShownRun) -> dict[str, int]:
    """A variable or a constant of the same name comes first."""
    taken = run.sites.checked.names.spaces["value"]
    pairs = reversed(list(enumerate(run.counters)))
    return {name: number for number, name in pairs if name not in taken}


class _Test(NamedTuple):
    """A breakpoint at one move."""

    condition: Expression
    variables: dict[str, Value]


class Stops:
    """The positions of a run at which a breakpoint holds. One whose condition fails does too."""

    def __init__(self, run: ShownRun, breakpoints: Sequence[Breakpoint]) -> None:
        self.problem: str | None = None
        """What was wrong with the condition at the last hit."""
        self._run, self._reader = run, run.reader
        self._counters = readable_counters(run)
        self._conditions: dict[tuple[int, int], Expression | RefusalError] = {}
        self._tests: dict[int, list[_Test | RefusalError]] = {}
        self._bit: dict[Expression | None, int] = {}
        """None stands for the conditions that counters alone cannot rule out."""
        moves = range(-1, -1 - len(self._reader.moves), -1)
        self._bits = self._reader.bits([self._mark(part, breakpoints) for part in moves])
        read = {name for each in self._bit if each for name in conditions.names_in(each)}
        self._read = {name: self._counters[name] for name in read & self._counters.keys()}

    def _variables(self, part: int, site: int) -> dict[str, Value] | None:
        """None in the middle of a statement."""
        if self._run.sites.program is None:
            return dict(parameters_of(self._run.sites, site))
        head = self._reader.heads.get(part, ())
        snapshot = snapshot_of([self._reader.meanings[symbol] for symbol in head])
        return dict(snapshot.globals + snapshot.frames[0].locals) if snapshot else None

    def _mark(self, part: int, breakpoints: Sequence[Breakpoint]) -> int:
        site, bits = self._reader.moves[-1 - part].site, 0
        for number, (_, sites, node) in enumerate(breakpoints):
            variables = self._variables(part, site) if site != HIDDEN and site in sites else None
            if variables is None:
                continue
            if (number, site) not in self._conditions:
                self._conditions[number, site] = self._typed(node, variables)
            found = self._conditions[number, site]
            if isinstance(found, RefusalError):
                self._tests.setdefault(part, []).append(found)
                bits |= self._bit.setdefault(None, 1 << len(self._bit))
                continue
            span = conditions.span_of(found, variables, {})
            if span is None or span[1]:
                self._tests.setdefault(part, []).append(_Test(found, variables))
                bits |= self._bit.setdefault(found, 1 << len(self._bit))
                if not variables.keys().isdisjoint(self._counters):
                    bits |= self._bit.setdefault(None, 1 << len(self._bit))
        return bits

    def _typed(
        self, node: tree.Node | None, variables: dict[str, Value]
    ) -> Expression | RefusalError:
        scope = dict.fromkeys(self._counters, 0) | variables
        try:
            checked = self._run.sites.checked
            return conditions.typed(checked, node, scope, True) if node else constant(True)
        except RefusalError as error:
            return error

    def _holds(self, part: int, values: Values) -> bool:
        counters = {name: values[number] for name, number in self._read.items()}
        for test in self._tests.get(part, ()):
            try:
                if isinstance(test, RefusalError):
                    raise test
                if conditions.value_of(test.condition, counters | test.variables):
                    return True
            except (EvaluationError, RefusalError) as error:
                self.problem = str(error)
                return True
        return False

    def _may_hold(self, part: int, values: Values) -> bool:
        if not (bits := self._bits[part]) or part < 0:
            return bool(bits) and self._holds(part, values)
        spans = {name: self._reader.span(part, c, values[c]) for name, c in self._read.items()}
        for condition, bit in self._bit.items():
            if bits & bit:
                span = conditions.span_of(condition, {}, spans) if condition else None
                if span is None or span[1]:
                    return True
        return False

    def find(self, positions: range) -> Found | None:
        self.problem, read = None, list(self._read.values())
        return self._reader.find(
            positions,
            lambda part, values, _: self._may_hold(part, values),
            lambda values, _: tuple([values[counter] for counter in read]),
        )
