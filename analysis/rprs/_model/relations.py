"""Checks the body of a `relation`."""

from collections.abc import Callable
from itertools import product
from math import prod

from rprs._model import terms
from rprs._syntax import tree
from rprs._syntax.faults import Fault
from rprs._syntax.limits import FAMILY_MEMBERS
from rprs._syntax.values import Op

Report = Callable[[Fault], None]


def check_relation(
    declaration: tree.RelationDeclaration,
    report: Report,
    cells_of: Callable[[tree.Node], tuple[terms.Cell, ...]],
    op_of: Callable[[tree.Operation], Op],
) -> terms.Relation:
    """A cell such as `at[_, 0]` stands for several symbols, and makes an edge for each."""
    arity = len(declaration.parameters)
    marked: dict[bool, dict[str, None]] = {True: {}, False: {}}
    edges: list[terms.Edge] = []
    written: list[tree.Edge] = []
    for entry in declaration.entries:
        if isinstance(entry, tree.Marking):
            marked[entry.initial] |= dict.fromkeys(state.text for state in entry.states)
        else:
            _check_edge(entry, arity, declaration.kind, report)
            ends, ops = (entry.source.text, entry.target.text), tuple(map(op_of, entry.ops))
            choices = list(map(cells_of, entry.letter.cells))
            if len(edges) + prod(map(len, choices)) > FAMILY_MEMBERS:
                message = f"with this letter, the edges pass the limit of {FAMILY_MEMBERS:,}"
                report(Fault("limit", message, entry.letter.start, entry.letter.end))
                continue
            edges += [terms.Edge(*ends, cells, ops) for cells in product(*choices)]
            written += [entry] * (len(edges) - len(written))
    name = declaration.name
    if not marked[True]:
        message = f"`{name.text}` has no `initial` state, so it has no run"
        report(Fault("no-initial-state", message, name.start, name.end, severity="warning"))
    initial, final = tuple(marked[True]), tuple(marked[False])
    relation = terms.Relation(
        name.text, arity, declaration.left, declaration.kind, initial, final, tuple(edges)
    )
    if all(len(edge.cells) in (0, arity) for edge in edges):
        _warn_of_dead_padding(written, relation, report)
    return relation


def _check_edge(edge: tree.Edge, arity: int, kind: str, report: Report) -> None:
    letter, cells = edge.letter, edge.letter.cells
    if len(cells) not in (0, arity):
        message = f"a letter has one cell for each argument: {arity} here, not {len(cells)}"
        report(Fault("arity", message, letter.start, letter.end))
    elif cells and all(isinstance(cell, tree.Keyword) and cell.word == "_" for cell in cells):
        message = "a letter cannot be all padding; write `eps` for an edge that reads nothing"
        report(Fault("bad-padding", message, letter.start, letter.end))
    for operation in edge.ops:
        if operation.op.kind == "check" and kind == "plain":
            message = "`check` needs a relation that is declared `checked` or `dual`"
            report(Fault("misplaced-check", message, operation.start, operation.end))


def _warn_of_dead_padding(
    written: list[tree.Edge], relation: terms.Relation, report: Report
) -> None:
    """Find edges that no run can take, because they pad on the side where words are aligned."""
    padded = [edge for edge in relation.edges if terms.PADDING in edge.cells]
    if not padded:
        return
    ends = relation.final if relation.left else relation.initial
    anywhere = _reachable(relation, ends, None)
    unstarted = [_reachable(relation, ends, track) for track in range(relation.arity)]
    for entry, edge in dict(zip(written, relation.edges, strict=True)).items():
        state = edge.target if relation.left else edge.source
        tracks = [track for track, cell in enumerate(edge.cells) if cell is terms.PADDING]
        if state in anywhere and any(state not in unstarted[track] for track in tracks):
            message = "no run can take this edge: " + (
                "a `left` relation pads at the end of a word, but symbols must follow here"
                if relation.left
                else "padding stands in front of a word; to pad at the end, write `left`"
            )
            span = entry.letter.start, entry.letter.end
            report(Fault("bad-padding", message, *span, severity="warning"))


def _reachable(relation: terms.Relation, ends: tuple[str, ...], track: int | None) -> set[str]:
    """The states reached from the padded end, reading only padding on `track` if one is given."""
    successors: dict[str, list[str]] = {}
    for source, target, cells, _ in relation.edges:
        if track is None or not cells or cells[track] is terms.PADDING:
            here, there = (target, source) if relation.left else (source, target)
            successors.setdefault(here, []).append(there)
    seen = set(ends)
    pending = list(ends)
    while pending:
        fresh = set(successors.get(pending.pop(), ())) - seen
        seen |= fresh
        pending += fresh
    return seen
