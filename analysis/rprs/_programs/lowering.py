"""Statements to instructions, in which no expression holds a call.

A frame's values are a stack of slots: the parameters, the locals in scope, and then the operands
that wait for a call. An operand that is read before a call is saved first, which keeps the order of
evaluation. A *place* is the index of an instruction.
"""

from dataclasses import dataclass, field
from typing import Any

from rprs._model.expressions import Evaluator, Expression, constant, evaluator, variable
from rprs._model.programs import Procedure, Program, Statement, Variable


@dataclass(slots=True)
class Instruction:
    kind: str
    """`set`, `branch`, `choose`, `call`, `resume`, `return`, `end`, `inc`, `reset`, `assume`,
    `assert` or `jump`."""
    place: int
    procedure: Procedure
    site: int
    scope: tuple[Variable | None, ...]
    """One for each slot that is in use. None holds something that the user did not name."""
    starts: bool
    """Whether a statement starts here, which makes this place a configuration's."""
    operands: tuple[Evaluator, ...] = ()
    """There is none for a free choice."""
    onward: list[int] = field(default_factory=list)
    """The places that may come next: for a test, where it holds and where it does not."""
    detail: Any = None
    """For `set`, a `Target`; for `choose`, the cases' sites; the callee; the counter; and for
    `resume`, the slot of the result, or None if nothing is left to do."""


Target = tuple[bool, int, Variable | None]
"""Whether it is local, its slot, and the variable unless the slot is unnamed."""
_Loose = list[tuple[Instruction, int]]


def _has_call(expression: Expression) -> bool:
    return expression.form == "call" or any([_has_call(each) for each in expression.operands])


