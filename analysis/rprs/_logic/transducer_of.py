"""The transducer of a formula with free variables."""

from rprs._automata.counters import bautomata, listing
from rprs._automata.counters.transducers import Transducer
from rprs._automata.monoids.factorisation import equivalent_automaton
from rprs._logic import plans
from rprs._logic.cost_functions import automaton_of, monoid_of
from rprs._logic.first_order import evaluate
from rprs._logic.planner import Planner
from rprs._logic.structure import Structure
from rprs._logic.translation import translate
from rprs._logic.values import Values
from rprs._model.terms import Question


def transducer_of(
    structure: Structure, question: Question, within: int | None
) -> tuple[Transducer, bool]:
    """The transducer, and whether it is exact. If not, it is bounded on the same sets."""
    arity, mirrored, planner = len(question.parameters), question.mirrored, Planner(structure)
    written = translate(structure, question)
    plan = planner.plan(written)
    if within is not None or not plan.has_cost:
        relation = evaluate(structure, plan, within or 0)
        return listing.minimal_transducer(relation, arity, mirrored, structure.plain), True
    if plan.is_existential:
        automaton = automaton_of(structure, plan, exact=True)
        return listing.reduced_transducer(automaton, arity, mirrored), True

    # A function that is bounded wherever it is finite needs no counters to be equivalent.
    finite = plans.possible(written)
    body = plans.junction(False, [plans.negate(finite), written])
    everywhere = plans.quantify(True, dict(enumerate(question.parameters)), body)
    if Values(structure).is_bounded(planner.plan(everywhere)):
        automaton = bautomata.of_dfa(evaluate(structure, planner.plan(finite)), structure.plain)
    else:
        shape = listing.convolutions(structure.alphabet, arity)
        monoid = monoid_of(structure, plan)
        automaton = equivalent_automaton(monoid, shape, range(arity), structure.plain)
    return listing.reduced_transducer(automaton, arity, mirrored), False
