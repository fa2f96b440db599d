"""What to tell a user whose query runs out of budget: the shape that is slow, and what to try.

Another thread asks while the work goes on, so nothing here computes or iterates over what grows.
"""

from typing import TYPE_CHECKING

from rprs._logic import plans
from rprs._logic.plans import Plan
from rprs._logic.structure import Structure

if TYPE_CHECKING:
    from rprs._programs.expansion import Expansion

_VARIABLES_NAMED = 3


def advice_for_program(expansion: "Expansion") -> str:
    counts = [
        (len(values), own.name, home) for (home, own), values in list(expansion.taken.items())
    ]
    crowded = [
        f"`{name}`{f' in `{home}`' * bool(home)} ({count:,})"
        for count, name, home in sorted(counts, key=lambda entry: -entry[0])[:_VARIABLES_NAMED]
        if count > 1
    ]
    graph = expansion.graph
    has_all = len(graph.edges) == len(graph.heads)
    text = f"the program has {'' if has_all else 'at least '}{len(graph.heads):,} states"
    if not crowded:
        return text
    return (
        f"{text}, and the variables that took the most values are {', '.join(crowded)}; narrow"
        " their ranges, or use a counter for one that nothing tests"
    )


def advice_for_plan(plan: Plan, structure: Structure) -> str | None:
    parts, seen = [plan], {plan}
    for part in parts:
        fresh = set(plans.children(part)) - seen
        seen |= fresh
        parts += fresh
    on_runs = any(isinstance(part, plans.Steps | plans.Reaches) for part in parts)
    if on_runs and structure.gauge.limits:
        return (
            "in a formula, `given` makes a state of each value of its counter; ask a plain"
            " `reach`, or count in larger units"
        )
    if any(isinstance(part, plans.Steps) for part in parts):
        return (
            "`->*` between two variables is slow on large systems; confine one end to a set and"
            " use it nowhere else, as `reach` does"
        )
    if len({part.universal for part in parts if isinstance(part, plans.Block)}) > 1:
        return (
            "each alternation of `forall` and `exists` can cost an exponential; confine the"
            " variables to smaller sets, or ask for one bound with `within`"
        )
    if on_runs and len(structure.gauge.measured) > 1:
        return (
            "counters that trade off are slow over long runs; ask for one with `measuring`, and"
            " limit the others with `given`"
        )
    return None