class Lowering:
    def __init__(self, program: Program) -> None:
        self.code: list[Instruction] = []
        self.starts: dict[str, int] = {}
        self._globals = {
            each.variable.name: (i, each.variable) for i, each in enumerate(program.globals)
        }
        for procedure, first_site in zip(program.procedures, program.first_sites, strict=False):
            self._procedure, self._first_site, self._site = procedure, first_site, first_site
            self._scope: list[Variable | None] = list(procedure.parameters)
            self._loose: _Loose = []
            """The exits that lead to whatever is emitted next."""
            self._loops: list[dict[str, _Loose]] = []
            self._is_fresh = False
            self.starts[procedure.name] = len(self.code)
            self._block(procedure.body)
            self._site = first_site
            self._emit("end", exits=0)

    def _compiled(self, expression: Expression) -> Evaluator:
        slots = {name: (False, index) for name, (index, _) in self._globals.items()}
        for slot, own in enumerate(self._scope):
            slots[own.name if own else f"`{slot}"] = True, slot
        return evaluator(expression, slots)

    def _emit(
        self, kind: str, *operands: Expression, detail: Any = None, exits: int = 1
    ) -> Instruction:
        self._join(len(self.code))
        compiled = tuple(map(self._compiled, operands))
        scope, starts, self._is_fresh = tuple(self._scope), self._is_fresh, False
        made = Instruction(
            kind,
            len(self.code),
            self._procedure,
            self._site,
            scope,
            starts,
            compiled,
            [0] * exits,
            detail,
        )
        self.code.append(made)
        self._loose = [(made, 0)] * min(exits, 1)
        return made

    def _join(self, place: int) -> None:
        for instruction, exit in self._loose:
            instruction.onward[exit] = place
        self._loose = []

    def _save(self, value: Expression) -> Expression:
        """Keep a value in a new slot."""
        if value.form == "constant":
            return value
        self._emit("set", value, detail=(True, len(self._scope), None))
        return self._new_slot()

    def _new_slot(self) -> Expression:
        self._scope.append(None)
        return variable(f"`{len(self._scope) - 1}")

    def _plain(self, expression: Expression) -> Expression:
        """Emit the calls of an expression, and give what is left of it."""
        form, operands, detail = expression
        if not _has_call(expression):
            return expression
        if form == "call":
            self._call(expression, len(self._scope))
            return self._new_slot()
        if form in ("and", "or"):
            return self._short_circuit(form == "or", operands)
        if form == "arithmetic" and len(operands) > 2:
            value = self._plain(operands[0])
            for sign, operand in zip(detail, operands[1:], strict=True):
                value = self._save(Expression(form, self._operands((value, operand)), (sign,)))
            return value
        return Expression(form, self._operands(operands), detail)

    def _operands(self, operands: tuple[Expression, ...]) -> tuple[Expression, ...]:
        last = max([i for i, operand in enumerate(operands) if _has_call(operand)], default=0)
        return tuple(
            [
                self._save(self._plain(o)) if i < last else self._plain(o)
                for i, o in enumerate(operands)
            ]
        )

    def _call(self, call: Expression, slot: int | None) -> None:
        height = len(self._scope)
        self._emit("call", *self._operands(call.operands), detail=call.detail)
        del self._scope[height:]
        self._emit("resume", detail=slot)

    def _short_circuit(self, decisive: bool, operands: tuple[Expression, ...]) -> Expression:
        slot, decided = len(self._scope), _Loose()
        for operand in operands:
            self._emit("set", self._plain(operand), detail=(True, slot, None))
            del self._scope[slot:]
            result = self._new_slot()
            test = self._emit("branch", result, exits=2)
            decided.append((test, int(not decisive)))
            self._loose = [(test, int(decisive))]
            del self._scope[slot:]
        self._loose += decided
        self._new_slot()
        return result

    def _block(self, statements: tuple[Statement, ...]) -> None:
        height = len(self._scope)
        for statement in statements:
            self._site, self._is_fresh = self._first_site + statement.site, True
            self._statement(statement)
        del self._scope[height:]

    def _statement(self, statement: Statement) -> None:
        word, height, top = statement.word, len(self._scope), len(self.code)
        if word == "call":
            return self._call(statement.operands[0], None)
        if word == "for":
            return self._for(statement)
        if word == "choose":
            return self._choose(statement.blocks[0])
        operands = [self._plain(operand) for operand in statement.operands]
        new = Variable(statement.name, statement.values, statement.site)
        if word in ("assign", "local"):
            self._emit(
                "set",
                *operands,
                detail=(True, height, new) if word == "local" else self._target(statement.name),
            )
        elif word in ("if", "while"):
            test = self._emit("branch", *operands, exits=2)
        elif word in ("skip", "break", "continue"):
            self._emit("jump")
        else:
            self._emit(word, *operands, detail=statement.name, exits=int(word != "return"))
        self._scope[height:] = [new] * (word == "local")
        if word == "if":
            self._block(statement.blocks[0])
            taken, self._loose = self._loose, [(test, 1)]
            self._block(statement.blocks[1])
            self._loose += taken
        elif word == "while":
            breaks = self._loop(statement.blocks[0])
            self._join(top)
            self._loose = [(test, 1), *breaks]
        elif word in ("break", "continue"):
            self._loops[-1][word] += self._loose
            self._loose = []
        return None

    def _target(self, name: str) -> Target:
        for slot, own in enumerate(self._scope):
            if own and own.name == name:
                return True, slot, own
        return False, *self._globals[name]

    def _loop(self, body: tuple[Statement, ...]) -> _Loose:
        """Leaves loose what goes round again, and returns what breaks out."""
        self._loops.append({"break": [], "continue": []})
        self._block(body)
        jumps = self._loops.pop()
        self._loose += jumps["continue"]
        return jumps["break"]

    def _for(self, statement: Statement) -> None:
        slot, site = len(self._scope), self._site
        # The empty type marks a variable that takes whatever it is given.
        own, counting = Variable(statement.name, (), statement.site), variable(statement.name)
        self._emit("set", statement.operands[0], detail=(True, slot, None))
        first = self._new_slot()
        last = self._save(statement.operands[1])
        entering = self._emit("branch", Expression("<=", (first, last)), exits=2)
        top = len(self.code)
        self._emit("set", first, detail=(True, slot, own))
        self._scope[slot] = own
        breaks = self._loop(statement.blocks[0])
        self._site = site
        again = self._emit("branch", Expression("<", (counting, last)), exits=2)
        following = Expression("arithmetic", (counting, constant(1)), ("+",))
        self._emit("set", following, detail=(True, slot, None))
        self._join(top)
        self._loose = [(entering, 1), (again, 1), *breaks]
        del self._scope[slot:]

    def _choose(self, cases: tuple[Statement, ...]) -> None:
        tests = [case.operands[0] if case.operands else constant(True) for case in cases]
        sites = [self._first_site + case.site for case in cases]
        choice, ends = self._emit("choose", *tests, detail=sites, exits=len(cases)), _Loose()
        for exit, case in enumerate(cases):
            self._loose = [(choice, exit)]
            self._block(case.blocks[0])
            ends += self._loose
        self._loose = ends
