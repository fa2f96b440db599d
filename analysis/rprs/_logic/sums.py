"""`exists` over the starts of one `->*`, where no rule resets the one counter that is measured."""

from rprs._automata.words.languages import Language
from rprs._logic.structure import Structure
from rprs._logic.subjects import RuleSubject
from rprs._pushdown.nearest import Nearest
from rprs._pushdown.problems import Run, monitored
from rprs._saturation.monitors import Monitor
from rprs._saturation.traces import block_gains


def gains(structure: Structure) -> list[int] | None:
    """What each rule adds to a run's cost, or None if that is no plain sum."""

    def compute() -> list[int] | None:
        measured, limits = structure.gauge
        if limits or len(measured) > 1:
            return None
        kinds = {rule.ops for rule in structure.rules}
        blocks = {ops: block_gains(ops, measured[0]) if measured else [0] for ops in kinds}
        if any(len(own) > 1 for own in blocks.values()):
            return None
        return [blocks[rule.ops][0] for rule in structure.rules]

    return structure.memo("gains", compute)


def nearest(
    structure: Structure, starts: Language, goal: Language, via: Language | None
) -> tuple[Run, int] | tuple[()]:
    """The cheapest run from any of the starts, with its cost. The cost must be a sum."""

    def begin() -> Nearest:
        structure.meter.saturations_started += 1
        heads, own = RuleSubject(structure).heads(starts, goal), gains(structure)
        assert own is not None
        if via is None:
            return Nearest(heads.pushdown, own, heads.is_goal, structure.meter)
        monitor = Monitor(via, ())
        watched, pairs = monitored(heads.pushdown, monitor, structure.rules)
        return Nearest(
            watched,
            own,
            lambda state, top: (
                monitor.accepts(pairs[state][1]) and heads.is_goal(pairs[state][0], top)
            ),
            structure.meter,
        )

    key = starts, goal, via
    return structure.memo(
        ("nearest", key), lambda: structure.memo(("towards", key), begin).search()
    )
