"""What to dim: names that are named nowhere else, and what no run can use."""

from collections.abc import Iterator

from rprs._editing.diagnostics import Diagnostic, Known
from rprs._editing.kinds import DECLARED_BY
from rprs._editing.query_states import QueryState
from rprs._editing.source import Source
from rprs._model import coverage
from rprs._syntax.occurrences import occurrences

_MOST = 200
_Unused = tuple[str, str, int, int]
"""A noun, the name, and its span."""


def _unused_names(source: Source) -> Iterator[_Unused]:
    checked, names = source.checked, source.checked.names
    used = {space: set(named) for space, named in checked.named_by_rules.items()}
    used.setdefault("value", set()).add("main")
    binders: dict[tuple[int, int | None], _Unused] = {}
    for index in names.others:
        declaration, base = source.declarations[index], checked.sources.offsets[index]
        has_binders = declaration.keyword != "relation" and not checked.sources.is_imported(index)
        for each in occurrences(declaration):
            if each.declares and each.binder is not None and has_binders:
                binders[index, each.binder] = (
                    "variable",
                    each.name,
                    base + each.start,
                    base + each.end,
                )
            elif not each.declares:
                used.setdefault(names.space_of(each, index), set()).add(each.name)
                binders.pop((index, each.binder), None)
    # A member that is never named is still a value that `any` can take.
    members = names.of_kind("value", "member").items()
    enumerations = {at.declaration for name, at in members if name in used["value"]}
    for space, declared in names.spaces.items() if source.queries else ():
        spare = sorted(declared.keys() - used.get(space, ())) if space != "query" else []
        for name in spare[:_MOST]:
            keyword, index, start, end = declared[name]
            if keyword != "member" and index not in enumerations and end <= len(source.text):
                yield DECLARED_BY[keyword], name, start, end
    # A loop or a family may well run over a range only to repeat something.
    for (index, _), found in binders.items():
        before = source.text[max(0, found[2] - 20) : found[2]].split()[-1:]
        if source.declarations[index].keyword != "rule" and before != ["for"]:
            yield found


def _unusable(source: Source, states: list[QueryState], known: Known) -> list[coverage.Unused]:
    checked = source.checked
    if checked.names.is_program:
        outcomes = {s.query.name: s.outcome for s in states if s.outcome and s.status != "blocked"}
        return coverage.unused_statements(checked, outcomes)
    task = coverage.usable_task(checked)
    usable = known(task) if task else None
    return [] if usable is None else coverage.unused_rules(checked, usable)


def dimmed(source: Source, states: list[QueryState], known: Known) -> Iterator[Diagnostic]:
    """There is nothing while a declaration is broken, since it may hold a use. The names of a file
    without queries are for the files that import it.
    """
    if source.checked.names.broken:
        return
    parts = _unusable(source, states, known)[:_MOST]
    for noun, start, end in parts:
        message = f"no run from any query's start can use this {noun}"
        yield Diagnostic(source.place(start, end), "hint", "unreachable", message)
    idle = {fault.start for fault in source.checked.faults if fault.code == "idle-counter"}
    for noun, name, start, end in _unused_names(source):
        if start not in idle and not any(part.start <= start < part.end for part in parts):
            message = f"the {noun} `{name}` is named nowhere else in this spec"
            yield Diagnostic(source.place(start, end), "hint", "unused", message)
