"""Ordered stabilisation monoids (Colcombet, *Regular cost functions, part I*), built lazily.

Elements are interned and stand as integers. Besides them, a monoid has *prefixes*: what matters of
an element that begins a word. There are far fewer of those, and they alone decide what is large.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from functools import cache, cached_property
from typing import Any

from rprs._automata.words.dfa import Dfa, Numbering, minimise
from rprs._automata.words.diagrams import Alphabet, Diagram, Workshop


class Monoid(ABC):
    """Recognises a cost function. *Harder* means at least as expensive in every context."""

    def __init__(self, alphabet: Alphabet) -> None:
        self.alphabet = alphabet
        self.spend = alphabet.meter.spend
        self.element: Numbering[Any] = Numbering()
        self.prefix: Numbering[Any] = Numbering()
        elements, prefixes = self.element.keys, self.prefix.keys
        self.product = cache(lambda a, b: self.element(self._product(elements[a], elements[b])))
        self.advance = cache(lambda p, a: self.prefix(self._advance(prefixes[p], elements[a])))
        self.is_harder = cache(lambda a, b: a == b or self._is_harder(elements[a], elements[b]))
        self.is_harder_prefix = cache(
            lambda p, q: p == q or self._is_harder_prefix(prefixes[p], prefixes[q])
        )
        self.is_large = cache(lambda p: self._is_large(prefixes[p]))
        self.stabilise = cache(lambda e: self.element(self._stabilise(elements[e])))
        self.idempotent_power = cache(self._idempotent_power)

    def _idempotent_power(self, element: int) -> tuple[int, int]:
        """The power that is idempotent, and the period with which high powers repeat."""
        powers, exponents = [element], {element: 1}
        while (power := self.product(powers[-1], element)) not in exponents:
            powers.append(power)
            exponents[power] = len(powers)
        first = exponents[power]
        period = len(powers) + 1 - first
        return powers[first + -first % period - 1], period

    def sharp(self, element: int) -> int:
        """Very many repetitions: ♯ of the idempotent power."""
        return self.stabilise(self.idempotent_power(element)[0])

    @cached_property
    def start(self) -> int:
        """The prefix of the empty word."""
        return self.prefix(self._start())

    @cached_property
    def letters(self) -> Diagram:
        """The element of each column."""
        return self._letters()

    @abstractmethod
    def _start(self) -> Hashable: ...

    @abstractmethod
    def _letters(self) -> Diagram: ...

    @abstractmethod
    def _product(self, first: Any, second: Any) -> Hashable: ...

    @abstractmethod
    def _stabilise(self, idempotent: Any) -> Hashable: ...

    @abstractmethod
    def _is_harder(self, harder: Any, easier: Any) -> bool: ...

    @abstractmethod
    def _advance(self, prefix: Any, element: Any) -> Hashable: ...

    @abstractmethod
    def _is_harder_prefix(self, harder: Any, easier: Any) -> bool: ...

    @abstractmethod
    def _is_large(self, prefix: Any) -> bool: ...


_Two = tuple[int, int]


class Pair(Monoid):
    """`and`, the maximum of two functions, or `or`, their minimum."""

    def __init__(self, left: Monoid, right: Monoid, conjunctive: bool) -> None:
        super().__init__(left.alphabet)
        self._left = left
        self._right = right
        self._conjunctive = conjunctive

    def _start(self) -> _Two:
        return self._left.start, self._right.start

    def _letters(self) -> Diagram:
        combine = Workshop(self.alphabet).combiner(lambda a, b: self.element((a, b)))
        return combine(self._left.letters, self._right.letters)

    def _product(self, first: _Two, second: _Two) -> _Two:
        return self._left.product(first[0], second[0]), self._right.product(first[1], second[1])

    def _stabilise(self, idempotent: _Two) -> _Two:
        return self._left.stabilise(idempotent[0]), self._right.stabilise(idempotent[1])

    def _is_harder(self, harder: _Two, easier: _Two) -> bool:
        left, right = self._left.is_harder, self._right.is_harder
        return left(harder[0], easier[0]) and right(harder[1], easier[1])

    def _advance(self, prefix: _Two, element: _Two) -> _Two:
        return self._left.advance(prefix[0], element[0]), self._right.advance(prefix[1], element[1])

    def _is_harder_prefix(self, harder: _Two, easier: _Two) -> bool:
        left, right = self._left.is_harder_prefix, self._right.is_harder_prefix
        return left(harder[0], easier[0]) and right(harder[1], easier[1])

    def _is_large(self, prefix: _Two) -> bool:
        left, right = self._left.is_large(prefix[0]), self._right.is_large(prefix[1])
        return left or right if self._conjunctive else left and right


class Excess(Pair):
    """Is large where the left function is large and the right one is not.

    That is no cost function, but its operations are monotone, which is all that a search needs.
    """

    def __init__(self, left: Monoid, right: Monoid) -> None:
        super().__init__(left, right, conjunctive=False)

    def _is_harder(self, harder: _Two, easier: _Two) -> bool:
        return super()._is_harder((harder[0], easier[1]), (easier[0], harder[1]))

    def _is_harder_prefix(self, harder: _Two, easier: _Two) -> bool:
        return super()._is_harder_prefix((harder[0], easier[1]), (easier[0], harder[1]))

    def _is_large(self, prefix: _Two) -> bool:
        return self._left.is_large(prefix[0]) and not self._right.is_large(prefix[1])


def finite_values(monoid: Monoid) -> Dfa:
    """The words whose value is finite."""
    number: Numbering[int] = Numbering()
    number(monoid.start)
    workshop = Workshop(monoid.alphabet)

    def row_of(prefix: int) -> Diagram:
        step = workshop.mapper(lambda element: number(monoid.advance(prefix, element)))
        return step(monoid.letters)

    rows = [row_of(prefix) for prefix in number.keys]
    return minimise(Dfa(monoid.alphabet, rows, [not monoid.is_large(p) for p in number.keys]))
