"""Finds the sets that `forall` ranges over, and tells which are empty where their form shows it."""

from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from rprs._model import terms
from rprs._model.checker import Checked
from rprs._syntax import tree


class Domain(NamedTuple):
    start: int
    end: int
    language: terms.Regex
    is_empty: bool | None
    """None if it takes an automaton to tell."""


@lru_cache(maxsize=1)
def universal_domains(checked: Checked) -> list[Domain]:
    @cache
    def is_empty(regex: terms.Regex) -> bool | None:
        match regex:
            case terms.Letter():
                return not checked.system.symbols
            case terms.Letters():
                return not regex.names
            case terms.Repetition():
                return regex.least > 0 and is_empty(regex.body)
            case terms.Union() | terms.Concatenation():
                parts = [is_empty(part) for part in regex.parts]
                decisive = isinstance(regex, terms.Concatenation)
                return decisive if decisive in parts else None if None in parts else not decisive
        return None

    domains = []
    for index, place, regex in _written(checked):
        if (language := checked.domain_of(index, regex)) is not None:
            offset = checked.document.offsets[index]
            try:
                known = is_empty(language)
            except RecursionError:
                known = None
            domains.append(Domain(offset + place.start, offset + place.end, language, known))
    return domains


def _written(checked: Checked) -> Iterator[tuple[int, tree.Node, tree.Node | None]]:
    for index in () if checked.names.is_program else checked.of_kind("def", "query"):
        if checked.sources.is_imported(index):
            break
        root = checked.document.declarations[index].tree
        for node in tree.walk(root) if isinstance(root, tree.Node) else ():
            if isinstance(node, tree.Reach):
                yield index, node.origin, node.origin
            elif isinstance(node, tree.Quantifier) and node.universal:
                yield index, node.domain or node.variables[0], node.domain
