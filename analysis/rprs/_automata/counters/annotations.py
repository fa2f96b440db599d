"""Annotation domains: Lang and Löding's well-partially ordered monoids with involution."""

from collections.abc import Callable, Iterable
from typing import Protocol, TypeVar

A = TypeVar("A")


class AnnotationMonoid(Protocol[A]):
    """What saturation needs of the values that rules carry. Smaller values are better.

    Saturation ends only if the order has no infinite descending chain and no infinite antichain.
    """

    @property
    def unit(self) -> A:
        """The annotation of the empty run."""

    def product(self, first: A, second: A, /) -> A:
        """One run after another. Associative, and monotone in both arguments."""

    def is_at_most(self, smaller: A, bigger: A, /) -> bool:
        """The partial order."""

    def reverse(self, annotation: A, /) -> A:
        """A monotone involution that swaps the factors of a product."""


def minimal(values: Iterable[A], is_at_most: Callable[[A, A], bool]) -> list[A]:
    """The antichain of the least values."""
    kept: list[A] = []
    for value in values:
        for old in kept:
            if is_at_most(old, value):
                break
        else:
            if kept:
                kept = [old for old in kept if not is_at_most(value, old)]
            kept.append(value)
    return kept
