"""A plan at a fixed bound is first-order logic over finite automata."""

from collections.abc import Iterable
from math import prod

from rprs._automata.counters import bautomata
from rprs._automata.counters.bautomata import BAutomaton
from rprs._automata.counters.guards import Factors
from rprs._automata.counters.thresholds import Threshold
from rprs._automata.monoids import sautomata
from rprs._automata.monoids.stabilisation import finite_values
from rprs._automata.words import dfa, languages
from rprs._automata.words.dfa import Dfa
from rprs._automata.words.languages import Language
from rprs._logic import plans
from rprs._logic.plans import Plan
from rprs._logic.structure import Structure
from rprs._saturation import meeting

# A guard stays nondeterministic if its subset construction needs more work than this per state.
_WORK_PER_GUARD_STATE = 3000
_LARGE_PRODUCT = 10_000
_LEAST_SAVING = 30
_FEW_COLUMNS = 1300


def is_bautomaton(plan: Plan) -> bool:
    """Whether this is an atom that `Structure.automaton` takes."""
    is_dual = isinstance(plan, plans.Relates) and plan.relation.kind == "dual"
    return isinstance(plan, plans.Reaches | plans.Relates) and not is_dual


def bound_of(atom: plans.Measured, bound: int) -> int | None:
    return bound if atom.level == "cost" else atom.level


def evaluate(structure: Structure, plan: Plan, bound: int = 0) -> Dfa:
    """The automaton of the tuples on which a plan is at most the bound."""
    bound = bound if plan.has_cost else 0

    def compute() -> Dfa:
        outer, structure.building = structure.building, plan
        result = _evaluate(structure, plan, bound)
        structure.building = outer
        return result

    return structure.memo(("dfa", plan, bound), compute)


def _evaluate(structure: Structure, plan: Plan, bound: int) -> Dfa:
    alphabet = structure.alphabet
    match plan:
        case plans.InSet():
            return plan.language.padded(*plans.tracks_of(plan))
        case plans.Same():
            return dfa.equality(alphabet, *plans.tracks_of(plan))
        case plans.Steps():
            return _steps(structure, plan, bound_of(plan, bound))
        case plans.Relates() if plan.relation.kind == "dual":
            return _dual(structure, plan, bound_of(plan, bound))
        case plans.Relates() | plans.Reaches():
            whole = threshold_of(structure, plan, bound)[0]
            confined = whole.automaton
            for track, domain in zip(plans.tracks_of(plan), plan.domains, strict=False):
                if domain and whole.bound:
                    guard = bautomata.of_dfa(domain.padded(track), structure.plain)
                    confined = bautomata.maximum(confined, guard)
            return Threshold(confined, whole.bound).determinise()
        case plans.Not():
            return dfa.complement(evaluate(structure, plan.body))
        case plans.Junction():
            result = dfa.constant(alphabet, plan.conjunctive)
            ordered = sorted(plan.parts, key=lambda part: (len(part.free), part.has_cost))
            for index, part in enumerate(ordered):
                if (result.dead if plan.conjunctive else result.full) == 0:
                    break
                automaton = evaluate(structure, part, bound)
                if index:
                    automaton = dfa.minimise(dfa.product(result, automaton, plan.conjunctive))
                result = automaton
            return result
        case plans.Block():
            body = evaluate(structure, plan.body, bound)
            body = dfa.padded_well(dfa.complement(body) if plan.universal else body, [plan.track])
            projected = dfa.project(body, [plan.track])
            return dfa.complement(projected) if plan.universal else projected
    raise AssertionError(plan)


def threshold_of(
    structure: Structure, atom: plans.Reaches | plans.Relates, bound: int
) -> tuple[Threshold, int | None]:
    """An atom at a bound, and the cost up to which its automaton is exact."""
    own = bound_of(atom, bound)
    automaton, horizon = structure.automaton(atom, own, structure.plain if own is None else None)
    return Threshold(automaton, own or 0), horizon


