"""Declares names that are used and unknown. A type or a value that the text does not tell is a
first guess, which the user edits.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rprs._editing.source import Source
from rprs._syntax import code, tree
from rprs._syntax.faults import Fault, Fix
from rprs._syntax.tokens import FOREIGN_TYPES, significant, spell

_ORDER = ("import", "const", "type", "symbols", "counters", "var", "proc")
_NOUNS = {"const": "constant", "var": "variable", "proc": "procedure"}
_SOME_RANGE = "0..255"


class Missing(NamedTuple):
    keyword: str
    name: str
    rest: str = ""
    """What follows the name in its declaration."""

    @property
    def title(self) -> str:
        noun = _NOUNS.get(self.keyword, self.keyword.removesuffix("s"))
        return f"Declare the {noun} `{self.name}`"


def _around(source: Source, offset: int) -> list[tree.Node]:
    """The nodes that hold an offset, innermost first."""
    _, declaration, base = source.declaration_at(offset)
    nodes = tree.walk(declaration.tree) if isinstance(declaration.tree, tree.Node) else ()
    return [node for node in nodes if node.start <= offset - base < node.end][::-1]


def _type_of(source: Source, value: tree.Node) -> tuple[str, str]:
    """A type that suits an expression, and a first value."""
    match value:
        case tree.Keyword(word="true" | "false") | code.Prefixed(sign="not"):
            return "bool", "false"
        case code.Chain() if value.signs[0] not in "+-*/%":
            return "bool", "false"
        case tree.Name() if member := source.checked.names.of_kind("value", "member").get(
            value.text
        ):
            node = source.declarations[member.declaration].tree
            if isinstance(node, tree.TypeDeclaration):
                return spell(node.name.text), spell(node.members[0].text)
    return _SOME_RANGE, "0"


def _type_wanted(source: Source, node: tree.Node, parent: tree.Node) -> tuple[str, str]:
    """For an operand or a target, as far as its place shows."""
    match parent:
        case code.Assignment() if parent.target is node:
            return _type_of(source, parent.value)
        case code.Chain(signs=("==" | "!=",)):
            return _type_of(source, parent.operands[parent.operands[0] is node])
        case code.Chain(signs=("and" | "or", *_)) | code.Prefixed(sign="not"):
            return "bool", "false"
        case code.Branch() | code.WhileLoop() | code.Case() | tree.Condition():
            return "bool", "false"
        case code.Simple(word="assume" | "assert"):
            return "bool", "false"
    return _SOME_RANGE, "0"


def _procedure(source: Source, name: str, nodes: list[tree.Node]) -> Missing:
    call, header, body = nodes[1], "()", "  skip"
    if isinstance(call, code.Invocation):
        taken = source.checked.names.spaces["value"]
        free = (p for number in range(1, 10_000) if (p := f"p{number}") not in taken and p != name)
        parameters = [f"{next(free)}: {_type_of(source, each)[0]}" for each in call.arguments]
        header = f"({', '.join(parameters)})"
        if not isinstance(nodes[2], code.CallStatement):
            result, value = _type_wanted(source, call, nodes[2])
            header, body = f"{header} -> {result}", f"  return {value}"
    return Missing("proc", name, source.lines.line_end.join([f"{header} {{", body, "}"]))


def missing_at(source: Source, fault: Fault) -> Iterator[Missing]:
    """The declarations that would mend a fault of the source itself, the likeliest first."""
    if fault.undeclared:
        yield Missing(*fault.undeclared)
        return
    names, tokens = source.checked.names, significant(source.text[fault.start : fault.end])
    if not fault.code.startswith("unknown-") or len(tokens) != 1:
        return
    name, nodes = tokens[0].text, _around(source, fault.start)
    is_taken = any(name in space for key, space in names.spaces.items() if key != "query")
    if is_taken or len(nodes) < 2:
        return
    if fault.code == "unknown-family" and isinstance(nodes[1], tree.Indexed):
        yield Missing("symbols", name, f"[{', '.join(['0..9'] * len(nodes[1].indices))}]")
    elif fault.code == "unknown-type" and name not in FOREIGN_TYPES:
        yield Missing("type", name, f" = {_SOME_RANGE}")
    elif fault.code == "unknown-procedure" and names.is_program:
        yield _procedure(source, name, nodes)
    elif fault.code == "unknown-name":
        own, first = _type_wanted(source, nodes[0], nodes[1])
        variable = Missing("var", name, f": {own} = {first}")
        constant = Missing("const", name, f" = {'1' if first == '0' else first}")
        can_vary = names.is_program and any(
            isinstance(node, code.Block | tree.Condition) for node in nodes
        )
        if isinstance(nodes[1], code.Assignment) and nodes[1].target is nodes[0]:
            yield variable
        elif not can_vary or any(isinstance(node, tree.Typed) for node in nodes):
            yield constant
        else:
            yield from (constant, variable) if name.isupper() else (variable, constant)


def all_missing(source: Source) -> list[Missing]:
    """One for each name. A name that is assigned anywhere is a variable."""
    found: dict[tuple[str, bool], list[Missing]] = {}
    for fault in source.checked.faults:
        ways = list(missing_at(source, fault)) if fault.end <= len(source.text) else []
        key = (ways[0].name, ways[0].keyword == "counters") if ways else None
        if key and (key not in found or len(ways) < len(found[key])):
            found[key] = ways
    return [ways[0] for ways in found.values()]


def _line_end_after(source: Source, index: int) -> int:
    line = source.line_at(source.parsed.extent(index)[1])
    return source.lines.starts[line] + len(source.lines.content(line))


def declarations_of(source: Source, missing: Iterable[Missing]) -> list[Fix]:
    """A name joins the last list of its kind, or stands below the declarations that it may need."""
    line_end, added, wanted = source.lines.line_end, dict[int, str](), list(missing)
    for rank, keyword in enumerate(_ORDER):
        texts = [spell(each.name) + each.rest for each in wanted if each.keyword == keyword]
        sound = [
            index for index in source.own(*_ORDER[: rank + 1]) if source.declarations[index].tree
        ]
        same = [index for index in sound if source.declarations[index].keyword == keyword]
        is_list, gap = keyword in ("symbols", "counters"), line_end * (keyword == "proc")
        lines = [
            f"{keyword} {text}" for text in ([" ".join(texts)] if is_list and texts else texts)
        ]
        if is_list and same and texts:
            at = source.parsed.extent(same[-1])[1]
            added[at] = f" {' '.join(texts)}{added.get(at, '')}"
        elif sound and lines:
            at = _line_end_after(source, (same or sound)[-1])
            added[at] = added.get(at, "") + "".join(line_end + gap + line for line in lines)
        elif lines:
            first = next(i for i, each in enumerate(source.declarations) if each.keyword)
            at = source.parsed.extent(first)[0]
            added[at] = added.get(at, "") + "".join(line + line_end for line in lines)
    return [Fix("", at, at, text) for at, text in added.items()]
