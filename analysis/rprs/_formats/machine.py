"""A transducer with names, as the formats write and read it."""

from collections.abc import Sequence
from dataclasses import dataclass

from rprs._model.terms import ANY, Cell, Edge
from rprs._syntax.tokens import spell
from rprs._syntax.values import Op

UNPRINTABLE = (*range(0x20), *range(0x7F, 0xA0), *range(0xD800, 0xE000), 0xFFFE, 0xFFFF)
"""The code points that XML or TeX cannot hold."""
_LETTERS_PER_LINE = 2


@dataclass(frozen=True)
class Machine:
    name: str
    parameters: tuple[str, ...]
    symbols: tuple[str, ...]
    counters: tuple[str, ...]
    states: tuple[str, ...]
    initial: tuple[str, ...]
    final: tuple[str, ...]
    edges: tuple[Edge, ...]
    left: bool = False
    is_exact: bool = True
    within: int | None = None

    @property
    def description(self) -> str:
        if self.within is not None:
            return f"The minimal automaton of the tuples that cost at most {self.within}."
        if self.is_exact:
            return "A resource transducer with exact costs."
        return (
            "An equivalent transducer, not exact: it is bounded on the same sets, with other costs."
        )

    def parallel_edges(self) -> dict[tuple[str, str], list[str]]:
        """For each pair of states, lines of letters that share their ops."""
        letters: dict[tuple[str, str], dict[tuple[Op, ...], list[str]]] = {}
        for source, target, cells, ops in self.edges:
            letters.setdefault((source, target), {}).setdefault(ops, []).append(letter_text(cells))
        return {
            pair: [
                " ".join(texts[first : first + _LETTERS_PER_LINE]) + ops_text(ops)
                for ops, texts in by_ops.items()
                for first in range(0, len(texts), _LETTERS_PER_LINE)
            ]
            for pair, by_ops in letters.items()
        }


def letter_text(cells: Sequence[Cell]) -> str:
    texts = [spell(c) if isinstance(c, str) else "any" if c is ANY else "_" for c in cells]
    return f"({', '.join(texts)})" if len(texts) > 1 else "".join(texts) or "eps"


def ops_text(ops: Sequence[Op]) -> str:
    """With a space in front, or empty."""
    texts = [
        f"{op.kind} {spell(op.counter)}" + (f" {op.amount}" if op.amount != 1 else "") for op in ops
    ]
    return f" [{', '.join(texts)}]" if ops else ""
