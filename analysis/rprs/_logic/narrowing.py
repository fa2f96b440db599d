"""Drops symbols that behave alike.

A symbol that neither a rule nor the question names is never rewritten, and is only ever compared
with the symbols in its own column. A formula cannot tell more of those apart than it has variables.
"""

from rprs._model import terms
from rprs._model.content import bottom_up

# With fewer to drop, sharing one alphabet with the other queries is worth more.
FEWEST_DROPPED = 32


def needed_symbols(
    system: terms.System, in_rules: frozenset[str], question: terms.Question
) -> tuple[str, ...] | None:
    """A smaller alphabet on which the question has the same value, if one is worth having."""
    if len(system.symbols) - len(in_rules) < FEWEST_DROPPED:
        return None
    named = set(in_rules)
    variables = 1 + len(question.parameters) + isinstance(question.body, terms.Reach)
    for node in bottom_up(question):
        arguments: tuple[terms.Term, ...] = ()
        match node:
            case terms.Letter(name=str() as name):
                named.add(name)
            case terms.Letters():
                named.update(node.names)
            case terms.Deepest():
                return None
            case terms.Relation():
                named.update(c for edge in node.edges for c in edge.cells if isinstance(c, str))
            case terms.Quantified():
                variables += len(node.variables)
            case terms.Member():
                arguments = (node.term,)
            case terms.Equal():
                arguments = node.left, node.right
            case terms.Step():
                arguments = node.source, node.target
            case terms.Apply() | terms.Call():
                arguments = node.arguments
        named.update(*[term for term in arguments if isinstance(term, tuple)])
    dropped = set([symbol for symbol in system.symbols if symbol not in named][variables:])
    if len(dropped) < FEWEST_DROPPED:
        return None
    return tuple(symbol for symbol in system.symbols if symbol not in dropped)
