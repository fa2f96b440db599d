"""The rules, statements and cases that no run from any query's start can use."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from rprs._model import terms
from rprs._model.checker import Checked
from rprs._model.outcome import Outcome
from rprs._model.tasks import Usable
from rprs._syntax import code

_Scope = frozenset[tuple[str, terms.Regex | None]]


class Unused(NamedTuple):
    noun: str
    """`rule`, `procedure`, `statement` or `case`."""
    start: int
    end: int


def _word(word: terms.Word) -> terms.Regex:
    return terms.Concatenation(tuple(map(terms.Letter, word)))


def _starts(body: terms.Body) -> Iterator[terms.Regex | None]:
    """Sets that hold the source of every run that a question is about. None is all words."""
    pending: list[tuple[terms.Body, _Scope]] = [(body, frozenset())]
    seen = set(pending)
    for node, bound in pending:
        scope, parts = dict(bound), list[terms.Body]()
        match node:
            case terms.Worst() | terms.Deepest() | terms.Reach():
                yield node.origin
            case terms.Step(source=source):
                yield scope.get(source) if isinstance(source, str) else _word(source)
            case terms.Quantified():
                scope, parts = scope | dict.fromkeys(node.variables, node.domain), [node.body]
            case terms.Call():
                sets = [scope.get(a) if isinstance(a, str) else _word(a) for a in node.arguments]
                scope, parts = dict(zip(node.parameters, sets, strict=True)), [node.body]
            case terms.Junction():
                parts = [*node.parts]
            case terms.Not() | terms.Bounded():
                parts = [node.body]
            case terms.Bounds():
                parts = [node.bounding, node.bounded]
        fresh = {(part, frozenset(scope.items())) for part in parts} - seen
        seen |= fresh
        pending += fresh


def _is_whole(checked: Checked) -> bool:
    return all(query.question for query in checked.queries) and "query" not in checked.names.broken


def usable_task(checked: Checked) -> Usable | None:
    """None for a program, and where no rule can be shown to be unused."""
    questions = [q.question for q in checked.queries if q.question and q.question.uses_rules]
    if not (questions and checked.system.rules and _is_whole(checked)):
        return None
    starts = {start for question in questions for start in _starts(question.body)}
    known = sorted(filter(None, starts), key=lambda start: start.digest)
    return Usable(tuple(known)) if len(known) == len(starts) else None


def unused_rules(checked: Checked, usable: Collection[int]) -> list[Unused]:
    """The declarations of the document itself of which no rule is usable."""
    declarations = checked.rule_declarations
    dead = set(declarations).difference(map(declarations.__getitem__, usable))
    return [
        Unused("rule", *checked.sources.extent(i))
        for i in sorted(dead)
        if not checked.sources.is_imported(i)
    ]


def unused_statements(checked: Checked, outcomes: Mapping[str, Outcome]) -> list[Unused]:
    """The outermost ones in the document itself. It takes every query's outcome, by its name."""
    reached: dict[str, set[int]] = {}
    for query in checked.queries:
        program = query.question.program if query.question else None
        sites = outcomes[query.name].reached if query.name in outcomes else None
        if program is None or sites is None:
            return []
        for name, number in map(program.locate, sites):
            reached.setdefault(name, {0}).add(number)
    found: list[Unused] = []
    for name, sites_of in checked.sites.items() if reached and _is_whole(checked) else ():
        index = checked.names.spaces["value"][name].declaration
        base = checked.sources.offsets[index]
        for number, site in enumerate(() if checked.sources.is_imported(index) else sites_of):
            is_inside = bool(found) and base + site.start < found[-1].end
            if number not in reached.get(name, ()) and not is_inside:
                noun = (
                    "case"
                    if isinstance(site.node, code.Case)
                    else "statement"
                    if number
                    else "procedure"
                )
                found.append(Unused(noun, base + site.start, base + site.end))
    return found
