"""Warnings for a model that is sound, but can hardly be what was meant."""

from collections.abc import Iterator, Sequence

from rprs._model import terms
from rprs._model.content import Content, bottom_up
from rprs._model.names import Names
from rprs._model.sources import Sources
from rprs._syntax import code, tree
from rprs._syntax.faults import Fault
from rprs._syntax.occurrences import occurrences
from rprs._syntax.values import Rule

_MOST_STUCK = 20


def _goals(question: terms.Question) -> list[object]:
    """The parts of a question that may accept where a run ends."""
    match question.body:
        case terms.Worst(goal=goal) | terms.Reach(goal=goal):
            return [goal]
        case terms.Quantified(
            True, _, _, terms.Quantified(False, (y,), goal, terms.Step(target=end))
        ) if goal and y == end:
            return [goal]
    return [] if isinstance(question.body, terms.Deepest) else [question.body]


def _accepted(questions: Sequence[terms.Question]) -> set[str] | None:
    """The symbols that some goal may accept; None if that could be any."""
    named: set[str] = set()
    nodes: list[Content] = bottom_up(tuple(part for each in questions for part in _goals(each)))
    for node in nodes:
        match node:
            case (
                terms.Letter(name=None)
                | terms.Complement()
                | terms.Quantified(domain=None)
                | terms.Bounds()
            ):
                return None
            case terms.Letter(name=str() as name):
                named.add(name)
            case terms.Letters():
                named.update(node.names)
            case terms.Relation():
                cells = {cell for edge in node.edges for cell in edge.cells}
                if terms.ANY in cells:
                    return None
                named.update(cell for cell in cells if isinstance(cell, str))
            case terms.Step(target=tuple() as word):
                named.update(word)
            case terms.Call():
                named.update(*[term for term in node.arguments if isinstance(term, tuple)])
    return named


def stuck_symbols(
    sources: Sources,
    system: terms.System,
    declarations: Sequence[int],
    questions: Sequence[terms.Question],
) -> Iterator[Fault]:
    """Symbols that rules produce, but that no rule consumes and no goal accepts.

    In a family, it takes all the members that are produced: one with no way on is often meant.
    """
    produced = set().union(*[rule.right for rule in system.rules])
    stuck = produced.difference(*[rule.left for rule in system.rules])
    if not stuck or (accepted := _accepted(questions)) is None:
        return
    stuck -= accepted
    sound = {name.partition("[")[0] for name in produced - stuck if name.endswith("]")}
    seen: set[str] = set()
    for rule, index in zip(system.rules, declarations, strict=True):
        for symbol in stuck.intersection(rule.right):
            is_plain = isinstance(sources.declarations[index].tree, Rule)
            name = symbol if is_plain or not symbol.endswith("]") else symbol.partition("[")[0]
            uses = [
                use for use in occurrences(sources.declarations[index]) if use[:2] == ("word", name)
            ]
            if uses and name not in seen and name not in sound and len(seen) < _MOST_STUCK:
                seen.add(name)
                message = (
                    f"no rule consumes `{name}` and no goal accepts it, so a run stops when it"
                    " is on top"
                )
                yield Fault(
                    "stuck-symbol", message, uses[-1].start, uses[-1].end, severity="warning"
                ).moved(sources.offsets[index])


def idle_counters(sources: Sources, names: Names, system: terms.System) -> Iterator[Fault]:
    raised = {
        op.counter for ops in {rule.ops for rule in system.rules} for op in ops if op.kind == "inc"
    }
    for index in names.others:
        declaration = sources.declarations[index]
        is_code = (
            declaration.keyword in ("proc", "relation", "rule")
            and not raised >= names.counters.keys()
        )
        for node in (
            tree.walk(declaration.tree)
            if is_code and isinstance(declaration.tree, tree.Node)
            else ()
        ):
            if isinstance(node, code.Counting | tree.Operation):
                kind = node.word if isinstance(node, code.Counting) else node.op.kind
                raised.update([node.counter.text] * (kind == "inc"))
    for name, at in names.counters.items():
        if name not in raised and not sources.is_imported(at.declaration):
            message = f"nothing raises `{name}`, so it stays 0; add an `inc`, or remove the counter"
            yield Fault("idle-counter", message, at.start, at.end, severity="warning")
