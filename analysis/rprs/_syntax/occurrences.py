"""Every name in a declaration, with its name space. Broken declarations give what they can."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from rprs._syntax import tree
from rprs._syntax.document import Declaration
from rprs._syntax.limits import allow_nesting
from rprs._syntax.tokens import Token, significant

SPACE_OF = {
    "symbols": "word",
    "set": "word",
    "counters": "counter",
    "relation": "predicate",
    "def": "predicate",
    "query": "query",
}


class Occurrence(NamedTuple):
    space: str
    """`word` (symbols and sets), `predicate`, `counter`, `label`, `query`, `variable`, `state`."""
    name: str
    start: int
    end: int
    declares: bool = False
    binder: int | None = None
    """Where a variable is bound."""


def occurrences(declaration: Declaration) -> list[Occurrence]:
    if declaration.names is None:
        declaration.names = _find(declaration)
    return declaration.names


def _find(declaration: Declaration) -> list[Occurrence]:
    if isinstance(declaration.tree, tree.Node):
        allow_nesting()
        found = _in_tree(declaration.tree, SPACE_OF.get(declaration.keyword, "word"))
        return sorted(found, key=lambda occurrence: occurrence.start)
    tokens = significant(declaration.text)
    if tokens and declaration.keyword == "rule":
        return list(_in_rule(tokens if _lacks_keyword(declaration) else tokens[1:]))
    if declaration.keyword not in SPACE_OF:
        return []
    declared = tokens[1:] if declaration.keyword in ("symbols", "counters") else tokens[1:2]
    space = SPACE_OF[declaration.keyword]
    return [_at(space, token, declares=True) for token in declared if token.is_name]


def _lacks_keyword(declaration: Declaration) -> bool:
    fault = declaration.fault
    return fault is not None and any(fix.text == "rule " for fix in fault.fixes)


def _at(space: str, name: Token | tree.Name, declares: bool = False) -> Occurrence:
    return Occurrence(space, name.text, name.start, name.end, declares)


def _in_rule(tokens: list[Token]) -> Iterator[Occurrence]:
    in_ops = False
    for index, token in enumerate(tokens):
        in_ops = in_ops or token.kind == "["
        if not token.is_name:
            continue
        if in_ops:
            if index >= 2 and tokens[index - 2].kind in ("[", ","):
                yield _at("counter", token)
        elif index == 0 and len(tokens) > 1 and tokens[1].kind == ":":
            yield _at("label", token, declares=True)
        else:
            yield _at("word", token)


def _in_tree(root: tree.Node, space: str) -> Iterator[Occurrence]:
    match root:
        case tree.NameList():
            yield from (_at(space, name, declares=True) for name in root.names)
        case tree.UniverseDeclaration():
            yield from _in_regex(root.language, "word")
        case tree.SetDeclaration():
            yield _at(space, root.name, declares=True)
            yield from _in_regex(root.language, "word")
        case tree.RelationDeclaration():
            yield _at(space, root.name, declares=True)
            yield from _binders(root.parameters)
            yield from _in_entries(root)
        case tree.DefDeclaration():
            yield _at(space, root.name, declares=True)
            yield from _binders(root.parameters)
            yield from _in_formula(root.body, {name.text: name.start for name in root.parameters})
        case tree.QueryDeclaration():
            yield _at(space, root.name, declares=True)
            yield from _in_formula(root.body, {})


def _binders(names: tuple[tree.Name, ...]) -> list[Occurrence]:
    return [_at("variable", name, declares=True)._replace(binder=name.start) for name in names]


def _in_regex(regex: tree.Node | None, space: str) -> list[Occurrence]:
    nodes = tree.walk(regex) if regex else ()
    return [_at(space, node) for node in nodes if isinstance(node, tree.Name)]


def _in_entries(relation: tree.RelationDeclaration) -> Iterator[Occurrence]:
    seen: set[str] = set()
    for entry in relation.entries:
        states = entry.states if isinstance(entry, tree.Marking) else (entry.source, entry.target)
        for state in states:
            yield _at("state", state, declares=state.text not in seen)
            seen.add(state.text)
        if isinstance(entry, tree.Edge):
            yield from _in_regex(entry.letter, "word")
            yield from (_at("counter", operation.counter) for operation in entry.ops)


def _in_formula(node: tree.Node, scope: Mapping[str, int]) -> list[Occurrence]:
    found = []
    parts: tuple[tree.Node, ...] = ()
    match node:
        case tree.Name():
            found = [_at("variable", node)._replace(binder=scope.get(node.text))]
        case tree.Constant() | tree.Worst():
            found = _in_regex(node, "word")
        case tree.Quantifier():
            found = _binders(node.variables) + _in_regex(node.domain, "word")
            scope = {**scope, **{name.text: name.start for name in node.variables}}
            parts = (node.body,)
        case tree.Call():
            found, parts = [_at("predicate", node.name)], node.arguments
        case tree.Membership():
            found, parts = _in_regex(node.language, "word"), (node.term,)
        case tree.Step():
            found, parts = _in_regex(node.via, "label"), (node.source, node.target)
        case tree.Reach():
            found = _in_regex(node.goal, "word") + _in_regex(node.origin, "word")
            found += _in_regex(node.via, "label")
        case _:
            parts = tuple(node.children())
    for part in parts:
        found += _in_formula(part, scope)
    return found
