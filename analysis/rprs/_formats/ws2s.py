"""A `reach` query on the binary tree, as both programs for MONA need it.

A configuration is a node: the codes of its symbols, bottom first. Sets are finite in WS2S, so "b is
reachable from a" reads: for some finite P, every set that holds a and is closed under the rules at
the nodes of P holds b. The state of `via` indexes sets, as longer codes cost MONA far more.
"""

from collections.abc import Sequence
from typing import NamedTuple

from rprs._automata.words.languages import Language
from rprs._logic.structure import Structure
from rprs._model import terms
from rprs._model.requests import reach_parts
from rprs._model.tasks import Export
from rprs._saturation.systems import NumberedRule

_EVERYTHING = terms.Repetition(terms.Letter(None), 0, None)


def joined(sign: str, parts: Sequence[str], indent: str = "    ") -> str:
    if not parts:
        return {"&": "true", "|": "false"}[sign]
    return "(" + f"\n{indent}{sign} ".join(parts) + ")"


class TreeRule(NamedTuple):
    """Leads from the node `before` to the node `after`, both terms in a variable `s`."""

    source: int
    """The state of `via`."""
    target: int
    before: str
    after: str
    rule: NumberedRule


class Problem:
    def __init__(self, structure: Structure, task: Export) -> None:
        parts = reach_parts(task.question)
        assert parts is not None
        assert task.within is not None
        self.bound = task.within
        self.counters = structure.weights.count
        self._structure = structure
        self._name = task.name
        self._origin, self._goal = (structure.language(each or _EVERYTHING) for each in parts[:2])
        self._width = max(1, (structure.alphabet.size - 1).bit_length())
        via = structure.via(parts[2] or _EVERYTHING)
        assert via is not None
        dead = via.automaton.dead
        self.states = [state for state in range(len(via.automaton.rows)) if state != dead] or [0]
        self.final = [state for state in self.states if via.automaton.colours[state]]
        self.rules = [
            TreeRule(state, target, self._node(rule.left), self._node(rule.right), rule)
            for state in self.states
            for rule in structure.rules
            if (target := via.step(state, rule.label)) != dead
        ]

    def _node(self, word: Sequence[int]) -> str:
        return ".".join(["s", *"".join(f"{symbol:0{self._width}b}" for symbol in reversed(word))])

    def _predicate(self, name: str, language: Language) -> str:
        """A run of the set's automaton, from the node up to the root, as one set for each state."""
        automaton = language.automaton
        states = [state for state in range(len(automaton.rows)) if state != automaton.dead]
        if not states:
            return f"pred {name}(var1 x) = false;"
        steps = []
        for state in states:
            ways = ["z = root"] * bool(automaton.colours[state])
            for symbol in range(language.alphabet.size):
                if (target := language.step(state, symbol)) != automaton.dead:
                    ways.append(f"(ex1 s: z = {self._node([symbol])} & s in Q{target})")
            steps.append(f"(all1 z: z in Q{state} => {joined('|', ways, '      ')})")
        sets = ", ".join(f"Q{state}" for state in states)
        return f"pred {name}(var1 x) = ex2 {sets}:\n  {joined('&', ['x in Q0', *steps], '  ')};"

    def program(self, reaches: Sequence[str]) -> str:
        """`reaches` defines `Reaches(a)`: some run from a gets to the `Goal` within the bound."""
        symbols = enumerate(self._structure.system.symbols)
        lines = [
            f"# Valid exactly when the query {self._name!a} costs at most {self.bound}.",
            *(f"#   {self._node([number])} is {name!a} on top of s" for number, name in symbols),
            "ws2s;",
            self._predicate("Start", self._origin),
            self._predicate("Goal", self._goal),
            *reaches,
            "all1 a: Start(a) => Reaches(a);",
        ]
        return "\n".join(lines) + "\n"
