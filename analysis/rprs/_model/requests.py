"""Turns what a user names, such as a query or a def, into a task."""

from bisect import bisect_left
from dataclasses import replace

from rprs._model import terms
from rprs._model.checker import Checked, CheckedQuery
from rprs._model.outcome import Outcome
from rprs._model.programs import Program
from rprs._model.sites import Sites
from rprs._model.tasks import (
    MONA_FORMATS,
    STRATEGY_FORMAT,
    Expand,
    Export,
    RefusalError,
    Suggest,
    wants_repair,
)
from rprs._syntax import code
from rprs._syntax.spelling import not_found


def suggestion_for(checked: Checked, query: CheckedQuery, outcome: Outcome) -> Suggest | None:
    """None if the query needs no repair, or if an `expect` that it could break has no verdict."""
    if not (query.question and outcome.evidence and wants_repair(outcome, query.expectation)):
        return None
    if "query" in checked.names.broken:
        return None
    others = []
    for other in checked.queries:
        if other is not query and other.expectation:
            if other.question is None:
                return None
            if other.question.uses_rules:
                others.append((other.question, other.expectation))
    firsts = {
        index: bisect_left(checked.rule_declarations, index) for index in checked.rules.instances
    }
    families = tuple(
        range(first, first + len(checked.rules.instances[index].rules))
        for index, first in firsts.items()
    )
    unfit = _else_ifs(checked, query.question.program)
    return Suggest(
        query.question, query.expectation, outcome.evidence.blame, tuple(others), families, unfit
    )


def _else_ifs(checked: Checked, program: Program | None) -> frozenset[int]:
    """Nothing can be written between `else` and `if`."""
    found = set()
    for procedure, first in (
        zip(program.procedures, program.first_sites, strict=False) if program else ()
    ):
        nodes = [site.node for site in checked.sites[procedure.name]]
        inner = {node.otherwise for node in nodes if isinstance(node, code.Branch)}
        found |= {first + number for number, node in enumerate(nodes) if node in inner}
    return frozenset(found)


def whole_program(checked: Checked) -> Program | None:
    """All that the sound queries can run; without any, what `main()` can. None if that is
    broken.
    """
    programs = [query.question.program for query in checked.queries if query.question]
    entries = [name for program in programs if program for name in program.entries]
    main = checked.definitions.signatures.get("main")
    if not entries and (main is None or main.parameters):
        return None
    return checked.parts.reachable_from(entries or ["main"])


def _steps_of(checked: Checked) -> terms.Question | None:
    """The question for `x ->* y`, if that is sound."""
    program = whole_program(checked) if checked.names.is_program else None
    if checked.names.is_program and program is None and not checked.faults:
        raise RefusalError("this program has no entry: add a query, or a `proc main()`")
    is_sound = checked.meanings.rules_are_sound and "symbols" not in checked.names.broken
    if not is_sound or (checked.names.is_program and program is None):
        return None
    return terms.Question(terms.Step("x", "y", None), ("x", "y"), uses_rules=True, program=program)


def expansion_of(checked: Checked) -> Expand:
    """For a program without errors."""
    question = _steps_of(checked)
    if question is None or question.program is None:
        raise RefusalError("the program cannot be expanded until its errors are mended")
    sites = Sites(checked, question)
    queries = tuple((q.name, q.question, q.expectation) for q in checked.queries if q.question)
    statements = tuple(sites.name(site) or "" for site in range(len(sites.places)))
    return Expand(question.program, queries, sites.places, statements)


def reach_parts(
    question: terms.Question,
) -> tuple[terms.Regex | None, terms.Regex | None, terms.Regex | None] | None:
    """The start set, the goal and `via`, if the question is a `reach` or between two constants."""
    match question.body:
        case terms.Reach(origin, goal, via, against=None):
            return origin, goal, via
        case terms.Quantified(True, outer, origin, reply):
            if not isinstance(reply, terms.Quantified) or reply.universal:
                return None
            step, inner = reply.body, reply.variables
            if isinstance(step, terms.Step) and outer != inner:
                is_reach = (step.source, step.target) == outer + inner
                return (origin, reply.domain, step.via) if is_reach else None
        case terms.Step(source=tuple() as source, target=tuple() as target, via=via):
            start, end = (
                terms.Concatenation(tuple(map(terms.Letter, w))) for w in (source, target)
            )
            return start, end, via
    return None


def opened(question: terms.Question) -> terms.Question:
    """The body under the leading quantifiers, with their variables free and their sets left out."""
    body, parameters = question.body, question.parameters
    if isinstance(body, terms.Reach) and body.against is None:
        body = terms.reach_formula(None, None, body.via)
    while isinstance(body, terms.Quantified):
        parameters += body.variables
        body = body.body
    return replace(question, body=body, parameters=parameters)


def export_of(
    checked: Checked, format: str, within: int | None, definition: str | None, query: str | None
) -> Export:
    """The export of a def or relation, of a query, or with neither, of `->*`."""
    question: terms.Question | None
    if definition is not None:
        spaces = checked.names.spaces
        if definition in spaces["query"] and definition not in spaces["predicate"]:
            raise RefusalError(f"`{definition}` is a query; export it with `--query`")
        if definition in spaces["word"] and definition not in spaces["predicate"]:
            raise RefusalError(
                f"`{definition}` is no def; export one such as `def f(x) = x in {definition}`"
            )
        if definition not in checked.names.spaces["predicate"]:
            raise RefusalError(
                not_found("def", definition, list(checked.names.spaces["predicate"]))
            )
        name, question = definition, checked.question_of_predicate(definition)
    elif query is not None:
        questions = {each.name: each.question for each in checked.queries}
        if query not in questions:
            raise RefusalError(not_found("query", query, list(questions)))
        name, question = query, questions[query]
    else:
        name, question = "Reach", _steps_of(checked)
    if question is None:
        raise RefusalError(f"`{name}` cannot be exported until the errors it depends on are mended")
    sites = Sites(checked, question)
    if format == STRATEGY_FORMAT:
        if sites.against is None:
            raise RefusalError(f"`{format}` needs `--query` with a game: a `reach` with `against`")
        return Export(question, name, format, within, sites.places)
    if sites.against is not None:
        raise RefusalError(f"`{name}` is a game, which has no transducer; export its `strategy`")
    if isinstance(question.body, terms.Bounds):
        raise RefusalError(f"`{name}` compares two defs; export each of them with `--def`")
    places = sites.places if question.program else ()
    if format in MONA_FORMATS:
        if question.measure:
            raise RefusalError(f"`{format}` measures every counter; leave out the query's clauses")
        if query is None or reach_parts(question) is None:
            raise RefusalError(f"`{format}` needs `--query` with a `reach` query")
        if within is None:
            raise RefusalError(f"`{format}` needs the bound to check, as `--within K`")
        return Export(question, name, format, within, places)
    question = question if query is None else opened(question)
    if not question.parameters:
        lack = "parameters" if query is None else "leading `forall` or `exists`"
        raise RefusalError(
            f"`{name}` has no {lack}, so there are no words for a transducer to read"
        )
    return Export(question, name, format, within, places)
