"""Small facts about rules: how a symbol is popped, what a set holds, and which rules are usable."""

from collections.abc import Iterator
from itertools import islice

from rprs._automata.counters.cheapest import cheapest_on_word
from rprs._automata.words import languages
from rprs._logic.structure import Structure
from rprs._logic.subjects import RuleSubject
from rprs._model import terms
from rprs._model.content import bottom_up
from rprs._model.tasks import Pop, SetFacts, Usable
from rprs._model.terms import Regex
from rprs._witnesses import runs

_MEMBERS_SHOWN = 5
_STATES_SHOWN = 16
_MOST_RULES_EXPLORED = 5000
_WORK_FOR_EXPLORING = 100_000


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
                end = structure.names((subject := RuleSubject(structure)).end_of(run))
                summary = runs.summarise(subject, run, structure.gauge.measured)
                yield Pop(structure.names(start), end, summary)

    return list(pops())


def set_facts(structure: Structure, regex: Regex) -> SetFacts:
    language = structure.language(regex)
    words = [structure.names(word) for word in islice(language.words(), _MEMBERS_SHOWN + 1)]
    return SetFacts(tuple(words[:_MEMBERS_SHOWN]), len(words) <= _MEMBERS_SHOWN, language.is_finite)


def _symbols_in(regex: Regex, everything: terms.Word) -> set[str]:
    """All that a word of a set may hold."""
    named: set[str] = set()
    for node in bottom_up(regex):
        if isinstance(node, terms.Complement | terms.Accepted) or node == terms.Letter(None):
            return set(everything)
        if isinstance(node, terms.Letter | terms.Letters):
            named.update(node.names if isinstance(node, terms.Letters) else [node.name or ""])
    return named


def usable_rules(structure: Structure, task: Usable) -> frozenset[int]:
    """Exact if the runs are quick to explore. Otherwise: those whose symbols can all turn up."""
    subject, origin = RuleSubject(structure), terms.Union(task.starts)

    def explored() -> frozenset[int]:
        return frozenset(tag for tag in subject.problem(origin).graph.tags if type(tag) is int)

    def estimated() -> frozenset[int]:
        rules, users = structure.system.rules, dict[str, list[int]]()
        missing = [len(set(rule.left)) for rule in rules]
        for number, rule in enumerate(rules):
            for symbol in set(rule.left):
                users.setdefault(symbol, []).append(number)
        pending = list(_symbols_in(origin, structure.system.symbols))
        for symbol in pending:
            for number in users.pop(symbol, ()):
                missing[number] -= 1
                pending += () if missing[number] else rules[number].right
        return frozenset(number for number, count in enumerate(missing) if not count)

    is_small = len(structure.system.rules) <= _MOST_RULES_EXPLORED
    exact = structure.meter.attempt(_WORK_FOR_EXPLORING, explored) if is_small else None
    return estimated() if exact is None else exact
