"""A checked formula to an unoptimised plan that keeps the user's quantifiers and their names."""

from rprs._automata.words.diagrams import Word
from rprs._logic import plans
from rprs._logic.memo import remembered
from rprs._logic.plans import Level, Plan, Term
from rprs._logic.structure import Structure
from rprs._model import terms

_Scope = tuple[tuple[str, Term], ...]


def translate(
    structure: Structure, question: terms.Question, body: terms.Body | None = None
) -> Plan:
    """A variable's track is its depth, so equal subformulas of two queries tend to be one plan.

    The parameters come first. For `left` relations, every word and automaton is mirrored.
    A `body` stands in for the question's own.
    """
    mirrored = question.mirrored

    def term(written: terms.Term, scope: _Scope) -> Term:
        if isinstance(written, str):
            return dict(scope)[written]
        word: Word = structure.word(written)
        return word[::-1] if mirrored else word

    def atom(formula: terms.Formula, scope: _Scope, level: Level) -> plans.Atom:
        match formula:
            case terms.Member():
                language = structure.language(formula.language, mirrored)
                return plans.InSet((term(formula.term, scope),), language)
            case terms.Equal():
                return plans.Same((term(formula.left, scope), term(formula.right, scope)))
            case terms.Apply(relation=relation):
                arguments = tuple(term(argument, scope) for argument in formula.arguments)
                return plans.Relates(
                    arguments, level if relation.has_cost else None, relation, mirrored
                )
            case terms.Step():
                via = structure.via(formula.via)
                ends = term(formula.source, scope), term(formula.target, scope)
                return plans.Steps(ends, level, via)
        raise AssertionError(formula)

    @remembered
    def visit(formula: terms.Formula, scope: _Scope, depth: int, level: Level) -> Plan:
        structure.meter.spend(10)
        match formula:
            case terms.Not():
                return plans.negate(visit(formula.body, scope, depth, level))
            case terms.Junction():
                parts = [visit(part, scope, depth, level) for part in formula.parts]
                return plans.junction(formula.conjunctive, parts)
            case terms.Bounded():
                return visit(formula.body, scope, depth, formula.bound)
            case terms.Call():
                arguments = [term(argument, scope) for argument in formula.arguments]
                inner = tuple(zip(formula.parameters, arguments, strict=True))
                return visit(formula.body, inner, depth, level)
            case terms.Quantified(universal=universal):
                tracks = list(enumerate(formula.variables, depth))
                inner = (*scope, *((name, track) for track, name in tracks))
                body = visit(formula.body, inner, depth + len(tracks), level)
                domain = (
                    None if formula.domain is None else structure.language(formula.domain, mirrored)
                )
                for track, name in reversed(tracks):
                    body = plans.Block(universal, track, body, name, domain)
                return body
        return plans.folded(atom(formula, scope, level))

    body = body or question.body
    if isinstance(body, terms.Reach):
        body = terms.reach_formula(body.origin, body.goal, body.via)
    assert isinstance(body, terms.Formula)
    scope = tuple((name, track) for track, name in enumerate(question.parameters))
    return visit(body, scope, len(scope), "cost")
