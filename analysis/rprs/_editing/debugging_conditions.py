"""Expressions that a user types while debugging. Unlike a model's own, they can read counters."""

from collections.abc import Iterator, Mapping

from rprs._model import kinds
from rprs._model.checker import Checked
from rprs._model.expressions import EvaluationError, Expression, Value, evaluator
from rprs._model.tasks import RefusalError
from rprs._model.typer import Typer
from rprs._syntax import tree
from rprs._syntax.declarations import parse_whole

Span = tuple[int, int]
"""The least and the most that a value can be. A truth value is 0 or 1."""


def parsed(text: str) -> tree.Node:
    declaration = parse_whole(f"const it = {' '.join(text.splitlines())}")
    if not isinstance(declaration.tree, tree.Setting):
        raise RefusalError(declaration.fault.message if declaration.fault else "not an expression")
    return declaration.tree.value


def require_sound(typer: Typer) -> None:
    if not typer.is_sound:
        errors = (fault.message for fault in typer.faults if fault.severity == "error")
        raise RefusalError(next(errors, "this depends on a declaration with an error"))


def _kind_of(checked: Checked, value: Value) -> kinds.Kind | None:
    if isinstance(value, tuple):
        return kinds.list_of([_kind_of(checked, item) or kinds.NOTHING for item in value])
    if isinstance(value, str):
        return checked.definitions.constants[value].kind
    return kinds.TRUTH if isinstance(value, bool) else kinds.NUMBER


def typed(
    checked: Checked, node: tree.Node, scope: Mapping[str, Value], is_condition: bool = False
) -> Expression:
    typer = Typer(checked.definitions)
    typer.scope = {name: _kind_of(checked, value) for name, value in scope.items()}
    found = typer.of_kind(node, kinds.TRUTH if is_condition else None, "a condition")
    require_sound(typer)
    return found


def names_in(expression: Expression) -> Iterator[str]:
    if expression.form == "variable":
        yield expression.detail
    for operand in expression.operands:
        yield from names_in(operand)


def value_of(expression: Expression, scope: Mapping[str, Value]) -> Value:
    """Raises `EvaluationError`."""
    slots = {name: (False, index) for index, name in enumerate(scope)}
    return evaluator(expression, slots)(list(scope.values()), ())


def span_of(
    expression: Expression, known: Mapping[str, Value], spans: Mapping[str, Span]
) -> Span | None:
    """Interval arithmetic. None says nothing, as for a variable that is in neither mapping."""
    form, operands, detail = expression
    if form == "constant" or (known and all(name in known for name in names_in(expression))):
        try:
            value = value_of(expression, known)
        except EvaluationError:
            return None
        return (value, value) if isinstance(value, int) else None
    if form == "variable":
        return spans.get(detail)
    parts = [span_of(operand, known, spans) for operand in operands]
    if form in ("and", "or"):
        lows, highs = zip(*[part or (0, 1) for part in parts], strict=True)
        return (min(lows), min(highs)) if form == "and" else (max(lows), max(highs))
    whole = [part for part in parts if part]
    if len(whole) < len(parts) or not whole:
        return None
    low, high = whole[0]
    if form in ("not", "negative"):
        return (1 - high, 1 - low) if form == "not" else (-high, -low)
    if form == "arithmetic":
        return _arithmetic(whole, detail)
    if form not in ("<", "<=", ">", ">=", "==", "!="):
        return None
    least, most = low - whole[1][1], high - whole[1][0]
    is_zero, may_be_zero = least == most == 0, least <= 0 <= most
    return {
        "<": (most < 0, least < 0),
        "<=": (most <= 0, least <= 0),
        ">": (least > 0, most > 0),
        ">=": (least >= 0, most >= 0),
        "==": (is_zero, may_be_zero),
        "!=": (not may_be_zero, not is_zero),
    }[form]


def _arithmetic(spans: list[Span], signs: tuple[str, ...]) -> Span | None:
    low, high = spans[0]
    for sign, (least, most) in zip(signs, spans[1:], strict=True):
        if sign in "+-":
            low, high = (low + least, high + most) if sign == "+" else (low - most, high - least)
        elif sign == "*" or (sign == "/" and least > 0):
            ends = [a * b if sign == "*" else a // b for a in (low, high) for b in (least, most)]
            low, high = min(ends), max(ends)
        else:
            return None
    return low, high
