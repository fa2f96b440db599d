"""Turns what a user names, such as a query or a def, into a task."""

from rprs._model import terms
from rprs._model.checker import Checked, CheckedQuery
from rprs._model.outcome import Outcome
from rprs._model.tasks import MONA_FORMATS, Export, RefusalError, Suggest, wants_repair
from rprs._syntax.spelling import nearest


def not_found(noun: str, name: str, known: list[str]) -> str:
    near = nearest(name, known)
    return f"there is no {noun} `{name}`" + (f"; did you mean `{near}`?" if near else "")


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
    return Suggest(query.question, query.expectation, outcome.evidence.blame, tuple(others))


def reach_parts(
    question: terms.Question,
) -> tuple[terms.Regex | None, terms.Regex | None, terms.Regex | None] | None:
    """The start set, the goal and `via`, if the question is a `reach` or between two constants."""
    match question.body:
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
    while isinstance(body, terms.Quantified):
        parameters += body.variables
        body = body.body
    return terms.Question(body, parameters, question.mirrored, question.uses_rules)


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
        is_sound = checked.meanings.rules_are_sound and "symbols" not in checked.names.broken
        steps = terms.Question(terms.Step("x", "y", None), ("x", "y"), uses_rules=True)
        name, question = "Reach", steps if is_sound else None
    if question is None:
        raise RefusalError(f"`{name}` cannot be exported until the errors it depends on are mended")
    if format in MONA_FORMATS:
        if query is None or reach_parts(question) is None:
            raise RefusalError(f"`{format}` needs `--query` with a `reach` query")
        if within is None:
            raise RefusalError(f"`{format}` needs the bound to check, as `--within K`")
        return Export(question, name, format, within)
    question = question if query is None else opened(question)
    if not question.parameters:
        lack = "parameters" if query is None else "leading `forall` or `exists`"
        raise RefusalError(
            f"`{name}` has no {lack}, so there are no words for a transducer to read"
        )
    return Export(question, name, format, within)
