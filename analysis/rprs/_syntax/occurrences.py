"""Every name in a declaration, with its name space. Broken declarations give what they can."""

from collections.abc import Iterator, Mapping
from itertools import accumulate
from typing import NamedTuple

from rprs._syntax import code, tree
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
    "const": "value",
    "type": "value",
    "var": "value",
    "proc": "value",
}


class Occurrence(NamedTuple):
    space: str
    """`word` (symbols and sets), `predicate`, `counter`, `label`, `query`, `value` (constants,
    types, members, globals and procedures), `variable`, `local` or `state`.

    A declaration alone cannot tell all: `Names.space_of` corrects a `word` or a `label`.
    """
    name: str
    start: int
    end: int
    declares: bool = False
    binder: int | None = None
    """Where a variable or a local is bound."""


def occurrences(declaration: Declaration) -> list[Occurrence]:
    if declaration.names is None:
        declaration.names = _find(declaration)
    return declaration.names


def _find(declaration: Declaration) -> list[Occurrence]:
    if isinstance(root := declaration.tree or declaration.salvaged, tree.Node):
        allow_nesting()
        found = _in_tree(root, SPACE_OF.get(declaration.keyword, "word"))
        return sorted(found, key=lambda occurrence: occurrence.start)
    tokens = significant(declaration.text)
    if tokens and declaration.keyword == "rule":
        return list(_in_rule(tokens if _lacks_keyword(declaration) else tokens[1:]))
    if declaration.keyword not in SPACE_OF:
        return []
    declared = tokens[1:2]
    if declaration.keyword in ("symbols", "counters"):
        depths = accumulate((token.kind == "[") - (token.kind == "]") for token in tokens)
        declared = [token for token, depth in zip(tokens, depths, strict=True) if depth <= 0][1:]
    elif _lacks_keyword(declaration):
        declared = tokens[:1]
    elif declaration.keyword == "type" and "|" in [token.kind for token in tokens]:
        declared = tokens[1:]
    space = SPACE_OF[declaration.keyword]
    return [_at(space, token, declares=True) for token in declared if token.is_name]


def _lacks_keyword(declaration: Declaration) -> bool:
    fault = declaration.fault
    return fault is not None and any(fix.text in ("rule ", "const ") for fix in fault.fixes)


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
            for name in root.names:
                if isinstance(name, tree.Indexed):
                    yield from (use for index in name.indices for use in _in_code(index, {}))
                yield _at(space, name.name if isinstance(name, tree.Indexed) else name, True)
        case tree.RuleFamily():
            yield from _in_family(root)
        case tree.Setting():
            yield _at(space, root.name, declares=space == "value")
            yield from _in_code(root.value, {})
        case tree.TypeDeclaration():
            yield from (_at(space, name, declares=True) for name in (root.name, *root.members))
            yield from _in_code(root.type, {})
        case tree.GlobalDeclaration():
            yield _at(space, root.name, declares=True)
            yield from _in_code(root.type, {}) + _in_code(root.value, {})
        case code.Procedure():
            scope: dict[str, int] = {}
            yield _at(space, root.name, declares=True)
            for part in (root.result, *root.parameters, root.body):
                yield from _in_code(part, scope)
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
            yield from _in_code(root.expect, {})
            for clause in root.clauses:
                space = "label" if clause.word == "against" else "counter"
                yield from (_at(space, name) for name in clause.names)
                yield from (use for limit in clause.limits for use in _in_code(limit, {}))


def _binders(names: tuple[tree.Name, ...]) -> list[Occurrence]:
    return [_at("variable", name, declares=True)._replace(binder=name.start) for name in names]


def _in_regex(
    node: tree.Node | None, space: str, scope: dict[str, int] | None = None
) -> list[Occurrence]:
    scope = scope or {}
    match node:
        case None:
            return []
        case tree.Name():
            return [_at(space, node)]
        case tree.Indexed():
            indices = [use for index in node.indices for use in _in_code(index, scope)]
            return [_at(space, node.name), *indices]
        case tree.EntryPoint() | tree.Condition():
            return _in_code(node, scope)
        case tree.Repeat():
            counts = {count for count in (node.least, node.most) if isinstance(count, tree.Node)}
            found = [use for count in counts for use in _in_code(count, scope)]
            return _in_regex(node.body, space, scope) + found
    return [use for child in node.children() for use in _in_regex(child, space, scope)]


def _in_family(family: tree.RuleFamily) -> list[Occurrence]:
    scope: dict[str, int] = {}
    found = [_at("label", family.label, declares=True)] if family.label else []
    for part in (*family.parameters, family.guard, *family.ops):
        found += _in_code(part, scope)
    return found + [use for s in family.left + family.right for use in _in_regex(s, "word", scope)]


def _bind(name: tree.Name, scope: dict[str, int]) -> Occurrence:
    scope[name.text] = name.start
    return _at("local", name, declares=True)._replace(binder=name.start)


def _in_code(node: tree.Node | None, scope: dict[str, int]) -> list[Occurrence]:
    """The names in an expression or a statement. A local that it declares joins the scope."""
    found = []
    parts: tuple[tree.Node | None, ...] = ()
    match node:
        case None:
            pass
        case tree.Name() if node.text in scope:
            found = [_at("local", node)._replace(binder=scope[node.text])]
        case tree.Name():
            found = [_at("value", node)]
        case tree.Typed():
            found = [*_in_code(node.type, scope), _bind(node.name, scope)]
        case code.Local():
            parts = node.value, node.variable
        case code.ForLoop():
            found, scope = _in_code(node.low, scope) + _in_code(node.high, scope), dict(scope)
            found, parts = [*found, _bind(node.variable, scope)], (node.body,)
        case code.Block():
            scope, parts = dict(scope), node.statements
        case code.Labelled():
            found, parts = [_at("label", node.label, declares=True)], (node.body,)
        case code.AtLabel():
            found = [_at("label", node.label)]
        case code.Counting() | tree.Operation():
            found, parts = [_at("counter", node.counter)], (node.amount,)
        case tree.Limit():
            found, parts = [_at("counter", node.counter)], (node.bound,)
        case _:
            parts = tuple(node.children())
    for part in parts:
        found += _in_code(part, scope)
    return found


def _in_entries(relation: tree.RelationDeclaration) -> Iterator[Occurrence]:
    seen: set[str] = set()
    for entry in relation.entries:
        states = entry.states if isinstance(entry, tree.Marking) else (entry.source, entry.target)
        for state in states:
            yield _at("state", state, declares=state.text not in seen)
            seen.add(state.text)
        if isinstance(entry, tree.Edge):
            yield from _in_regex(entry.letter, "word")
            yield from (use for operation in entry.ops for use in _in_code(operation, {}))


def _in_formula(node: tree.Node, scope: Mapping[str, int]) -> list[Occurrence]:
    found = []
    parts: tuple[tree.Node, ...] = ()
    match node:
        case tree.Name():
            found = [_at("variable", node)._replace(binder=scope.get(node.text))]
        case tree.Constant() | tree.Deepest():
            found = _in_regex(node, "word")
        case tree.Bounds():
            found = [_at("predicate", node.bounding), _at("predicate", node.bounded)]
        case tree.Within():
            found, parts = _in_code(node.bound, {}), (node.body,)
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
        case tree.Reach() | tree.Worst():
            found = _in_regex(node.goal, "word") + _in_regex(node.origin, "word")
            found += _in_regex(node.via, "label")
        case _:
            parts = tuple(node.children())
    for part in parts:
        found += _in_formula(part, scope)
    return found
