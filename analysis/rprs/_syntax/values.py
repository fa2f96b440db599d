"""The parts of a declaration that have no spans, and so pass into the model as they are."""

from typing import NamedTuple


class Op(NamedTuple):
    kind: str
    """`inc`, `reset` or `check`."""
    counter: str
    amount: int = 1


class Rule(NamedTuple):
    label: str | None
    left: tuple[str, ...]
    right: tuple[str, ...]
    ops: tuple[Op, ...]


class Expectation(NamedTuple):
    kind: str
    """`bounded`, `unbounded`, `impossible`, `==` or `<=`."""
    number: int | None = None

    def __str__(self) -> str:
        return self.kind if self.number is None else f"{self.kind} {self.number}"
