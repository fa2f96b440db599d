"""`F bounds G`: is G bounded on every set of tuples on which F is?

Regular cost functions are compared in the product of their stabilisation monoids (Colcombet,
*Regular cost functions, part I*). F fails to bound G exactly if some expression of products and ♯
is small for F and large for G. Without a ♯ that is one tuple; with one, it is a family.
"""

from collections.abc import Iterator
from dataclasses import replace

from rprs._automata.monoids.quantifiers import Quantifier
from rprs._automata.monoids.stabilisation import Excess, finite_values
from rprs._automata.words import dfa
from rprs._automata.words.dfa import Dfa
from rprs._automata.words.diagrams import word_on
from rprs._logic import plans
from rprs._logic.cost_functions import monoid_of
from rprs._logic.first_order import evaluate, guard_automaton
from rprs._logic.planner import Planner
from rprs._logic.plans import Plan
from rprs._logic.structure import Structure
from rprs._logic.translation import translate
from rprs._model import terms
from rprs._model.outcome import Evidence, Measurement, Outcome, Pattern
from rprs._model.tasks import Solve
from rprs._witnesses import families
from rprs._witnesses.assignments import Witnesses, mirror
from rprs._witnesses.choices import pattern_on


def _finite(structure: Structure, plan: Plan) -> Dfa:
    """The tuples of finite cost. Under a `forall`, that is more than being possible."""
    if plan.is_existential:
        return evaluate(structure, plans.possible(plan))
    return structure.memo(("finite", plan), lambda: finite_values(monoid_of(structure, plan)))


def compare(structure: Structure, task: Solve) -> Iterator[Outcome]:
    question, planner = task.question, Planner(structure)
    assert isinstance(question.body, terms.Bounds)
    written = [
        translate(structure, question, f) for f in (question.body.bounding, question.body.bounded)
    ]
    small, large = map(planner.plan, written)
    tracks = frozenset(range(len(question.parameters)))
    witnesses = Witnesses(structure, planner, question.mirrored)

    def named(patterns: dict[int, Pattern]) -> dict[str, Pattern]:
        shown = [mirror(patterns[t]) if question.mirrored else patterns[t] for t in sorted(tracks)]
        return dict(zip(question.parameters, shown, strict=True))

    def measure(patterns: dict[int, Pattern], n: int) -> Measurement:
        bounding = witnesses.measure(written[0], patterns, n).cost
        return witnesses.measure(written[1], patterns, n)._replace(bounding=bounding)

    excess = dfa.product(_finite(structure, small), dfa.complement(_finite(structure, large)), True)
    if (path := dfa.shortest_accepted(dfa.padded_well(excess, tracks))) is not None:
        yield Outcome("impossible")
        if task.wants_witness:
            words = {track: structure.names(word_on(track, path)) for track in sorted(tracks)}
            shown = [word[::-1] if question.mirrored else word for word in words.values()]
            assignment = dict(zip(question.parameters, shown, strict=True))
            yield Outcome(
                "impossible", evidence=Evidence(assignment, compared=measure({**words}, 1).bounding)
            )
        return
    yield Outcome(is_possible=True)

    def product() -> Quantifier:
        monoid = Excess(monoid_of(structure, large), monoid_of(structure, small))
        return Quantifier(monoid, True, guard_automaton(structure, plans.TRUE, tracks), tracks)

    family = structure.memo(("bounds", small, large, tracks), product).growing_family()
    if family is None:
        yield Outcome(
            "bounded",
            None if task.verdict_only else 0,
            0,
            True,
            Evidence() if task.wants_witness else None,
        )
        return
    yield (outcome := Outcome("unbounded", is_possible=True))
    if task.wants_witness:
        patterns = {track: pattern_on(structure, family, track) for track in tracks}
        evidence = Evidence(family=named(patterns))
        yield replace(outcome, evidence=evidence)
        for each in families.sampled(
            structure, evidence, lambda n: measure(patterns, n), replace(task, limit=None)
        ):
            yield replace(outcome, evidence=each)