def _dual(structure: Structure, atom: plans.Relates, bound: int | None) -> Dfa:
    tracks = plans.tracks_of(atom)
    parts = structure.transducer(atom), tracks, atom.mirrored
    if bound is None:
        return finite_values(sautomata.Runs(*parts, structure.alphabet))
    domain = dfa.constant(structure.alphabet, True)
    for track, language in zip(tracks, atom.domains, strict=False):
        if language:
            domain = dfa.minimise(dfa.product(domain, language.padded(track), True))
    return sautomata.within(*parts, domain, bound)


def _steps(structure: Structure, atom: plans.Steps, bound: int | None) -> Dfa:
    saturations = structure.two_sided(atom.via)
    halves = saturations.coarse(structure.plain) if bound is None else saturations.up_to(bound)[0]

    def side(index: int) -> Dfa:
        half, domain = (halves.left, halves.right)[index], atom.domains[index]
        key = ("side", index, half.automaton, domain, bound)
        return structure.memo(key, lambda: meeting.determinise(half, bound or 0, domain))

    source, target = plans.tracks_of(atom)
    weights = halves.left.automaton.weights
    return meeting.within(
        side(0), side(1), (source, target), halves.allows_no_step, weights, bound or 0, atom.domains
    )


def guard_language(structure: Structure, guard: Plan) -> Language:
    """The set for a planned, cost-free plan with at most one free track."""
    if isinstance(guard, plans.InSet):
        return guard.language
    key = "guard language", guard
    return structure.memo(key, lambda: languages.of_relation(evaluate(structure, guard)))


def guard_automaton(structure: Structure, guard: Plan, tracks: Iterable[int]) -> BAutomaton:
    """A cost-free plan, well padded on the tracks, as an automaton that may be nondeterministic."""
    ordered = tuple(sorted(tracks))

    def compute() -> BAutomaton:
        parts = list(plans.parts_of(guard, True))
        loose = [(part, nfa) for part in parts if (nfa := _hard_to_determinise(structure, part))]
        rest = plans.junction(True, [part for part in parts if part not in dict(loose)])
        in_a_set = {track for part in parts if isinstance(part, plans.InSet) for track in part.free}
        exact = dfa.padded_well(
            evaluate(structure, rest), [t for t in ordered if t not in in_a_set]
        )
        result = bautomata.of_dfa(exact, structure.plain)
        for _, automaton in loose:
            result = bautomata.quotient(bautomata.maximum(result, automaton))
        return result

    return structure.memo(("guard", guard, ordered), compute)


def guard_factors(structure: Structure, guard: Plan, tracks: Iterable[int]) -> Factors | None:
    """The same as a product that is not built, if it would be large and has few columns."""
    ordered, parts = tuple(sorted(tracks)), plans.parts_of(guard, True)

    def compute() -> Factors | None:
        factors = [guard_automaton(structure, part, part.free) for part in parts]
        sizes = [len(factor.rows) for factor in factors]
        if prod(sizes) < max(_LARGE_PRODUCT, _LEAST_SAVING * max(sizes)):
            return None
        return Factors([*factors, guard_automaton(structure, plans.TRUE, ordered)], ordered)

    if (
        len(parts) < 2
        or len(ordered) < 2
        or (structure.alphabet.size + 1) ** len(ordered) > _FEW_COLUMNS
    ):
        return None
    return None if guard.has_steps else structure.memo(("factors", guard, ordered), compute)


def _hard_to_determinise(structure: Structure, part: Plan) -> BAutomaton | None:
    if not (isinstance(part, plans.Relates) and is_bautomaton(part) and part.level is None):
        return None
    threshold = threshold_of(structure, part, 0)[0]
    size = len(threshold.automaton.rows)
    small = structure.meter.attempt(_WORK_PER_GUARD_STATE * size, threshold.determinise)
    return None if small and len(small.rows) <= 2 * size + 8 else threshold.automaton
