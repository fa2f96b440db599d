"""Chooses the words for a `forall`: some that exceed a bound, or a family that exceeds all."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from rprs._automata.monoids.closure import Family, Pumped
from rprs._automata.words.diagrams import Column, Word, word_on
from rprs._logic import plans
from rprs._logic.cost_functions import quantifier_of
from rprs._logic.planner import Planner
from rprs._logic.plans import Block, Plan, Prefix
from rprs._logic.searches import counterexample, growing
from rprs._logic.structure import Structure
from rprs._logic.values import Values
from rprs._model import terms
from rprs._model.outcome import (
    Pattern,
    Repeat,
)
from rprs._pushdown import pumping
from rprs._witnesses import causes, families

Words = dict[int, Word]
_WORK_FOR_A_SHORT_WORD = 500_000


class Growth(NamedTuple):
    """A family on which a `forall` is unbounded."""

    patterns: dict[int, Pattern]
    """By track."""
    cause: Callable[[], tuple[int, ...]]


def growth_of(pumped: pumping.Pumped, track: int, names: Callable[[Word], terms.Word]) -> Growth:
    pattern: Pattern = *names(pumped.top), Repeat(names(pumped.loop)), *names(pumped.bottom)
    return Growth({track: pattern}, lambda: (pumped.counter,))


class TooLongError(Exception):
    """The word that would explain a verdict is too long to write out."""


class Choices:
    def __init__(self, structure: Structure, planner: Planner) -> None:
        self._structure = structure
        self._planner = planner
        self._plan = planner.plan
        self._values = Values(structure)

    def _instances(self, prefix: Prefix) -> Iterator[tuple[Words, list[int], Plan]]:
        """The body, with constants where the planner would use them, and the remaining tracks."""

        def expand(words: Words, body: Plan) -> Iterator[tuple[Words, list[int], Plan]]:
            tracks = [track for track in prefix.variables if track not in words]
            planned = self._plan(body)
            for track in planned.two_sided.intersection(tracks):
                few = self._planner.few_words(plans.substitute(prefix.guard, words), track)
                if few is not None:
                    for word in few:
                        yield from expand(
                            words | {track: word}, plans.substitute(body, {track: word})
                        )
                    return
            yield words, tracks, planned

        return expand({}, prefix.body)

    def exceeding(self, prefix: Prefix, bound: int) -> Words | None:
        """The shortest choice for a `forall` on which its body exceeds the bound."""
        choices = []
        for words, tracks, body in self._instances(prefix):
            search = partial(counterexample, self._structure, tracks, body, bound)
            found = self._structure.meter.attempt(_WORK_FOR_A_SHORT_WORD, partial(search, True))
            if found is None and (each := self._in_turn(tracks, body, bound)) is not None:
                choices += [words | each] * bool(each)
                continue
            if found is None and search(False).skipped > families.LONGEST_WORD:
                raise TooLongError
            path = (found or search(True)).path
            if path is not None:
                choices.append(words | _words_on(tracks, path))

        def size(words: Words) -> tuple[int, int]:
            return max(map(len, words.values())), sum(map(len, words.values()))

        return min(choices, key=size, default=None)

    def _in_turn(self, tracks: list[int], body: Plan, bound: int) -> Words | None:
        """Like `exceeding`, for one variable after another, if that leaves no `->*` two-sided.

        None if it does leave one, and no words if the body never exceeds the bound.
        """
        for track in tracks if body.has_steps and len(tracks) > 1 else ():
            others = dict.fromkeys([other for other in tracks if other != track], "")
            if (alone := self._plan(plans.quantify(True, others, body))).has_steps:
                continue
            path = counterexample(self._structure, [track], alone, bound, True).path
            if path is None:
                return {}
            words = _words_on([track], path)
            rest = self.exceeding(
                Prefix(True, others, plans.TRUE, plans.substitute(body, words)), bound
            )
            assert rest is not None
            return words | rest
        return None

    def growth(self, prefix: Prefix) -> Growth:
        """For a `forall` that is unbounded."""
        structure, options = self._structure, {}
        for words, tracks, body in self._instances(prefix):
            inner = plans.quantify(True, dict.fromkeys(tracks, ""), body)
            options[inner] = words, inner
        words, inner = self._values.first_unbounded(options)
        patterns: dict[int, Pattern] = {t: structure.names(w) for t, w in words.items()}
        family: Family | None = ()
        if len(words) < len(prefix.variables):
            assert isinstance(inner, Block)
            rest = plans.prefix_of(inner)
            if pumped := growing(structure, rest.variables, rest.body):
                growth = growth_of(pumped, min(rest.variables), structure.names)
                return growth._replace(patterns=patterns | growth.patterns)
            family = quantifier_of(structure, plans.prefix_of(inner)).growing_family()
        assert family is not None
        patterns |= {
            t: pattern_on(structure, family, t) for t in prefix.variables if t not in words
        }
        main = plans.substitute(prefix.main, words)
        return Growth(patterns, partial(causes.least_cause, structure, main, family))


def pattern_on(structure: Structure, family: Family, track: int) -> Pattern:
    parts: list[str | Repeat] = []
    for part in family:
        if not isinstance(part, Pumped):
            parts += structure.names(word_on(track, [part]))
        elif body := pattern_on(structure, part.body, track):
            parts.append(Repeat(body))
    return tuple(parts)


def _words_on(tracks: list[int], path: list[Column]) -> Words:
    return {track: word_on(track, path) for track in tracks}
