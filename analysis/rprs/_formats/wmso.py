"""The paper's cost-WMSO reduction for one counter, with its bound put in, as a program for MONA.

A run is a chain of reset-free segments, each with a set of at most k increments. That set is
written as k marks, of which a rule needs as many as it adds. What a rule adds before its first
reset, or after its last, is taken off the bound of the segment on that side.
"""

from itertools import combinations, product

from rprs._formats.ws2s import Problem, TreeRule, joined
from rprs._model.tasks import RefusalError
from rprs._saturation.traces import block_gains

_MOST_MARKS = 100


def write(problem: Problem) -> str:
    bound = problem.bound
    counted = {c for each in problem.rules for kind, c, _ in each.rule.ops if kind == "inc"}
    if len(counted) > 1:
        raise RefusalError(
            f"`wmso` is for one counter, and the rules raise {len(counted)}; use `mona`"
        )
    if bound > _MOST_MARKS:
        raise RefusalError(f"`wmso` spells out its bound, which may be at most {_MOST_MARKS}")
    steps: list[tuple[TreeRule, int]] = []
    resets: dict[tuple[int, int, int, int], list[str]] = {}
    for each in problem.rules:
        gains = block_gains(each.rule.ops, min(counted, default=-1))
        if max(gains) <= bound and len(gains) == 1:
            steps.append((each, gains[0]))
        elif max(gains) <= bound:
            ways = resets.setdefault((gains[0], each.source, gains[-1], each.target), [])
            ways.append(f"(ex1 s: e = {each.before} & d = {each.after})")

    segments: dict[str, str] = {}

    def segment(budget: int, first: int, last: int) -> str:
        name = f"Segment{budget}_{first}_{last}"
        segments[name] = (
            f"pred {name}(var1 a, var1 b) = {_segment(problem, steps, budget, first, last)};"
        )
        return name

    sets = sorted({(0, 0), *(key[2:] for key in resets)})
    chain = [
        f"(all1 c, d: c in T{held}_{state} & d in R"
        f" & (ex1 e: {segment(bound - held - head, state, source)}(c, e)"
        f" & {joined('|', ways, '      ')}) => d in T{tail}_{target})"
        for (held, state), ((head, source, tail, target), ways) in product(sets, resets.items())
        if held + head <= bound
    ]
    ends = [
        f"(ex1 c: c in T{held}_{state} & ex1 b: Goal(b)"
        f" & {segment(bound - held, state, last)}(c, b))"
        for (held, state), last in product(sets, problem.final)
    ]
    return problem.program(
        [
            "# SegmentK_P_Q(a, b): a reaches b with no reset and at most K increments,",
            "# while `via` goes from its state P to Q.",
            *segments.values(),
            "# TK_P is reached by a reset that leaves K in the counter and `via` in P.",
            f"pred Reaches(var1 a) = ex2 R: all2 {', '.join(f'T{k}_{p}' for k, p in sets)}:",
            f"  {joined('&', ['a in T0_0', *chain], '  ')}",
            f"  => {joined('|', ends)};",
        ]
    )


def _segment(
    problem: Problem, steps: list[tuple[TreeRule, int]], budget: int, first: int, last: int
) -> str:
    """A run may pass one node in several states of `via`, so each mark belongs to one state."""
    marks = range(budget)
    paying = sorted({rule.source for rule, gain in steps if gain})
    owners = paying if len(paying) > 1 else []
    closure = []
    for rule, gain in steps:
        owned = [f"{rule.before} = x{i}" + f" & o{i}_{rule.source}" * bool(owners) for i in marks]
        rows = [
            f"({' & '.join(owned[start : start + gain])})" for start in range(budget - gain + 1)
        ]
        if rows:
            paid = f" & ({' | '.join(rows)})" if gain else ""
            condition = f"s in P & {rule.before} in S{rule.source}{paid}"
            closure.append(f"(all1 s: {condition} => {rule.after} in S{rule.target})")
    chosen = f"ex1 {', '.join(f'x{i}' for i in marks)}: " if marks else ""
    if marks and owners:
        alone = [f"~(o{i}_{p} & o{i}_{q})" for i in marks for p, q in combinations(owners, 2)]
        chosen += (
            f"ex0 {', '.join(f'o{i}_{p}' for i in marks for p in owners)}: {' & '.join(alone)} & "
        )
    sets = ", ".join(f"S{state}" for state in problem.states)
    premise = joined("&", [f"a in S{first}", *closure], "  ")
    return f"{chosen}ex2 P: all2 {sets}:\n  {premise}\n  => b in S{last}"
