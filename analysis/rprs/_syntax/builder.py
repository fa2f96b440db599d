"""Builds a tree as lark reduces. Each method is named after a rule of the grammar."""

from typing import Any

from lark import Token, Transformer

from rprs._syntax import limits, tree
from rprs._syntax.faults import Fault, FaultError
from rprs._syntax.values import Expectation, Op, Rule

Parts = list[Any]


def _span(parts: Parts) -> tuple[int, int]:
    placed = [part for part in parts if isinstance(part, Token | tree.Node)]
    first, last = placed[0], placed[-1]
    start = first.start_pos if isinstance(first, Token) else first.start
    end = last.end_pos if isinstance(last, Token) else last.end
    return start or 0, end or 0


def _nodes(parts: Parts) -> tuple[Any, ...]:
    return tuple(part for part in parts if isinstance(part, tree.Node))


def _sign(parts: Parts) -> str:
    return next((str(part) for part in parts if isinstance(part, Token)), " ")


def _refusal(code: str, message: str, parts: Parts) -> FaultError:
    return FaultError(Fault(code, message, *_span(parts)))


def _number(token: Token) -> int:
    if len(token) > limits.DIGITS:
        raise _refusal("limit", f"a number may have at most {limits.DIGITS} digits", [token])
    return int(token)


class Builder(Transformer[Token, tree.Tree]):
    def name(self, parts: Parts) -> tree.Name:
        token = parts[0]
        return tree.Name(token.start_pos, token.end_pos, str(token))

    def keyword(self, parts: Parts) -> tree.Keyword:
        return tree.Keyword(*_span(parts), str(parts[0]))

    def names(self, parts: Parts) -> tuple[tree.Node, ...]:
        return _nodes(parts)

    variables = word = ops = entries = names

    def symbols(self, parts: Parts) -> tree.NameList:
        return tree.NameList(*_span([parts[0], parts[1][-1]]), parts[1])

    counters = symbols

    def op(self, parts: Parts) -> tree.Operation:
        kind, counter, *rest = parts
        amount = _number(rest[0]) if rest and rest[0] is not None else 1
        return tree.Operation(*_span(parts), Op(str(kind), counter.text, amount), counter)

    def rule(self, parts: Parts) -> Rule:
        _, label, _, left, _, right, ops = parts
        for operation in ops or ():
            if operation.op.kind == "check":
                message = "a rule cannot `check`: every value of a counter counts, so remove it"
                raise _refusal("misplaced-check", message, [operation])
        return Rule(
            label and label.text,
            tuple(name.text for name in left),
            () if isinstance(right, Token) else tuple(name.text for name in right),
            tuple(operation.op for operation in ops or ()),
        )

    def set(self, parts: Parts) -> tree.SetDeclaration:
        return tree.SetDeclaration(*_span(parts), parts[1], parts[3])

    def universe(self, parts: Parts) -> tree.UniverseDeclaration:
        return tree.UniverseDeclaration(*_span(parts), parts[1])

    def relation(self, parts: Parts) -> tree.RelationDeclaration:
        _, name, _, parameters, _, left, kind, _, entries, _ = parts
        return tree.RelationDeclaration(
            *_span(parts), name, parameters, left is not None, str(kind or "plain"), entries
        )

    def marking(self, parts: Parts) -> tree.Marking:
        states = parts[1] or ()
        return tree.Marking(*_span([parts[0], *states]), parts[0] == "initial", states)

    def letter(self, parts: Parts) -> tree.Letter:
        return tree.Letter(*_span(parts), _nodes(parts))

    def edge(self, parts: Parts) -> tree.Edge:
        source, _, target, _, letter, ops = parts
        return tree.Edge(source.start, letter.end, source, target, letter, ops or ())

    def definition(self, parts: Parts) -> tree.DefDeclaration:
        return tree.DefDeclaration(*_span(parts), parts[1], parts[3] or (), parts[6])

    def query(self, parts: Parts) -> tree.QueryDeclaration:
        return tree.QueryDeclaration(*_span(parts), parts[1], parts[3], parts[4])

    def worst(self, parts: Parts) -> tree.Worst:
        return tree.Worst(*_span(parts), parts[2])

    def expectation(self, parts: Parts) -> tree.Expect:
        number = _number(parts[2]) if len(parts) == 3 else None
        return tree.Expect(*_span(parts), Expectation(str(parts[1]), number))

    def regex_operation(self, parts: Parts) -> tree.RegexOperation:
        return tree.RegexOperation(*_span(parts), _sign(parts), _nodes(parts))

    def repeat(self, parts: Parts) -> tree.Repeat:
        body, sign, *rest = parts
        if sign != "{":
            return tree.Repeat(*_span(parts), body, int(sign == "+"), 1 if sign == "?" else None)
        counts = [_number(part) for part in rest if part.type == "NUMBER"]
        if max(counts) > limits.REPETITION:
            message = f"a repetition may count to at most {limits.REPETITION:,}"
            raise _refusal("limit", message, parts[1:])
        if counts[0] > counts[-1]:
            message = f"the smaller count comes first: write {{{counts[-1]},{counts[0]}}}"
            raise _refusal("bad-repetition", message, parts[1:])
        return tree.Repeat(*_span(parts), body, counts[0], None if rest[-2] == "," else counts[-1])

    def connective(self, parts: Parts) -> tree.Connective:
        return tree.Connective(*_span(parts), _sign(parts), _nodes(parts))

    def within(self, parts: Parts) -> tree.Within:
        return tree.Within(*_span(parts), parts[0], _number(parts[2]))

    def quantifier(self, parts: Parts) -> tree.Quantifier:
        word, variables, _, domain, _, body = parts
        return tree.Quantifier(*_span(parts), word == "forall", variables, domain, body)

    def call(self, parts: Parts) -> tree.Call:
        return tree.Call(*_span(parts), parts[0], _nodes(parts[1:]))

    def membership(self, parts: Parts) -> tree.Membership:
        return tree.Membership(*_span(parts), parts[0], parts[2])

    def comparison(self, parts: Parts) -> tree.Comparison:
        return tree.Comparison(*_span(parts), parts[0], parts[2], parts[1] == "=")

    def step(self, parts: Parts) -> tree.Step:
        return tree.Step(*_span(parts), parts[0], parts[2], parts[1] == "->*", parts[4])

    def reach(self, parts: Parts) -> tree.Reach:
        return tree.Reach(*_span(parts), parts[1], parts[3], parts[5])

    def constant(self, parts: Parts) -> tree.Constant:
        return tree.Constant(*_span(parts), _nodes(parts))
