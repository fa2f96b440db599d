"""The coarsest stable partition of an automaton's states.

This is Moore's algorithm with Hopcroft's rule: when a block splits, its largest part keeps its
number, and only the predecessors of the other parts are looked at again. That is O(m log n).
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

from rprs._automata.graphs import reverse
from rprs._automata.words.diagrams import Alphabet, Diagram, Workshop


def refine(
    alphabet: Alphabet,
    rows: Sequence[Diagram],
    colours: Sequence[Hashable],
    successors: Sequence[Iterable[int]],
    relabel: Callable[[Any, list[int]], Any],
) -> list[int]:
    """A block for each state. `relabel` rewrites a leaf from states to their blocks."""
    predecessors = reverse(successors)
    numbers: dict[Hashable, int] = {}
    blocks = [numbers.setdefault(colour, len(numbers)) for colour in colours]
    members: list[set[int]] = [set() for _ in numbers]
    for state, block in enumerate(blocks):
        members[block].add(state)

    dirty = set(range(len(rows)))
    while dirty:
        signature = Workshop(alphabet).mapper(lambda leaf: relabel(leaf, blocks))
        groups: dict[int, dict[Diagram, set[int]]] = {}
        for state in dirty:
            if len(members[blocks[state]]) > 1:
                by_signature = groups.setdefault(blocks[state], {})
                by_signature.setdefault(signature(rows[state]), set()).add(state)
        dirty = set()
        for block, by_signature in groups.items():
            parts = sorted(by_signature.values(), key=len)
            clean = members[block]
            for part in parts:
                clean -= part
            if len(clean) < len(parts[-1]):
                members[block] = parts.pop()
                parts += [clean] if clean else []
            for part in parts:
                for state in part:
                    blocks[state] = len(members)
                    dirty.update(predecessors[state])
                members.append(part)
    return blocks
