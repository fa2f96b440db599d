"""Small answers for hovers: how a symbol is popped, and what a set holds."""

from collections.abc import Iterator
from itertools import islice

from rprs._automata.counters.cheapest import cheapest_on_word
from rprs._automata.words import languages
from rprs._logic.structure import Structure
from rprs._model.tasks import Pop, SetFacts
from rprs._model.terms import Regex
from rprs._witnesses import runs

_MEMBERS_SHOWN = 5
_STATES_SHOWN = 16


def control_states(structure: Structure) -> list[int]:
    """The symbols that head the rules' sides, if every side has one, and they stand only there."""
    sides = [side for rule in structure.rules for side in (rule.left, rule.right)]
    if not all(sides) or all(len(rule.left) == 1 for rule in structure.rules):
        return []
    heads = {side[0] for side in sides}
    return sorted(heads) if all(heads.isdisjoint(side[1:]) for side in sides) else []


def pop_costs(structure: Structure, name: str) -> list[Pop]:
    (symbol,) = structure.word([name])
    states = structure.memo("control states", lambda: control_states(structure))
    if symbol in states:
        return []
    goal = languages.of_symbols(structure.alphabet, states) if states else structure.singleton(())
    possible = structure.one_sided(goal, None, False).coarse(structure.plain)

    def pops() -> Iterator[Pop]:
        for top in [[state] for state in states[:_STATES_SHOWN]] or [[]]:
            start = (*top, symbol)
            if cheapest_on_word(possible, [((0, each),) for each in start]) is None:
                yield Pop(structure.names(start))
            else:
                run = runs.cheapest_run(structure, start, goal, None)
                end = structure.names(runs.end_of(structure, run))
                yield Pop(structure.names(start), end, runs.summarise(structure, run))

    return list(pops())


def set_facts(structure: Structure, regex: Regex) -> SetFacts:
    language = structure.language(regex)
    words = [structure.names(word) for word in islice(language.words(), _MEMBERS_SHOWN + 1)]
    return SetFacts(tuple(words[:_MEMBERS_SHOWN]), len(words) <= _MEMBERS_SHOWN, language.is_finite)
