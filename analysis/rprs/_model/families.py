"""Indexed symbols, and families of rules.

Checking a family makes a `Template`, at no cost. Expanding one takes time, so `Expansions` keeps
the result for as long as the template stays the same.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from math import prod
from sys import intern
from typing import Any, NamedTuple, TypeVar

from rprs._model.content import Content
from rprs._model.expressions import (
    EvaluationError,
    Evaluator,
    Expression,
    Slots,
    Value,
    Values,
    constant,
    count_of,
    evaluator,
    shown,
    values_text,
)
from rprs._model.kinds import Type
from rprs._syntax import limits
from rprs._syntax.values import Op, Rule

T = TypeVar("T")
_MOST_SYMBOLS_ON_SIDES = 10 * limits.FAMILY_MEMBERS


def member_name(family: str, indices: Sequence[Value]) -> str:
    return intern(f"{family}[{','.join(map(shown, indices))}]")


def instance_name(label: str, arguments: Sequence[Value]) -> str:
    return f"{label}({', '.join(map(shown, arguments))})" if arguments else label


class SymbolFamily(Content):
    name: str
    indices: tuple[Type, ...]

    @property
    def count(self) -> int:
        return prod(count_of(index.values) for index in self.indices)

    def members(self, choices: Sequence[Values] | None = None) -> tuple[str, ...]:
        """All of them, or those with these indices."""
        ranges = [index.values for index in self.indices] if choices is None else choices
        if not all(map(count_of, ranges)):
            return ()
        spelt = [dict.fromkeys(map(shown, values)) for values in ranges]
        return tuple([intern(f"{self.name}[{','.join(each)}]") for each in product(*spelt)])

    def outside(self, indices: Sequence[Value]) -> str | None:
        """Why there is no member with these indices, if there is none."""
        for value, own in zip(indices, self.indices, strict=True):
            if value not in own.values:
                member = member_name(self.name, indices)
                return (
                    f"there is no `{member}`: {shown(value)} is outside {values_text(own.values)}"
                )
        return None


class SymbolTemplate(NamedTuple):
    symbol: str | SymbolFamily
    indices: tuple[Expression, ...] = ()
    times: Expression = constant(1)


class Template(Content):
    label: str | None
    parameters: tuple[tuple[str, Values], ...]
    guard: Expression
    left: tuple[SymbolTemplate, ...]
    right: tuple[SymbolTemplate, ...]
    ops: tuple[tuple[Op, Expression], ...]

    @property
    def count(self) -> int:
        """How many choices there are for the parameters, before the guard."""
        return prod(count_of(values) for _, values in self.parameters)


class Instances(NamedTuple):
    rules: list[Rule]
    arguments: list[tuple[Value, ...]]
    error: tuple[int, str] | None = None
    """The first one, with its part: 0 for the guard, and then the symbols and the ops in a row."""


class PendingError(Exception):
    """An expansion would take longer than the caller can wait."""


class Expansions:
    """`patience` is how many symbols and rules may be built, or None for any number.

    `keep_going` is called now and then during a long expansion, and may raise to end it.
    """

    def __init__(
        self,
        earlier: "Expansions | None",
        patience: int | None,
        keep_going: Callable[[], None] = lambda: None,
    ) -> None:
        self._earlier: dict[Content, Any] = (
            {**earlier._earlier, **earlier._known} if earlier else {}
        )
        self._known: dict[Content, Any] = {}
        self._patience = patience
        self._keep_going = keep_going

    def forget_unused(self) -> None:
        self._earlier = {}

    def _lookup(self, family: SymbolFamily | Template, build: Callable[[], T]) -> T:
        if family not in self._known:
            if family not in self._earlier and self._patience is not None:
                if family.count > self._patience:
                    raise PendingError
                self._patience -= family.count
            self._known[family] = self._earlier[family] if family in self._earlier else build()
        found: T = self._known[family]
        return found

    def symbols(self, family: SymbolFamily) -> tuple[str, ...]:
        return self._lookup(family, family.members)

    def rules(self, template: Template) -> Instances:
        return self._lookup(template, lambda: _Expander(template).expand(self._keep_going))


class _Expander:
    def __init__(self, template: Template) -> None:
        slots: Slots = {name: (True, i) for i, (name, _) in enumerate(template.parameters)}
        self._template = template
        self._guard = evaluator(template.guard, slots)
        self._symbols = [_word_maker(symbol, slots) for symbol in template.left + template.right]
        self._amounts = [evaluator(amount, slots) for _, amount in template.ops]
        self._ops: dict[tuple[int, ...], tuple[Op, ...]] = {}
        self._part = self._room = 0

    def _choices(self) -> Iterator[tuple[Value, ...]]:
        ranges = [values for _, values in self._template.parameters]
        return product(*ranges) if self._template.count else iter(())

    def expand(self, keep_going: Callable[[], None]) -> Instances:
        rules, chosen = [], []
        self._room = _MOST_SYMBOLS_ON_SIDES
        for count, arguments in enumerate(self._choices()):
            if not count % 1024:
                keep_going()
            try:
                self._part = 0
                if self._guard((), arguments):
                    rules.append(self._rule(arguments))
                    chosen.append(arguments)
            except EvaluationError as error:
                name = instance_name(self._template.label or "", arguments)
                return Instances(
                    [], [], (self._part, f"in `{name}`, " * bool(arguments) + str(error))
                )
        return Instances(rules, chosen)

    def _rule(self, arguments: tuple[Value, ...]) -> Rule:
        template = self._template
        sides: tuple[list[str], list[str]] = [], []
        for make in self._symbols:
            self._part += 1
            word = make((), arguments)
            sides[self._part > len(template.left)].extend(word)
            self._room -= len(word)
            if self._room < 0:
                raise EvaluationError(
                    f"the sides pass the limit of {_MOST_SYMBOLS_ON_SIDES:,} symbols"
                )
        if not sides[0]:
            self._part = 1
            raise EvaluationError("the left side is empty")
        amounts = []
        for amount in self._amounts:
            self._part += 1
            amounts.append(amount((), arguments))
            if amounts[-1] < 0:
                raise EvaluationError(f"an increment cannot be negative, but this is {amounts[-1]}")
        key = tuple(amounts)
        if key not in self._ops:
            pairs = zip(template.ops, amounts, strict=True)
            self._ops[key] = tuple(op._replace(amount=amount) for (op, _), amount in pairs)
        return Rule(template.label, tuple(sides[0]), tuple(sides[1]), self._ops[key])


def _word_maker(template: SymbolTemplate, slots: Slots) -> Evaluator:
    symbol, times = template.symbol, evaluator(template.times, slots)
    indices = evaluator(Expression("list", template.indices), slots)
    names: dict[tuple[Value, ...], str] = {(): symbol} if isinstance(symbol, str) else {}

    def word(shared: Sequence[Value], own: Sequence[Value]) -> tuple[str, ...]:
        key, count = indices(shared, own), times(shared, own)
        if key not in names and isinstance(symbol, SymbolFamily):
            if reason := symbol.outside(key):
                raise EvaluationError(reason)
            names[key] = member_name(symbol.name, key)
        if count != 1 and (wrong := limits.bad_repetition([count])):
            raise EvaluationError(wrong[1])
        return (names[key],) * int(count)

    return word
