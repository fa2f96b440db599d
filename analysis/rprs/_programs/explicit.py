"""A program's expansion as a plain system of rules, with its sets as relations."""

import re
from collections.abc import Sequence

from rprs._model import terms
from rprs._model.expressions import shown
from rprs._model.recording import HIDDEN, Bindings, Frame, Globals
from rprs._programs.expansion import Expansion
from rprs._pushdown.starts import Starts
from rprs._syntax.values import Op, Rule


def _spelt(bindings: Bindings) -> list[str]:
    """Such as `x3` and `mode_idle`."""
    return [
        name + "_" * (type(value) is not int or name[-1].isdigit()) + shown(value)
        for name, value in bindings
    ]


class ExplicitRules:
    """Symbols and rules keep their numbers. With `lines`, one for each site, names are readable."""

    def __init__(
        self, expansion: Expansion, counters: Sequence[str], lines: Sequence[int] = ()
    ) -> None:
        self._expansion = expansion
        self._lines = lines
        self._called = {name for each in expansion.program.procedures for name in each.callees}
        expansion.graph.meter.spend(5 * len(expansion.rules))
        numbers = range(len(expansion.symbol.keys))
        self.names = (
            self._distinct([*map(self._name, numbers)]) if lines else tuple(map(str, numbers))
        )
        labels, name = expansion.program.labels, self.names.__getitem__
        rules = [
            Rule(
                None if site == HIDDEN else labels[site],
                tuple(map(name, left)),
                tuple(map(name, right)),
                tuple([Op(kind, counters[counter], amount) for kind, counter, amount in ops]),
            )
            for site, left, right, ops in expansion.rules
        ]
        self.system = terms.System(self.names, tuple(counters), tuple(rules))

    def _name(self, symbol: int) -> str:
        meaning, key = self._expansion.meaning(symbol), self._expansion.symbol.keys[symbol]
        parts = ["done"]
        if isinstance(meaning, Globals):
            parts = _spelt(meaning.values) + (
                [] if key[1] is None else ["returning", shown(key[1])]
            )
        elif isinstance(meaning, Frame):
            waits = ["waiting"] * (not self._expansion.code[key[0]].starts)
            parts = [
                *["entry"] * (key[2] and meaning.procedure in self._called),
                meaning.procedure,
                str(self._lines[meaning.site]),
                *waits,
                *_spelt(meaning.locals),
            ]
        return re.sub(r"[^\w]", "_", "_".join(parts).replace("-", "m")) or "running"

    @staticmethod
    def _distinct(wishes: list[str]) -> tuple[str, ...]:
        """Frames may differ in what the user cannot see, such as an operand that waits."""
        counts: dict[str, int] = {}
        names = []
        for wish in wishes:
            counts[wish] = counts.get(wish, 0) + 1
            names.append(wish if counts[wish] == 1 else f"{wish}'{counts[wish]}")
        return tuple(names)

    def starts(self, name: str, starts: Starts) -> terms.Relation:
        """The same set, read from the top."""
        edges = [
            terms.Edge(f"in{callee}", f"in{caller}", (self.names[below],), ())
            for caller, row in enumerate(starts.pushes)
            for (below,), callee in row
        ]
        for node, ends in enumerate(starts.ends):
            for state, top in ends:
                edges.append(terms.Edge("top", f"with{state}", (self.names[state],), ()))
                edges.append(terms.Edge(f"with{state}", f"in{node}", (self.names[top],), ()))
        return terms.Relation(
            name, 1, False, "plain", ("top",), ("in0",), tuple(dict.fromkeys(edges))
        )

    def under(self, name: str, heads: Sequence[tuple[int, int]]) -> terms.Relation:
        """The words that begin with one of these heads."""
        edges = [terms.Edge("rest", "rest", (terms.ANY,), ())]
        for state, top in heads:
            edges.append(terms.Edge("top", f"with{state}", (self.names[state],), ()))
            edges.append(terms.Edge(f"with{state}", "rest", (self.names[top],), ()))
        return terms.Relation(
            name, 1, False, "plain", ("top",), ("rest",), tuple(dict.fromkeys(edges))
        )
