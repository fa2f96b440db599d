"""A plan as a B-automaton where it is existential, and as a stabilisation monoid above that."""

from functools import reduce

from rprs._automata.counters import bautomata
from rprs._automata.counters.bautomata import BAutomaton
from rprs._automata.counters.profiles import actions
from rprs._automata.monoids.matrices import Matrices, up_to_boundedness
from rprs._automata.monoids.quantifiers import Quantifier
from rprs._automata.monoids.sautomata import Runs
from rprs._automata.monoids.stabilisation import Monoid, Pair
from rprs._logic import plans
from rprs._logic.first_order import evaluate, guard_automaton
from rprs._logic.plans import Plan
from rprs._logic.structure import Structure
from rprs._saturation import meeting


def _operands(plan: plans.Junction) -> list[Plan]:
    """The parts with a cost, and all others as one."""
    free = [part for part in plan.parts if not part.has_cost]
    costly = [part for part in plan.parts if part.has_cost]
    return [plans.junction(plan.conjunctive, free), *costly] if free else costly


def automaton_of(structure: Structure, plan: Plan, exact: bool) -> BAutomaton:
    """The automaton of an existential plan. Unless `exact`, it is only bounded on the same sets."""

    def reduced(automaton: BAutomaton) -> BAutomaton:
        if exact:
            return bautomata.quotient(bautomata.without_idle_counters(bautomata.trim(automaton)))
        return up_to_boundedness(automaton)

    def build() -> BAutomaton:
        structure.building = plan
        coarse = None if exact else actions(structure.weights.count)
        match plan:
            case _ if not plan.has_cost:
                return bautomata.of_dfa(evaluate(structure, plan), structure.plain)
            case plans.Reaches() | plans.Relates():
                return structure.automaton(plan, None, coarse)[0]
            case plans.Steps():
                saturations = structure.two_sided(plan.via)
                halves = saturations.coarse(coarse) if coarse else saturations.up_to(None)[0]
                source, target = plans.tracks_of(plan)
                return meeting.transducer(halves, (source, target), exact)
            case plans.Junction():
                join = bautomata.maximum if plan.conjunctive else bautomata.minimum
                parts = [automaton_of(structure, part, exact) for part in _operands(plan)]
                return reduce(lambda first, second: join(reduced(first), second), parts)
            case plans.Block():
                _, variables, guard, main = plans.prefix_of(plan)
                body = automaton_of(structure, main, exact)
                guarded = bautomata.maximum(body, guard_automaton(structure, guard, variables))
                return bautomata.infimum(bautomata.trim(guarded), variables)
        raise AssertionError(plan)

    built = structure.memo(("unreduced", plan, exact), build)
    return structure.memo(("automaton", plan, exact), lambda: reduced(built))


def monoid_of(structure: Structure, plan: Plan) -> Monoid:
    def build() -> Monoid:
        match plan:
            case plans.Junction() if plan.has_cost:
                parts = [monoid_of(structure, part) for part in _operands(plan)]
                return reduce(lambda left, right: Pair(left, right, plan.conjunctive), parts)
            case _ if plan.is_existential:
                return Matrices(automaton_of(structure, plan, exact=False))
            case plans.Relates():
                tracks = plans.tracks_of(plan)
                return Runs(structure.transducer(plan), tracks, plan.mirrored, structure.alphabet)
            case plans.Block():
                return quantifier_of(structure, plans.prefix_of(plan))
        raise AssertionError(plan)

    return structure.memo(("monoid", plan), build)


def quantifier_of(structure: Structure, prefix: plans.Prefix) -> Quantifier:
    universal, variables, guard, main = prefix
    tracks = frozenset(variables)

    def build() -> Quantifier:
        allowed = guard_automaton(structure, guard, tracks)
        return Quantifier(monoid_of(structure, main), universal, allowed, tracks)

    return structure.memo(("quantifier", universal, tracks, guard, main), build)
