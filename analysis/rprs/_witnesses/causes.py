"""Which counters make a family grow, and which sites raise them.

A family is an expression of products and ♯. It is unbounded under a cost function exactly if the
expression is large in that function's stabilisation monoid. So evaluating it with only some
counters measured proves whether those alone are to blame.
"""

from collections.abc import Callable, Sequence
from math import lcm

from rprs._automata.monoids.closure import Family, Pumped
from rprs._automata.monoids.stabilisation import Monoid
from rprs._automata.words.diagrams import follow
from rprs._logic import plans
from rprs._logic.cost_functions import monoid_of
from rprs._logic.planner import Planner
from rprs._logic.plans import Plan
from rprs._logic.structure import Structure
from rprs._model.outcome import Blame, RuleSequence
from rprs._witnesses.runs import climb


def _grows(monoid: Monoid, family: Family) -> bool:
    """A repeat may be idempotent only for some n, so each remainder of n is tried."""
    period = 1

    def elements(parts: Family, remainder: int) -> list[int]:
        nonlocal period
        found = []
        for part in parts:
            if not isinstance(part, Pumped):
                found.append(follow(monoid.letters, dict(part)))
                continue
            first, *rest = elements(part.body, remainder)
            for element in rest:
                first = monoid.product(first, element)
            period = lcm(period, monoid.idempotent_power(first)[1])
            found += [monoid.sharp(first)] + [first] * remainder
        return found

    remainder = 0
    while remainder < period:
        prefix = monoid.start
        for element in elements(family, remainder):
            prefix = monoid.advance(prefix, element)
        if monoid.is_large(prefix):
            return True
        remainder += 1
    return False


def _costs_in_relations(plan: Plan) -> bool:
    pending, seen = [plan], {plan}
    for node in pending:
        fresh = {part for part in plans.children(node) if part.has_cost} - seen
        seen |= fresh
        pending += fresh
    return any(isinstance(node, plans.Relates) for node in pending)


def least_cause(structure: Structure, body: Plan, family: Family) -> tuple[int, ...]:
    """Counters on which alone the family is unbounded, while on any fewer of them it is not.

    The body must be unbounded on the family. There are none if relations are enough for that.
    """

    def grows(counters: Sequence[int]) -> bool:
        narrow = structure.measuring(tuple(counters))
        return _grows(monoid_of(narrow, Planner(narrow).plan(body)), family)

    if not body.measures_runs or (_costs_in_relations(body) and grows(())):
        return ()
    raised = {
        c
        for ops in {rule.ops for rule in structure.rules}
        for kind, c, by in ops
        if kind == "inc" and by
    }
    return least_set([counter for counter in structure.gauge.measured if counter in raised], grows)


def least_set(
    members: Sequence[int], is_enough: Callable[[Sequence[int]], bool]
) -> tuple[int, ...]:
    """One member that is enough, or else a set from which none can go. All together are enough."""
    for member in members if len(members) > 1 else ():
        if is_enough([member]):
            return (member,)
    kept = list(members)
    for member in members:
        if len(kept) > 2 and is_enough([other for other in kept if other != member]):
            kept.remove(member)
    return tuple(kept)


def highest(runs: Sequence[RuleSequence], counter: int) -> int:
    return max((run.peaks[counter] for run in runs), default=0)


def _climb(runs: Sequence[RuleSequence], counter: int) -> dict[int, tuple[int, int]]:
    top = max(runs, key=lambda run: run.peaks[counter], default=None)
    return climb(top.recording, counter) if top else {}


def blame_for(
    name: str, later: dict[int, tuple[int, int]], earlier: dict[int, tuple[int, int]]
) -> Blame:
    """From two climbs: the sites that add more in the later one."""
    growth = {
        site: (gain - earlier.get(site, (0, 0))[0], times - earlier.get(site, (0, 0))[1])
        for site, (gain, times) in later.items()
    }
    raising = sorted(site for site, (gain, _) in growth.items() if gain > 0)
    return Blame(
        name, tuple(raising), tuple(sorted(growth, key=lambda site: (-growth[site][1], site)))
    )


def blame(
    names: Sequence[str],
    counters: Sequence[int],
    runs: Sequence[RuleSequence],
    smaller: Sequence[RuleSequence] = (),
) -> tuple[Blame, ...]:
    """For each counter, what takes it higher in these runs than in the `smaller` ones."""
    return tuple(
        blame_for(names[counter], _climb(runs, counter), _climb(smaller, counter))
        if highest(runs, counter) > highest(smaller, counter)
        else Blame(names[counter], (), ())
        for counter in counters
    )


def dearest(names: Sequence[str], runs: Sequence[RuleSequence]) -> tuple[Blame, ...]:
    """The measured counters that leave 0, the highest first."""
    counters = {counter for run in runs for counter in run.measured if run.peaks[counter]}
    return blame(
        names, sorted(counters, key=lambda counter: (-highest(runs, counter), counter)), runs
    )
