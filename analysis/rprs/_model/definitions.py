"""Gives constants, types, globals and the headers of procedures their meanings."""

from collections.abc import Mapping

from rprs._model import kinds
from rprs._model.expressions import Value, constant, shown, values_text
from rprs._model.kinds import Type
from rprs._model.programs import Global, Variable
from rprs._model.typer import Definitions, Signature, Typed, Typer
from rprs._syntax import code, limits, tree
from rprs._syntax.declarations import Declaration, parse_whole
from rprs._syntax.faults import Fault
from rprs._syntax.tokens import spell

Replacements = Mapping[str, object]
"""New values for constants: numbers, truth values, lists, or the text of an expression."""


def replacement(name: str, value: object) -> Declaration:
    """The declaration that stands in for a constant's own."""

    def text(part: object) -> str:
        if isinstance(part, list | tuple):
            return f"[{', '.join(map(text, part))}]"
        if not isinstance(part, int | str):
            raise TypeError(f"the constant `{name}` cannot be a {type(part).__name__}")
        return shown(part)

    return parse_whole(f"const {spell(name)} = {text(value)}")


def _is_too_large(value: Value) -> bool:
    pending, count = [value], 0
    while pending and count <= limits.LIST_ITEMS:
        if isinstance(part := pending.pop(), tuple):
            count += len(part)
            pending += part
    return count > limits.LIST_ITEMS


def constant_of(typer: Typer, node: tree.Setting) -> Typed | None:
    value, kind = typer.constant(node.value)
    if kind and (_is_too_large(value) or kinds.depth(kind) > limits.NESTING):
        message = f"a list may hold {limits.LIST_ITEMS:,} items, nested {limits.NESTING} deep"
        typer.refuse("limit", message, node.name)
    return Typed(constant(value), kind) if typer.is_sound else None


def replaced_constant(typer: Typer, node: tree.Setting, new: Declaration) -> Typed | None:
    """A replacement has no place in the text, so its faults go on the constant's name."""
    found = constant_of(typer, new.tree) if isinstance(new.tree, tree.Setting) else None
    written = new.text.removeprefix("const ")[:80]
    faults, typer.faults = [*filter(None, [new.fault]), *typer.faults], []
    for fault in faults:
        message = f"`{written}` cannot replace this constant: {fault.message}"
        typer.report(Fault(fault.code, message, node.name.start, node.name.end))
    return found


def define_type(definitions: Definitions, typer: Typer, node: tree.TypeDeclaration) -> None:
    members = tuple(member.text for member in node.members)
    found = typer.type(node.type) if node.type else Type(kinds.enumeration(node.name.text), members)
    doubtful = definitions.names.doubtful
    if found and not any(("value", name) in doubtful for name in (node.name.text, *members)):
        definitions.types[node.name.text] = found
        definitions.constants |= {name: Typed(constant(name), found.kind) for name in members}


def global_of(typer: Typer, node: tree.GlobalDeclaration) -> tuple[Type, Global] | None:
    own, name, initial = typer.inhabited(node.type), node.name.text, None
    if not (isinstance(node.value, tree.Keyword) and node.value.word == "any"):
        initial = typer.value(node.value, own and own.kind, f"the first value of `{name}`")
        if own and initial is not None and initial not in own.values:
            message = f"{shown(initial)} is outside the type of `{name}`, {values_text(own.values)}"
            typer.refuse("bad-constant", message, node.value)
    return (own, Global(Variable(name, own.values), initial)) if own and typer.is_sound else None


def signature_of(typer: Typer, node: code.Procedure) -> Signature | None:
    parameters = [(each.name.text, typer.inhabited(each.type)) for each in node.parameters]
    result = typer.inhabited(node.result) if node.result else None
    known = tuple((name, own) for name, own in parameters if own)
    return Signature(known, result) if typer.is_sound else None
