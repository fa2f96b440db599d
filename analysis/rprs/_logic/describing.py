"""A short sketch of a plan, to tell the user what the engine was building."""

from collections.abc import Callable, Mapping

from rprs._automata.words.diagrams import Word
from rprs._logic import plans
from rprs._logic.plans import Plan


def variable_names(plan: Plan) -> dict[int, str]:
    names: dict[int, str] = {}
    seen = set()
    pending = [plan]
    while pending:
        node = pending.pop()
        if node not in seen:
            seen.add(node)
            if isinstance(node, plans.Block):
                names.setdefault(node.track, node.name)
            pending += reversed(plans.children(node))
    return names


def describe(
    plan: Plan,
    names: Mapping[int, str],
    spell: Callable[[Word], str] = lambda _: "<…>",
    depth: int = 4,
) -> str:
    if isinstance(plan, plans.Atom):
        return _atom(
            plan, [names.get(t, "<…>") if isinstance(t, int) else spell(t) for t in plan.arguments]
        )
    if depth == 0:
        return "…"
    parts = [describe(part, names, spell, depth - 1) for part in plans.children(plan)[:4]]
    parts += ["…"] * (len(plans.children(plan)) > len(parts))
    match plan:
        case plans.Block() if plan.track in names:
            binding = names[plan.track] + " in …" * bool(plan.domain)
            return f"{'forall' if plan.universal else 'exists'} {binding}. {parts[0]}"
        case plans.Junction():
            return "(" + (" and " if plan.conjunctive else " or ").join(parts) + ")"
    return ("not " if isinstance(plan, plans.Not) else "") + parts[0]


def _atom(atom: plans.Atom, arguments: list[str]) -> str:
    match atom:
        case plans.Relates():
            text = f"{atom.relation.name}({', '.join(arguments)})"
        case plans.Reaches():
            text = f"… ->* {arguments[0]}" if atom.backward else f"{arguments[0]} ->* …"
        case plans.Steps():
            text = " ->* ".join(arguments) + " via …" * bool(atom.via)
        case plans.Same():
            return " = ".join(arguments)
        case _:
            return f"{arguments[0]} in …"
    if atom.level is None:
        return f"possible {text}"
    return text if atom.level == "cost" else f"{text} within {atom.level}"
