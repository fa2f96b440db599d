"""A regular set of start configurations, as an automaton that reads the stack from the bottom."""

from collections.abc import Sequence
from functools import cached_property

from rprs._automata import graphs
from rprs._automata.meter import Meter
from rprs._automata.words.dfa import Numbering
from rprs._automata.words.diagrams import Word
from rprs._automata.words.languages import Language

_SPARE_WORK = 200_000
_WORK_PER_PUSH = 10


class Starts:
    """It starts in node 0. A node may push a symbol, or end the word with a few more.

    Only the pushes that lead on to an end are kept.
    """

    def __init__(
        self, pushes: Sequence[Sequence[tuple[Word, int]]], ends: Sequence[Sequence[Word]]
    ) -> None:
        successors = [[node for _, node in row] for row in pushes]
        alive = graphs.reachable(
            graphs.reverse(successors), [n for n, end in enumerate(ends) if end]
        )
        self.pushes = [[push for push in row if push[1] in alive] for row in pushes]
        """A push of the empty word only changes the node."""
        self.ends = ends
        self.is_empty = 0 not in alive

    @cached_property
    def is_single(self) -> bool:
        """Whether there is plainly just one start."""
        return not self.is_empty and all(
            len(pushes) + len(ends) <= 1
            for pushes, ends in zip(self.pushes, self.ends, strict=True)
        )

    @cached_property
    def is_finite(self) -> bool:
        return not graphs.feedback_vertices([[node for _, node in row] for row in self.pushes])


def of_word(word: Word, top: int) -> Starts:
    """One configuration, whose `top` symbols come last and together."""
    below = word[top:][::-1]
    pushes = [[((symbol,), node + 1)] for node, symbol in enumerate(below)]
    return Starts([*pushes, []], [*[[] for _ in below], [word[:top]]])


def of_language(language: Language) -> Starts:
    """Node q + 1 stands for the words that the automaton accepts from its state q."""
    automaton = language.automaton
    live = [state for state in range(len(automaton.rows)) if state != automaton.dead]
    pushes: list[list[tuple[Word, int]]] = [[] for _ in range(len(automaton.rows) + 1)]
    pushes[0] = [((), state + 1) for state in live if automaton.colours[state]]
    for state in live:
        cases, default = language.branches(state)
        symbols = sorted(cases) if default == automaton.dead else range(language.alphabet.size)
        language.alphabet.meter.spend(len(symbols))
        for symbol in symbols:
            if (target := cases.get(symbol, default)) != automaton.dead:
                pushes[target + 1].append(((symbol,), state + 1))
    return _determinised(pushes, language.alphabet.meter) or Starts(
        pushes, [[()] if node == 1 else [] for node in range(len(pushes))]
    )


def _determinised(pushes: list[list[tuple[Word, int]]], meter: Meter) -> Starts | None:
    """With one way to build each start, so that no stack is read twice. None if that is large."""
    subset: Numbering[frozenset[int]] = Numbering()
    subset(frozenset([node for _, node in pushes[0]]))
    work, rows = _SPARE_WORK + _WORK_PER_PUSH * sum(map(len, pushes)), []
    for nodes in subset.keys:
        following: dict[Word, list[int]] = {}
        for node in nodes:
            for word, target in pushes[node]:
                following.setdefault(word, []).append(target)
        meter.spend(spent := 4 + sum(map(len, following.values())) // 4)
        if (work := work - spent) < 0 or len(subset.keys) > 2 * len(pushes):
            return None
        rows.append([(word, subset(frozenset(following[word]))) for word in sorted(following)])
    return Starts(rows, [[()] if 1 in nodes else [] for nodes in subset.keys])
