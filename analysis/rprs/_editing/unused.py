"""Finds the names that are declared and named nowhere else."""

from collections.abc import Iterator

from rprs._editing.diagnostics import Diagnostic
from rprs._editing.kinds import DECLARED_BY, Kind
from rprs._editing.source import Source, Use

_MOST = 200


def _unused(source: Source) -> Iterator[tuple[Kind, Use]]:
    checked = source.checked
    if checked.names.broken:
        return
    used = {space: set(names) for space, names in checked.named_by_rules.items()}
    variables: dict[tuple[int, int | None], Use] = {}
    for index in checked.of_kind("set", "universe", "relation", "def", "query"):
        is_relation = source.parsed.declarations[index].keyword == "relation"
        for use in source.uses_in(index):
            space, name, _, _, declares, binder = use.occurrence
            if not declares:
                used.setdefault(space, set()).add(name)
                variables.pop((index, binder), None)
            elif space == "variable" and not is_relation:
                variables[index, binder] = use
    for space, declared in checked.names.spaces.items():
        for name in (
            sorted(declared.keys() - used.get(space, ()))[:_MOST] if space != "query" else ()
        ):
            if use_of_name := source.use_at(declared[name].start):
                yield DECLARED_BY[declared[name].keyword], use_of_name
    yield from (("variable", use) for use in variables.values())


def unused_names(source: Source) -> Iterator[Diagnostic]:
    """There are none while a declaration is broken, since it may hold a use."""
    for kind, use in _unused(source):
        message = f"the {kind} `{use.occurrence.name}` is named nowhere else"
        yield Diagnostic(use.place, "hint", "unused", message)
