"""Checks the names and types in expressions, and folds their constant parts."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from rprs._model import kinds
from rprs._model.expressions import (
    EvaluationError,
    Expression,
    Value,
    constant,
    count_of,
    evaluator,
    values_text,
    variable,
)
from rprs._model.kinds import NUMBER, TRUTH, Kind, Type
from rprs._model.names import Names
from rprs._model.programs import AT, DONE
from rprs._syntax import code, limits, tree
from rprs._syntax.faults import Fault, Fix
from rprs._syntax.tokens import FOREIGN_TYPES, spell

BUILT_INS = ("min", "max", "abs", "len")
_TOO_LARGE = 10**limits.DIGITS


class Typed(NamedTuple):
    expression: Expression
    kind: Kind | None
    """None after an error, which has been reported."""


class Signature(NamedTuple):
    parameters: tuple[tuple[str, Type], ...]
    result: Type | None


@dataclass
class Definitions:
    """What the names of values mean so far. A declared name that is missing here is broken."""

    names: Names
    constants: dict[str, Typed] = field(default_factory=dict)
    """The members of enumerations are among them."""
    types: dict[str, Type] = field(default_factory=dict)
    globals: dict[str, Type] = field(default_factory=dict)
    signatures: dict[str, Signature] = field(default_factory=dict)


_BROKEN = Typed(constant(0), None)


class Typer:
    """`is_sound` turns false at an error, and at a use of something that has one."""

    def __init__(self, definitions: Definitions) -> None:
        self.faults: list[Fault] = []
        self.is_sound = True
        self.scope: dict[str, Kind | None] = {}
        """The locals, or a family's parameters."""
        self.reads_globals = self.is_condition = False
        self.callees: dict[str, None] | None = None
        """None where no call may stand."""
        self._definitions = definitions
        self._names = definitions.names

    def report(self, fault: Fault) -> None:
        self.faults.append(fault)
        self.is_sound &= fault.severity != "error"

    def refuse(self, fault_code: str, message: str, node: tree.Node) -> Typed:
        self.report(Fault(fault_code, message, node.start, node.end))
        return _BROKEN

    def _missing(self) -> Typed:
        self.is_sound = False
        return _BROKEN

    def of_kind(self, node: tree.Node, wanted: Kind | None, what: str) -> Expression:
        """An expression that must be of a kind. `what` names its place, as in `an index`."""
        expression, kind = self.typed(node)
        if kind and wanted and not kinds.common([kind, wanted]):
            advice = {
                (NUMBER, TRUTH): "; compare it, as in `x != 0`, or write `true` or `false`",
                (TRUTH, NUMBER): "; `true` and `false` are no numbers",
            }.get((kind, wanted), "")
            message = f"{what} must be {wanted.noun}, but this is {kind.noun}{advice}"
            self.refuse("type-mismatch", message, node)
        return expression

    def value(self, node: tree.Node, wanted: Kind | None, what: str) -> Value | None:
        """The value of a constant expression; None if it has an error."""
        return self.constant(node, wanted, what)[0]

    def constant(
        self, node: tree.Node, wanted: Kind | None = None, what: str = ""
    ) -> tuple[Value | None, Kind | None]:
        inner = Typer(self._definitions)
        inner.scope = dict.fromkeys(self.scope)
        for name in (each for each in tree.walk(node) if isinstance(each, tree.Name)):
            if name.text in self.scope:
                inner.refuse(
                    "not-constant", f"`{name.text}` varies, and this must be constant", name
                )
        typed = Typed(inner.of_kind(node, wanted, what), wanted) if wanted else inner.typed(node)
        value = None
        try:
            value = evaluator(typed.expression, {})((), ()) if inner.is_sound else None
        except EvaluationError as error:
            inner.refuse("bad-constant", str(error), node)
        if isinstance(value, int) and abs(value) >= _TOO_LARGE:
            inner.refuse("limit", f"a number may have at most {limits.DIGITS} digits", node)
        self.faults += inner.faults
        self.is_sound &= inner.is_sound
        return (value, typed.kind) if inner.is_sound else (None, None)

    def natural(self, node: tree.Node, what: str) -> int:
        """A constant that is not negative; 0 after an error."""
        value: int = self.value(node, NUMBER, what) or 0
        if value < 0:
            self.refuse("bad-constant", f"{what} cannot be negative, but this is {value}", node)
        return max(value, 0)

    def type(self, node: tree.Node, takes_lists: bool = False) -> Type | None:
        """None if it has an error. With `takes_lists`, a constant list stands for its items."""
        if isinstance(node, code.Interval):
            low, high = (self.value(end, NUMBER, "a range's end") for end in (node.low, node.high))
            return None if low is None or high is None else Type(NUMBER, range(low, high + 1))
        declared = (
            self._names.spaces["value"].get(node.text) if isinstance(node, tree.Name) else None
        )
        if isinstance(node, tree.Name) and declared is None and node.text not in self.scope:
            if node.text != "bool":
                self._unknown_type(node)
            return kinds.BOOL if node.text == "bool" else None
        if isinstance(node, tree.Name) and declared and declared.keyword == "type":
            self.is_sound &= node.text in self._definitions.types
            return self._definitions.types.get(node.text)
        value, kind = self.constant(node)
        if kind and kind.item and takes_lists:
            return Type(kind.item, value or ())
        if kind:
            lists = ", or a constant list with items of one kind" * takes_lists
            message = f"this is {kind.noun}, not a type; write a range such as `0..9`, `bool`, or"
            self.refuse("type-mismatch", f"{message} a type's name{lists}", node)
        return None

    def inhabited(self, node: tree.Node) -> Type | None:
        """The type of something that holds a value."""
        found = self.type(node)
        if found and not count_of(found.values):
            message = f"the range {values_text(found.values)} is empty; the lower end comes first"
            self.refuse("bad-constant", message, node)
            return None
        return found

    def _unknown_type(self, name: tree.Name) -> None:
        known = [*self._names.of_kind("value", "type"), "bool"]
        hint = "write a range such as `0..255`, `bool`, or the name of a `type`"
        fault = self._names.unknown("type", name.text, name.start, name.end, known, hint)
        if name.text in FOREIGN_TYPES - {"boolean"}:
            message = f"there is no `{name.text}`; give the range of values, such as `0..255`"
            fix = Fix("Change to `0..255`", name.start, name.end, "0..255")
            fault = Fault("unknown-type", message, name.start, name.end, (fix,))
        self.report(fault)

    def bind(self, name: tree.Name, kind: Kind | None) -> None:
        """Bring a local or a parameter into scope."""
        declared = self._names.spaces["value"].get(name.text)
        if declared or name.text in self.scope:
            where = self._names.described(declared) if declared else "here"
            message = f"`{name.text}` is already declared{', as' * bool(declared)} {where}"
            self.refuse("duplicate-name", f"{message}, and no name may hide another", name)
        self.scope[name.text] = kind

    def typed(self, node: tree.Node) -> Typed:
        match node:
            case code.Number():
                return Typed(constant(node.value), NUMBER)
            case tree.Keyword():
                return Typed(constant(node.word == "true"), TRUTH)
            case tree.Name():
                return self._name(node)
            case code.Prefixed(sign="("):
                return self.typed(node.operand)
            case code.Prefixed():
                form, kind = ("not", TRUTH) if node.sign == "not" else ("negative", NUMBER)
                operand = self.of_kind(node.operand, kind, f"the operand of `{node.sign}`")
                return self._folded(form, (operand,), kind)
            case code.Chain():
                return self._chain(node)
            case code.ListOf():
                items = [self.typed(item) for item in node.items]
                known = [item.kind for item in items if item.kind]
                own = kinds.list_of(known) if len(known) == len(items) else None
                return self._folded("list", tuple(item.expression for item in items), own)
            case code.Element():
                return self._element(node)
            case code.Invocation():
                return self.call(node, needs_result=True)
            case code.AtLabel() if self.is_condition:
                self.require("label", node.label, self._names.labels)
                return Typed(variable(AT + node.label.text), TRUTH)
        return self.refuse("misplaced", "`at` stands only in a query's `{condition}`", node)

    def require(self, noun: str, name: tree.Name, known: Collection[str]) -> bool:
        """Whether a name is among the known ones. If not, that is reported."""
        if name.text not in known:
            self.report(self._names.unknown(noun, name.text, name.start, name.end, known))
        return name.text in known

    def _folded(
        self, form: str, operands: tuple[Expression, ...], kind: Kind | None, detail: object = None
    ) -> Typed:
        """An error in a constant part stays in the expression: it counts only if it is reached."""
        expression = Expression(form, operands, detail)
        if self.is_sound and all([operand.form == "constant" for operand in operands]):
            try:
                expression = constant(evaluator(expression, {})((), ()))
            except EvaluationError:
                return Typed(expression, kind)
        return Typed(expression, kind)

    def _name(self, name: tree.Name) -> Typed:
        text, definitions = name.text, self._definitions
        if text in self.scope:
            return Typed(variable(text), self.scope[text]) if self.scope[text] else self._missing()
        declared = self._names.spaces["value"].get(text)
        if self.is_condition and text == "done" and name.end - name.start == len(text):
            if declared is None:
                return Typed(variable(DONE), TRUTH)
            message = "here `done` means that the entry has returned; rename your own `done`, or"
            return self.refuse("duplicate-name", f"{message} put it between backticks", name)
        if declared is None:
            return self.unknown(name)
        if declared.keyword in ("const", "member"):
            return definitions.constants.get(text) or self._missing()
        if declared.keyword == "var" and not self.reads_globals:
            message = f"`{text}` is a variable, and only constants can stand here"
            return self.refuse("not-constant", message, name)
        if declared.keyword == "var":
            found = definitions.globals.get(text)
            return Typed(variable(text), found.kind) if found else self._missing()
        advice = (
            f"call it with `{spell(text)}(…)`" if declared.keyword == "proc" else "it has no value"
        )
        noun = "procedure" if declared.keyword == "proc" else "type"
        return self.refuse("type-mismatch", f"`{text}` is a {noun}; {advice}", name)

    def unknown(self, name: tree.Name) -> Typed:
        text = name.text
        if text in self._names.counters:
            message = (
                f"`{text}` is a counter, which only `inc` and `reset` touch and nothing can read;"
                f" keep what you test in a `var`, or limit it with `given {spell(text)} <= …`"
            )
            return self.refuse("counter-read", message, name)
        values = [n for n, at in self._names.spaces["value"].items() if at.keyword != "proc"]
        hint = f"declare it with `const {spell(text)} = …`"
        if self.is_condition:
            hint = "a condition reads globals, constants, `done` and `at label`, and no locals"
        elif self.reads_globals:
            hint = f"declare it with `local {spell(text)}: 0..9 = 0`, or with `var` outside"
        if text[0].isdigit():
            hint = "a number is written in plain decimal digits"
        known = [*self.scope, *values, *["done"] * self.is_condition]
        if text.lower() in ("true", "false"):
            message = f"keywords are lower case: write `{text.lower()}`, not `{text}`"
            fix = Fix(f"Change to `{text.lower()}`", name.start, name.end, text.lower())
            self.report(Fault("misspelt-keyword", message, name.start, name.end, (fix,)))
        else:
            self.report(self._names.unknown("name", text, name.start, name.end, known, hint))
        return _BROKEN

    def _chain(self, node: code.Chain) -> Typed:
        sign = node.signs[0]
        if sign in ("==", "!=", "in", "not in"):
            return self._comparison(sign, *node.operands)
        kind = TRUTH if sign in ("and", "or") else NUMBER
        operands = tuple(
            self.of_kind(operand, kind, f"an operand of `{beside}`")
            for operand, beside in zip(node.operands, (sign, *node.signs), strict=True)
        )
        if sign in "+-*/%":
            return self._folded("arithmetic", operands, NUMBER, node.signs)
        return self._folded(sign, operands, TRUTH)

    def _comparison(self, sign: str, first: tree.Node, second: tree.Node) -> Typed:
        left, right = self.typed(first), self.typed(second)
        other = right.kind
        if sign.endswith("in") and other:
            if other.item is None:
                message = f"`in` needs a list with items of one kind, but this is {other.noun}"
                return self.refuse("type-mismatch", message, second)
            other = other.item
        if left.kind and other and not kinds.common([left.kind, other]):
            nouns = (
                left.kind.noun,
                "one of other items" if left.kind.noun == other.noun else other.noun,
            )
            message = f"`{sign}` cannot compare {nouns[0]} with {nouns[1]}"
            self.report(Fault("type-mismatch", message, first.start, second.end))
        found = self._folded(sign.removeprefix("not "), (left.expression, right.expression), TRUTH)
        return self._folded("not", (found.expression,), TRUTH) if sign == "not in" else found

    def _element(self, node: code.Element) -> Typed:
        base, kind = self.typed(node.base)
        index = self.of_kind(node.index, NUMBER, "an index")
        if kind and not kind.is_list:
            return self.refuse(
                "type-mismatch", f"only a list has items, and this is {kind.noun}", node.base
            )
        if kind and kind.items:
            if index.form != "constant" or index.detail not in range(len(kind.items)):
                message = "the items of this list are of different kinds, so the index must be a"
                return self.refuse(
                    "type-mismatch", f"{message} constant in 0..{len(kind.items) - 1}", node.index
                )
            return self._folded("element", (base, index), kind.items[index.detail])
        return self._folded("element", (base, index), kind and kind.item)

    def call(self, node: code.Invocation, needs_result: bool) -> Typed:
        name = node.name.text
        declared = self._names.spaces["value"].get(name)
        is_procedure = declared is not None and declared.keyword == "proc"
        if name in BUILT_INS and not is_procedure:
            if not needs_result:
                return self.refuse(
                    "misplaced", f"the result of `{name}` is lost here; assign it", node
                )
            return self._built_in(node)
        signature = self._definitions.signatures.get(name)
        if (
            signature is None
            or self.callees is None
            or len(node.arguments) != len(signature.parameters)
        ):
            for argument in node.arguments if is_procedure else ():
                self.typed(argument)
            return (
                self._bad_call(node, signature) if is_procedure else self._unknown_callee(node.name)
            )
        self.callees[name] = None
        arguments = tuple(
            self.of_kind(argument, wanted.kind, f"the argument for `{parameter}`")
            for argument, (parameter, wanted) in zip(
                node.arguments, signature.parameters, strict=True
            )
        )
        if needs_result and signature.result is None:
            message = f"`{name}` has no result; give it one with `-> bool` or `-> 0..9`"
            return self.refuse("type-mismatch", message, node)
        return Typed(
            Expression("call", arguments, name), signature.result and signature.result.kind
        )

    def _bad_call(self, node: code.Invocation, signature: Signature | None) -> Typed:
        if self.callees is None:
            advice = "; put its result into a `local` first" * (
                self.reads_globals > self.is_condition
            )
            return self.refuse("misplaced", f"a procedure cannot be called here{advice}", node)
        if signature is None:
            return self._missing()
        return self.refuse(
            "arity",
            arity_message(node.name.text, len(signature.parameters), len(node.arguments)),
            node,
        )

    def _unknown_callee(self, name: tree.Name) -> Typed:
        hint = {
            "inc": "to raise a counter, write `inc counter 2`, with no brackets",
            "reset": "to reset a counter, write `reset counter`, with no brackets",
            "range": "a range is written `0..9`, with both ends included",
            **dict.fromkeys(("random", "rand", "nondet"), "a free choice is `x = any` or `if *`"),
        }.get(name.text, f"declare it with `proc {spell(name.text)}() {{ … }}`")
        known = [*self._names.of_kind("value", "proc"), *BUILT_INS]
        self.report(self._names.unknown("procedure", name.text, name.start, name.end, known, hint))
        return _BROKEN

    def _built_in(self, node: code.Invocation) -> Typed:
        name, count = node.name.text, len(node.arguments)
        if count == 0 or (count > 1 and name in ("abs", "len")):
            return self.refuse(
                "arity", arity_message(name, 1 + (name in ("min", "max")), count), node
            )
        if count == 1 and name != "abs":
            operand, kind = self.typed(node.arguments[0])
            if kind and not (
                kind.is_list if name == "len" else kinds.common([kind.item or kind, NUMBER])
            ):
                wanted = "a list" if name == "len" else "numbers, or one list of numbers"
                return self.refuse("type-mismatch", f"`{name}` takes {wanted}", node.arguments[0])
            return self._folded(name, (operand,), NUMBER)
        what = f"an argument of `{name}`"
        return self._folded(
            name, tuple(self.of_kind(a, NUMBER, what) for a in node.arguments), NUMBER
        )


def arity_message(name: str, wanted: int, given: int) -> str:
    return f"`{name}` takes {wanted} argument{'s' * (wanted != 1)}, not {given}"
