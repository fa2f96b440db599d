"""Writes a proven repair into the text: new resets, or a constant's new value."""

import re

from rprs._editing.source import Source
from rprs._model.outcome import Repair
from rprs._model.sites import Sites
from rprs._syntax import code, tree
from rprs._syntax.faults import Fix
from rprs._syntax.tokens import spell
from rprs._syntax.values import Rule

_ONLY_A_COMMENT = re.compile(r"[\s;]*(?:(?:#|//).*)?")


def _in_rule(source: Source, sites: Sites, site: int, resets: list[str]) -> tuple[int, str]:
    node, end = source.declarations[sites.declaration(site)].tree, sites.extent(site)[1]
    if isinstance(node, Rule | tree.RuleFamily) and node.ops:
        return end - 1, f", {', '.join(resets)}"
    return end, f" [{', '.join(resets)}]"


def _beside(sites: Sites, site: int, is_after: bool, resets: list[str]) -> tuple[int, str]:
    """On lines of their own if the statement has that. A label stays with its statement."""
    sources, (start, _, end, _) = sites.checked.sources, sites.statement(site)
    indent = sources.line_text(start)[: sources.place(start).column - 1]
    rest = sources.line_text(end)[sources.place(end).column - 1 :]
    new_line = sources.file_at(start).document.lines.line_end + indent
    if not is_after:
        return start, "".join(reset + ("; " if indent.strip() else new_line) for reset in resets)
    if indent.strip() or not _ONLY_A_COMMENT.fullmatch(rest):
        return end, "".join(f"; {reset}" for reset in resets)
    return end + len(rest), "".join(new_line + reset for reset in resets)


def _constant(source: Source, name: str) -> tuple[int, int]:
    index = source.checked.names.spaces["value"][name].declaration
    node, base = source.declarations[index].tree, source.checked.sources.offsets[index]
    assert isinstance(node, tree.Setting)
    return base + node.value.start, base + node.value.end


def changes_for(source: Source, sites: Sites, repair: Repair) -> list[Fix]:
    """There are none if a reset would stand between the cases of a `choose`."""
    if repair.constant:
        return [Fix("", *_constant(source, repair.constant[0]), str(repair.constant[1]))]
    resets: dict[tuple[int, bool], list[str]] = {}
    for site, counter, is_after in repair.resets:
        if sites.program and isinstance(sites.statement(site).node, code.Case):
            return []
        resets.setdefault((site, is_after), []).append(f"reset {spell(counter)}")
    added = [
        _beside(sites, site, is_after, own) if sites.program else _in_rule(source, sites, site, own)
        for (site, is_after), own in resets.items()
    ]
    return [Fix("", at, at, text) for at, text in added]


def spans_of(source: Source, sites: Sites, repair: Repair) -> list[tuple[int, int]]:
    """The rules, the statements or the constant that a repair is about."""
    if repair.constant:
        index = source.checked.names.spaces["value"][repair.constant[0]].declaration
        return [source.checked.sources.extent(index)]
    return [sites.extent(reset.site) for reset in repair.resets]
