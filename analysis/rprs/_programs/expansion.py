"""The rules of a program, made as runs from its entries meet them.

The control state is the globals, with the result of a call while it is being returned. A stack
symbol is a frame: a place, the values of its slots, and whether it is the entry's own. Both are
numbered in one alphabet. One rule takes a statement up to the next one, or to a call or a return.

No type is ever enumerated, except by `any`. Since exactly the reachable heads are explored, the
run-time errors that are found are exactly those that a run gets to.
"""

from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from typing import Any

from rprs._automata.counters.profiles import NumberedOp
from rprs._automata.meter import Meter
from rprs._automata.words.dfa import Numbering
from rprs._model.expressions import EvaluationError, Value, Values, shown, values_text
from rprs._model.programs import Global, Program, Variable
from rprs._model.recording import HIDDEN, Frame, Globals, Meaning
from rprs._programs.lowering import Instruction, Lowering, Target
from rprs._pushdown.graph import BUILDING, Built, Graph, Move, Pushdown
from rprs._saturation.systems import NumberedRule

DONE = 0
"""The symbol that is left once the entry has returned."""
_HEADS_AFTER_AN_ERROR = 20_000
_Row = tuple[Value, ...]
_Outcome = tuple[int, tuple[int, ...], tuple[NumberedOp, ...]]


class _MissingReturnError(EvaluationError):
    pass


