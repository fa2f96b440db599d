"""Builds the trees of code as lark reduces. Each method is named after a rule of the grammar."""

from typing import Any

from lark import Token, Transformer

from rprs._syntax import code, limits, tree
from rprs._syntax.faults import Fault, FaultError

Parts = list[Any]


def span_of(parts: Parts) -> tuple[int, int]:
    placed = [part for part in parts if isinstance(part, Token | tree.Node)]
    first, last = placed[0], placed[-1]
    start = first.start_pos if isinstance(first, Token) else first.start
    end = last.end_pos if isinstance(last, Token) else last.end
    return start or 0, end or 0


def nodes_of(parts: Parts) -> tuple[Any, ...]:
    return tuple(part for part in parts if isinstance(part, tree.Node))


def sign_of(parts: Parts) -> str:
    return next((str(part) for part in parts if isinstance(part, Token)), " ")


def refusal(code: str, message: str, parts: Parts) -> FaultError:
    return FaultError(Fault(code, message, *span_of(parts)))


def number_of(token: Token) -> int:
    if len(token) > limits.DIGITS:
        raise refusal("limit", f"a number may have at most {limits.DIGITS} digits", [token])
    return int(token)


class CodeBuilder(Transformer[Token, tree.Tree]):
    def name(self, parts: Parts) -> tree.Name:
        token = parts[0]
        return tree.Name(token.start_pos, token.end_pos, str(token))

    identifier = name

    def keyword(self, parts: Parts) -> tree.Keyword:
        return tree.Keyword(*span_of(parts), str(parts[0]))

    def names(self, parts: Parts) -> tuple[tree.Node, ...]:
        return nodes_of(parts)

    members = parameters = names

    def number(self, parts: Parts) -> code.Number:
        return code.Number(parts[0].start_pos, parts[0].end_pos, number_of(parts[0]))

    def prefixed(self, parts: Parts) -> code.Prefixed:
        return code.Prefixed(*span_of(parts), str(parts[0]), parts[1])

    def chain(self, parts: Parts) -> code.Chain:
        signs = tuple(str(part) for part in parts if isinstance(part, Token))
        signs = ("not in",) if signs == ("not", "in") else signs
        return code.Chain(*span_of(parts), signs, nodes_of(parts))

    def list_of(self, parts: Parts) -> code.ListOf:
        return code.ListOf(*span_of(parts), nodes_of(parts))

    def element(self, parts: Parts) -> code.Element:
        return code.Element(*span_of(parts), parts[0], parts[2])

    def invocation(self, parts: Parts) -> code.Invocation:
        return code.Invocation(*span_of(parts), parts[0], nodes_of(parts[1:]))

    def at_label(self, parts: Parts) -> code.AtLabel:
        return code.AtLabel(*span_of(parts), parts[1])

    def interval(self, parts: Parts) -> code.Interval:
        return code.Interval(*span_of(parts), parts[0], parts[2])

    def typed(self, parts: Parts) -> tree.Typed:
        return tree.Typed(*span_of(parts), parts[0], parts[2])

    def block(self, parts: Parts) -> code.Block:
        return code.Block(*span_of(parts), nodes_of(parts))

    def labelled(self, parts: Parts) -> code.Labelled:
        return code.Labelled(*span_of(parts), parts[0], parts[2])

    def assignment(self, parts: Parts) -> code.Assignment:
        return code.Assignment(*span_of(parts), parts[0], str(parts[1]), parts[2])

    def local(self, parts: Parts) -> code.Local:
        return code.Local(*span_of(parts), parts[1], parts[3])

    def call_statement(self, parts: Parts) -> code.CallStatement:
        return code.CallStatement(*span_of(parts), parts[0])

    def simple(self, parts: Parts) -> code.Simple:
        return code.Simple(*span_of(parts), str(parts[0]), parts[1] if parts[1:] else None)

    def counting(self, parts: Parts) -> code.Counting:
        amount = parts[2] if parts[2:] else None
        return code.Counting(*span_of(parts), str(parts[0]), parts[1], amount)

    def branch(self, parts: Parts) -> code.Branch:
        return code.Branch(*span_of(parts), parts[1], parts[2], parts[-1])

    def while_loop(self, parts: Parts) -> code.WhileLoop:
        return code.WhileLoop(*span_of(parts), parts[1], parts[2])

    def for_loop(self, parts: Parts) -> code.ForLoop:
        return code.ForLoop(*span_of(parts), *nodes_of(parts))

    def case(self, parts: Parts) -> code.Case:
        return code.Case(*span_of(parts), parts[1], parts[2])

    def choice(self, parts: Parts) -> code.Choice:
        return code.Choice(*span_of(parts), nodes_of(parts))

    def procedure(self, parts: Parts) -> code.Procedure:
        return code.Procedure(*span_of(parts), parts[1], parts[3] or (), parts[-2], parts[-1])
