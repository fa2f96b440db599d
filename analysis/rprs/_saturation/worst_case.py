"""All runs from a regular set, as a grammar that weighs what one counter holds at their end.

Every beginning of a run is a run, so the highest final value is the highest value. The symbols are
the edges of a saturation, and each comes in two modes: `_THROUGH` derives only runs that never
reset the counter, and `_LAST` weighs a run by what follows its last reset.
"""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

from rprs._automata import graphs
from rprs._automata.meter import Meter
from rprs._automata.words.diagrams import Word, columns
from rprs._automata.words.languages import Language
from rprs._saturation.heaviest import Heaviest, Production
from rprs._saturation.saturation import ROOT, AnnotatedRule, Goal, Saturation, Slot, Trace
from rprs._saturation.systems import NumberedRule
from rprs._saturation.traces import block_gains

_THROUGH, _LAST = 0, 1
_ANYWHERE = -1
"""In place of a target state: the run may end at any point, even inside a rule."""

_Symbol = tuple[int, int, Any, int]
"""A mode, a left state, what is read from there, and the target.

What is read is a word, or the state of the start set from which any accepted word is.
"""


class Derived(NamedTuple):
    word: Trace
    """The start configuration, held like a trace."""
    trace: Trace


def _in_a_row(*parts: Derived) -> Derived:
    word = trace = None
    for part in parts:
        word = part.word if word is None else (word, part.word)
        trace = part.trace if trace is None else (trace, part.trace)
    return Derived(word, trace)


def _after(word: Trace, trace: Trace) -> Callable[..., Derived]:
    return partial(_in_a_row, Derived(word, trace))


class _Resets:
    """Annotates a run with the set of counters that it resets."""

    unit = 0
    product = staticmethod(int.__or__)
    reverse = staticmethod(int)

    @staticmethod
    def is_at_most(smaller: int, bigger: int) -> bool:
        return not smaller & ~bigger


class AllRuns:
    def __init__(self, rules: Sequence[NumberedRule], meter: Meter) -> None:
        self._rules = rules
        self._meter = meter
        annotated = [
            AnnotatedRule(left, right, sum({1 << c for op, c, _ in ops if op == "reset"}), number)
            for number, (_, left, right, ops) in enumerate(rules)
        ]
        self._saturation = Saturation(annotated, _Resets(), meter, Goal([{}], [-1]), int)
        self._rules_at: dict[Slot[int], list[int]] = {}
        for number, rule in enumerate(rules):
            slots = self._saturation.slots[self._saturation.left_state(rule.left[:-1])]
            self._rules_at.setdefault(slots[rule.left[-1]], []).append(number)

    def heaviest(self, origin: Language, counter: int) -> Heaviest[_Symbol, Derived]:
        """The grammar of the runs from a set that is not empty."""
        self._saturation.advance()
        slots, rules, rules_at = self._saturation.slots, self._rules, self._rules_at
        completions = _completions(origin)
        gains = cache(lambda number: block_gains(rules[number], counter))

        @cache
        def ends(mode: int, state: int, word: Word) -> dict[int, Trace]:
            """The states to which a word leads, each with some run."""
            reached: dict[int, Trace] = {state: None}
            for symbol in word:
                reached = {
                    target: rest if trace is None else (trace, rest)
                    for source, trace in reached.items()
                    if (slot := slots[source].get(symbol))
                    for (target, resets), rest in zip(slot.moves, slot.traces, strict=True)
                    if mode == _LAST or not resets >> counter & 1
                }
            return reached

        def reading(mode: int, state: int, word: Word, target: int) -> list[_Symbol] | None:
            """The body that reads a word, or None if it derives nothing."""
            if target != _ANYWHERE and target not in ends(mode, state, word):
                return None
            while len(word) > 1 and (slot := slots[state].get(word[0])) and slot not in rules_at:
                state, word = slot.moves[0][0], word[1:]
            return [(mode, state, word, target)] if word else []

        def split(
            mode: int,
            state: int,
            first: int,
            rest: Callable[[int, int], list[_Symbol] | None],
            word: Trace,
        ) -> list[Production[_Symbol, Derived]]:
            """An edge over the first symbol, and then the rest."""
            found: list[Production[_Symbol, Derived]] = []
            plain = _after(word, None)
            for middle, trace in ends(mode, state, (first,)).items():
                if (tail := rest(_THROUGH, middle)) is not None:
                    found.append((0, [(mode, state, (first,), middle), *tail], plain))
                if mode == _LAST and (tail := rest(_LAST, middle)) is not None:
                    found.append((0, tail, _after(word, trace)))
            return found

        def of_edge(
            mode: int, state: int, symbol: int, target: int
        ) -> list[Production[_Symbol, Derived]]:
            slot = slots[state].get(symbol)
            found: list[Production[_Symbol, Derived]] = []
            if target == _ANYWHERE or (
                slot and slot.traces[0] is None and slot.moves[0][0] == target
            ):
                found.append((0, [], _in_a_row))
            for number in rules_at.get(slot, ()) if slot else ():
                own, right, make = gains(number), rules[number].right, _after(None, number)
                if target == _ANYWHERE:
                    found.append((max(own) if mode == _LAST else own[0], [], make))
                body = reading(_THROUGH, ROOT, right, target)
                if body is not None and (mode == _LAST or len(own) == 1):
                    found.append((own[-1], body, make))
                if mode == _LAST and (body := reading(_LAST, ROOT, right, target)) is not None:
                    found.append((0, body, make))
            return found

        def of_start(mode: int, state: int, place: int) -> list[Production[_Symbol, Derived]]:
            found: list[Production[_Symbol, Derived]] = [(0, [], _after(completions[place], None))]
            for symbol in slots[state]:
                assert isinstance(symbol, int)
                if (onward := origin.step(place, symbol)) in completions:
                    body = [(mode, state, (symbol,), _ANYWHERE)]
                    found.append((0, body, _after((symbol, completions[onward]), None)))
                    rest = partial(lambda to, how, at: [(how, at, to, _ANYWHERE)], onward)
                    found += split(mode, state, symbol, rest, symbol)
            return found

        def productions_of(symbol: _Symbol) -> list[Production[_Symbol, Derived]]:
            mode, state, read, target = symbol
            if isinstance(read, int):
                return of_start(mode, state, read)
            if len(read) == 1:
                return of_edge(mode, state, read[0], target)
            found = split(
                mode, state, read[0], lambda m, at: reading(m, at, read[1:], target), None
            )
            if target == _ANYWHERE:
                found.append((0, [(mode, state, read[:1], target)], _in_a_row))
            return found

        return Heaviest((_LAST, ROOT, 0, _ANYWHERE), productions_of, self._meter)


def _completions(language: Language) -> dict[int, Trace]:
    """For each state that can still accept, a shortest word that does."""
    letters = [columns(row) for row in language.automaton.rows]
    predecessors = graphs.reverse(letters)
    found: dict[int, Trace] = {
        s: None for s, accepts in enumerate(language.automaton.colours) if accepts
    }
    queue = list(found)
    for target in queue:
        for state in predecessors[target]:
            if state not in found:
                found[state] = (letters[state][target][0][1], found[target])
                queue.append(state)
    return found
