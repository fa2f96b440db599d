"""Checked expressions, and their translation into Python functions.

A value is an `int`, a `bool`, the name of an enumeration's member, or a tuple of values. Types have
been checked by now, so only a division, an index or an empty list can go wrong.
"""

import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

Value = Any
Values = range | tuple[Value, ...]
"""All the values of a type."""


class Expression(NamedTuple):
    form: str
    """`constant`, `variable`, `call`, `list`, `element`, `arithmetic`, `negative`, `not`, `and`,
    `or`, a comparison's sign, or the name of a built-in function."""
    operands: tuple["Expression", ...] = ()
    detail: Any = None
    """A constant's value, a variable's or a procedure's name, or the signs of `arithmetic`."""


class EvaluationError(Exception):
    """The message is for the user."""


Evaluator = Callable[[Sequence[Value], Sequence[Value]], Value]
"""Takes the values of the globals and of the locals."""
Slots = Mapping[str, tuple[bool, int]]
"""For each variable: whether it is local, and its index."""


def constant(value: Value) -> Expression:
    return Expression("constant", (), value)


def variable(name: str) -> Expression:
    return Expression("variable", (), name)


def shown(value: Value, most: int = 8) -> str:
    """A value as a spec spells it. A long list is cut short."""
    if isinstance(value, tuple):
        items = [shown(item, most) for item in value[:most]] + ["…"] * (len(value) > most)
        return f"[{', '.join(items)}]"
    return str(value).lower() if isinstance(value, bool) else str(value)


def values_text(values: Values) -> str:
    if isinstance(values, range):
        return f"{values.start}..{values.stop - 1}"
    return " | ".join([shown(value) for value in values[:8]] + ["…"] * (len(values) > 8))


def count_of(values: Values) -> int:
    """`len` fails on a range of more than 2^63 numbers."""
    return max(0, values.stop - values.start) if isinstance(values, range) else len(values)


def _dividing(divide: Callable[[int, int], int]) -> Callable[[int, int], int]:
    def checked(left: int, right: int) -> int:
        if not right:
            raise EvaluationError(f"this divides {left} by zero")
        return divide(left, right)

    return checked


def _element(items: tuple[Value, ...], index: int) -> Value:
    if not 0 <= index < len(items):
        valid = f"its indices are 0..{len(items) - 1}" if items else "it is empty"
        raise EvaluationError(f"the list has no index {index}: {valid}")
    return items[index]


def _extreme(choose: Callable[..., Value]) -> Callable[..., Value]:
    def checked(*arguments: Value) -> Value:
        if arguments == ((),):
            raise EvaluationError(f"an empty list has no `{choose.__name__}`")
        is_one_number = len(arguments) == 1 and isinstance(arguments[0], int)
        return arguments[0] if is_one_number else choose(*arguments)

    return checked


_FUNCTIONS: dict[str, Callable[..., Value]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _dividing(operator.floordiv),
    "%": _dividing(operator.mod),
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "in": lambda item, items: item in items,
    "element": _element,
    "negative": operator.neg,
    "not": operator.not_,
    "abs": abs,
    "len": len,
    "min": _extreme(min),
    "max": _extreme(max),
    "list": lambda *items: items,
}


def evaluator(expression: Expression, slots: Slots) -> Evaluator:
    """The function of an expression without calls. Operands are evaluated from left to right."""
    form, operands, detail = expression
    if form == "constant":
        return lambda _, __: detail
    if form == "variable":
        is_local, index = slots[detail]
        return (lambda _, own: own[index]) if is_local else (lambda shared, _: shared[index])
    parts = [evaluator(operand, slots) for operand in operands]
    if form in ("and", "or"):
        return _stopping_at(form == "or", parts)
    if form == "arithmetic" and len(parts) > 2:
        return _from_the_left(parts[0], [_FUNCTIONS[sign] for sign in detail], parts[1:])
    function = _FUNCTIONS[detail[0] if form == "arithmetic" else form]
    if len(parts) == 1:
        (only,) = parts
        return lambda shared, own: function(only(shared, own))
    if len(parts) != 2:
        return lambda shared, own: function(*[part(shared, own) for part in parts])
    left, right = parts
    if operands[1].form == "constant":
        fixed = frozenset(operands[1].detail) if form == "in" else operands[1].detail
        return lambda shared, own: function(left(shared, own), fixed)
    return lambda shared, own: function(left(shared, own), right(shared, own))


def _stopping_at(decisive: bool, parts: list[Evaluator]) -> Evaluator:
    def evaluate(shared: Sequence[Value], own: Sequence[Value]) -> bool:
        for part in parts:
            if bool(part(shared, own)) == decisive:
                return decisive
        return not decisive

    return evaluate


def _from_the_left(
    first: Evaluator, functions: list[Callable[..., Value]], parts: list[Evaluator]
) -> Evaluator:
    steps = list(zip(functions, parts, strict=True))

    def evaluate(shared: Sequence[Value], own: Sequence[Value]) -> Value:
        value = first(shared, own)
        for function, part in steps:
            value = function(value, part(shared, own))
        return value

    return evaluate