class Expansion:
    def __init__(self, program: Program, counters: Sequence[str], meter: Meter) -> None:
        self.program = program
        lowering = Lowering(program)
        self.code, self.starts = lowering.code, lowering.starts
        self.symbol: Numbering[Any] = Numbering()
        """A state is a pair of the globals and a result; a frame is a triple."""
        self.symbol(None)
        self.rules: list[NumberedRule] = []
        """A rule's label is its statement's site, or `HIDDEN`."""
        self.errors: dict[int, tuple[str, int]] = {}
        """By site: a message, and the first head that fails there."""
        self.taken: dict[tuple[str, Variable], set[Value]] = {}
        """The values of each variable, by its procedure, which is empty for a global."""
        self.cases: set[int] = set()
        """The sites of the cases that are chosen."""
        self._meter = meter
        self._counters = {name: number for number, name in enumerate(counters)}
        self._procedures = {procedure.name: procedure for procedure in program.procedures}
        self._values: dict[int, set[Value]] = {}
        self._last_head = 1 << 62
        self.graph = Graph(Pushdown(None, self.moves), meter)

    def explore(self) -> None:
        """All of it; or after an error, which blocks every question, only a little further."""
        self.graph.explore(lambda: len(self.graph.edges) > self._last_head)

    @cached_property
    def reached(self) -> frozenset[int]:
        """The sites that some run gets to, once all is explored."""
        places = {key[0] for key in self.symbol.keys if key is not None and len(key) == 3}
        return frozenset({self.code[place].site for place in places} | self.cases)

    def meaning(self, symbol: int) -> Meaning:
        key = self.symbol.keys[symbol]
        if key is None:
            return None
        if len(key) == 2:
            names = [each.variable.name for each in self.program.globals]
            return Globals(tuple(zip(names, key[0], strict=True)))
        instruction = self.code[key[0]]
        slots = zip(instruction.scope, key[1], strict=False)
        own = tuple([(variable.name, value) for variable, value in slots if variable])
        return Frame(instruction.procedure.name, instruction.site, own)

    def _initial(self, shared: _Row, rest: Sequence[Global]) -> Iterator[_Row]:
        fixed = next((i for i, each in enumerate(rest) if each.initial is None), len(rest))
        shared += tuple(self._stored("", each.variable, each.initial) for each in rest[:fixed])
        if fixed == len(rest):
            yield shared
            return
        variable = rest[fixed].variable
        for value in variable.values:
            self._meter.spend(5)
            yield from self._initial(
                (*shared, self._stored("", variable, value)), rest[fixed + 1 :]
            )

    def moves(self, state: Any, symbol: Any) -> list[Move]:
        """Makes the rules of a head, so ask once for each."""
        if state is BUILDING:
            tops = [self.symbol((self.starts[name], (), True)) for name in self.program.entries]
            states = [
                self.symbol((shared, None)) for shared in self._initial((), self.program.globals)
            ]
            return [(Built((state, top)), state, (top,)) for top in tops for state in states]
        if symbol == DONE:
            return []
        (shared, result), (place, own, is_bottom) = (
            self.symbol.keys[state],
            self.symbol.keys[symbol],
        )
        first = self.code[place]
        outcomes: dict[_Outcome, None] = {}
        for choice in self._choices(first, shared, own, result):
            try:
                if outcome := self._run(*choice, is_bottom):
                    outcomes[outcome] = None
            except EvaluationError as error:
                self._fail(first, error)
        label = HIDDEN if first.kind == "resume" and first.detail is None else first.site
        moves: list[Move] = []
        for following, pushed, ops in outcomes:
            moves.append((len(self.rules), following, pushed))
            self.rules.append(NumberedRule(label, (state, symbol), (following, *pushed), ops))
        return moves

    def _fail(self, instruction: Instruction, error: EvaluationError) -> None:
        site, head = instruction.site, len(self.graph.edges)
        if isinstance(error, _MissingReturnError):
            site = self.program.first_sites[self.program.procedures.index(instruction.procedure)]
        self.errors.setdefault(site, (str(error), head))
        self._last_head = min(self._last_head, 2 * head + _HEADS_AFTER_AN_ERROR)

    def _choices(
        self, first: Instruction, shared: _Row, own: _Row, result: Value
    ) -> Iterator[tuple[Instruction, bool, _Row, _Row]]:
        """Where to go on from, and whether that is past the statement's first instruction."""
        kind, code = first.kind, self.code
        if kind == "resume":
            if first.detail is not None:
                # `True == 1`, so a state may hold another procedure's result of the other type.
                values = self._procedures[code[first.place - 1].detail].result
                assert values is not None
                result = values[values.index(result)]
            yield (
                code[first.onward[0]],
                True,
                shared,
                own if first.detail is None else (*own, result),
            )
        elif kind == "choose":
            try:
                exits = [exit for exit, test in enumerate(first.operands) if test(shared, own)]
            except EvaluationError as error:
                exits = []
                self._fail(first, error)
            self.cases.update([first.detail[exit] for exit in exits])
            yield from [(code[first.onward[exit]], True, shared, own) for exit in exits]
        elif kind == "branch" and not first.operands:
            yield from [(code[place], True, shared, own) for place in first.onward]
        elif kind == "set" and not first.operands:
            for value in first.detail[2].values:
                self._meter.spend(5)
                yield (
                    code[first.onward[0]],
                    True,
                    *self._set(first, first.detail, value, shared, own),
                )
        else:
            yield first, False, shared, own

    def _stored(self, procedure: str, variable: Variable, value: Value) -> Value:
        if variable.values and value not in variable.values:
            raise EvaluationError(_outside(f"`{variable.name}`", value, variable.values))
        values = self._values.get(id(variable))
        if values is None:
            values = self._values[id(variable)] = self.taken.setdefault(
                (procedure, variable), set()
            )
        values.add(value)
        return value

    def _set(
        self, at: Instruction, target: Target, value: Value, shared: _Row, own: _Row
    ) -> tuple[_Row, _Row]:
        is_local, slot, variable = target
        if variable:
            self._stored(at.procedure.name if is_local else "", variable, value)
        if is_local:
            return shared, (*own[:slot], value, *own[slot + 1 :])
        return (*shared[:slot], value, *shared[slot + 1 :]), own

    def _run(
        self, at: Instruction, has_moved: bool, shared: _Row, own: _Row, is_bottom: bool
    ) -> _Outcome | None:
        """Up to the next statement, call or return. None if the run stops here."""
        ops: tuple[NumberedOp, ...] = ()
        symbol, code = self.symbol, self.code
        while not (has_moved and at.starts):
            kind, exit = at.kind, 0
            if kind == "call":
                return *self._call(at, shared, own, is_bottom), ops
            if kind in ("return", "end"):
                result = self._result(at, shared, own)
                return symbol((shared, None if is_bottom else result)), (DONE,) * is_bottom, ops
            value = at.operands[0](shared, own) if at.operands else None
            if kind == "set":
                shared, own = self._set(at, at.detail, value, shared, own)
            elif kind == "branch":
                exit = 0 if value else 1
                self._meter.spend(1)
            elif kind in ("inc", "reset"):
                assert isinstance(value, int)
                if value < 0:
                    raise EvaluationError(f"an increment cannot be negative, but this is {value}")
                ops = ((kind, self._counters[at.detail], value),) * (value > 0)
            elif kind == "assert" and not value:
                raise EvaluationError("this assertion is false")
            elif kind == "assume" and not value:
                return None
            at, has_moved = code[at.onward[exit]], True
        return symbol((shared, None)), (symbol((at.place, own[: len(at.scope)], is_bottom)),), ops

    def _call(
        self, at: Instruction, shared: _Row, own: _Row, is_bottom: bool
    ) -> tuple[int, tuple[int, ...]]:
        callee, resume = self._procedures[at.detail], self.code[at.onward[0]]
        arguments = [operand(shared, own) for operand in at.operands]
        pairs = zip(callee.parameters, arguments, strict=True)
        stored = tuple([self._stored(callee.name, parameter, value) for parameter, value in pairs])
        top = self.symbol((self.starts[callee.name], stored, False))
        below = self.symbol((resume.place, own[: len(resume.scope)], is_bottom))
        return self.symbol((shared, None)), (top, below)

    def _result(self, at: Instruction, shared: _Row, own: _Row) -> Hashable:
        name, values = at.procedure.name, at.procedure.result
        if values is None:
            return None
        if at.kind == "end":
            raise _MissingReturnError(f"`{name}` ends without a `return`, and its result is due")
        result: Hashable = at.operands[0](shared, own)
        if result not in values:
            raise EvaluationError(_outside(f"the result of `{name}`", result, values))
        return result


def _outside(what: str, value: Value, values: Values) -> str:
    return f"{what} would be {shown(value)}, which is outside its type {values_text(values)}"
