"""Checks the statements of a procedure."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from rprs._model.expressions import Expression, constant, variable
from rprs._model.kinds import NUMBER, TRUTH, Kind
from rprs._model.programs import Procedure, Statement, Variable
from rprs._model.typer import Definitions, Signature, Typer
from rprs._syntax import code, tree
from rprs._syntax.faults import Fault, Fix
from rprs._syntax.tokens import scan, significant, spell


class Site(NamedTuple):
    """Offsets in the procedure's declaration."""

    start: int
    head_end: int
    """Where the statement's first block opens, or where it ends if it has none."""
    end: int
    node: tree.Node
    """The statement without its label, the case, or the procedure."""


def _is_free(node: tree.Node) -> bool:
    return isinstance(node, tree.Keyword) and node.word in ("any", "*")


class ProcedureChecker(Typer):
    def __init__(self, definitions: Definitions, node: code.Procedure) -> None:
        super().__init__(definitions)
        self.reads_globals, self.callees = True, {}
        self.sites = [Site(node.start, node.body.start, node.end, node)]
        self._node = node
        self._signature: Signature | None = definitions.signatures.get(node.name.text)
        self._labels: list[str | None] = [None]
        self._loop_variables: set[str] = set()
        self._loops = 0

    def check(self) -> Procedure | None:
        """None if it has an error, or depends on one."""
        node, signature = self._node, self._signature
        types = dict(signature.parameters) if signature else {}
        for parameter in node.parameters:
            own = types.get(parameter.name.text)
            self.bind(parameter.name, own and own.kind)
        body = self._block(node.body)
        if signature is None or not self.is_sound:
            return None
        return Procedure(
            node.name.text,
            tuple(Variable(name, own.values) for name, own in signature.parameters),
            signature.result and signature.result.values,
            body or (Statement("skip", 0),),
            tuple(self._labels),
            tuple(self.callees or ()),
        )

    def _block(self, block: code.Block | code.Branch | None) -> tuple[Statement, ...]:
        outer = dict(self.scope)
        written = block.statements if isinstance(block, code.Block) else [block] if block else []
        statements = tuple([self._statement(statement) for statement in written])
        self.scope = outer
        return statements

    def _begin(self, whole: tree.Node, node: tree.Node, label: str | None) -> Statement:
        opening = [c.start for c in node.children() if isinstance(c, code.Block)]
        opening += [node.start + len("choose")] * isinstance(node, code.Choice)
        self.sites.append(Site(whole.start, min(opening, default=node.end), node.end, node))
        self._labels.append(label)
        return Statement("", len(self.sites) - 1, label)

    def _statement(self, whole: code.Statement) -> Statement:
        label, node = (
            (whole.label.text, whole.body) if isinstance(whole, code.Labelled) else (None, whole)
        )
        make = self._begin(whole, node, label)._replace
        match node:
            case code.Assignment():
                return make(word="assign", name=node.target.text, operands=self._assigned(node))
            case code.Local():
                own, name = self.inhabited(node.variable.type), node.variable.name
                value = self._unless_free(
                    node.value, own and own.kind, f"a value for `{name.text}`"
                )
                self.bind(name, own and own.kind)
                return make(
                    word="local", name=name.text, operands=value, values=own.values if own else ()
                )
            case code.CallStatement():
                return make(word="call", operands=(self.call(node.call, False).expression,))
            case code.Counting():
                self._counter(node)
                amount = (
                    self.of_kind(node.amount, NUMBER, "an increment")
                    if node.amount
                    else constant(1)
                )
                return make(word=node.word, name=node.counter.text, operands=(amount,))
            case code.Simple():
                return make(word=node.word, operands=self._operand_of(node))
            case code.Branch():
                test = self._unless_free(node.test, TRUTH, "a test")
                blocks = self._block(node.then), self._block(node.otherwise)
                return make(word="if", operands=test, blocks=blocks)
            case code.WhileLoop():
                test = self._unless_free(node.test, TRUTH, "a test")
                return make(word="while", operands=test, blocks=(self._loop(node.body),))
            case code.ForLoop():
                ends = tuple(
                    self._without_calls(e, NUMBER, "a range's end") for e in (node.low, node.high)
                )
                return make(
                    word="for",
                    name=node.variable.text,
                    operands=ends,
                    blocks=(self._counted(node),),
                )
            case code.Choice():
                return make(
                    word="choose", blocks=(tuple([self._case(case) for case in node.cases]),)
                )
        raise AssertionError(node)

    def _unless_free(self, node: tree.Node, kind: Kind | None, what: str) -> tuple[Expression, ...]:
        return () if _is_free(node) else (self.of_kind(node, kind, what),)

    def _without_calls(self, node: tree.Node, kind: Kind, what: str) -> Expression:
        callees, self.callees = self.callees, None
        expression = self.of_kind(node, kind, what)
        self.callees = callees
        return expression

    def _loop(self, body: code.Block) -> tuple[Statement, ...]:
        self._loops += 1
        statements = self._block(body)
        self._loops -= 1
        return statements

    def _counted(self, node: code.ForLoop) -> tuple[Statement, ...]:
        outer = dict(self.scope), set(self._loop_variables)
        self.bind(node.variable, NUMBER)
        self._loop_variables.add(node.variable.text)
        statements = self._loop(node.body)
        self.scope, self._loop_variables = outer
        return statements

    def _case(self, case: code.Case) -> Statement:
        make = self._begin(case, case, None)._replace
        test = (self._without_calls(case.test, TRUTH, "a condition"),) if case.test else ()
        return make(word="case", operands=test, blocks=(self._block(case.body),))

    def _assigned(self, node: code.Assignment) -> tuple[Expression, ...]:
        name, kind = node.target.text, self._target(node)
        if node.sign == "=":
            return self._unless_free(node.value, kind, f"a value for `{name}`")
        if kind not in (None, NUMBER):
            self.refuse(
                "type-mismatch", f"`{node.sign}` needs a variable that holds a number", node.target
            )
        change = self.of_kind(node.value, NUMBER, f"the operand of `{node.sign}`")
        return (Expression("arithmetic", (variable(name), change), (node.sign[0],)),)

    def _target(self, node: code.Assignment) -> Kind | None:
        target, name = node.target, node.target.text
        declared = self._names.spaces["value"].get(name)
        if name in self._loop_variables:
            message = (
                f"`{name}` counts a `for`, and cannot be assigned; use a `while` and a `local`"
            )
        elif name in self.scope or (declared and declared.keyword == "var"):
            return self.typed(target).kind
        elif declared:
            message = (
                f"`{name}` is {self._names.described(declared)}; only a variable can be assigned"
            )
        elif name in self._names.counters:
            message = f"`{name}` is a counter; write `inc {spell(name)} …` or `reset {spell(name)}`"
        else:
            return self.unknown(target).kind
        return self.refuse("not-assignable", message, target).kind

    def _counter(self, node: code.Counting) -> None:
        name = node.counter.text
        declared = self._names.spaces["value"].get(name)
        is_variable = name in self.scope or (declared and declared.keyword == "var")
        if is_variable and name not in self._names.counters:
            instead = f"{spell(name)} {'+= 1' if node.word == 'inc' else '= 0'}"
            self.refuse(
                "unknown-counter",
                f"`{name}` is a variable, not a counter; write `{instead}`",
                node.counter,
            )
        else:
            self.require("counter", node.counter, self._names.counters)
        self.is_sound &= ("counter", name) not in self._names.doubtful

    def _operand_of(self, node: code.Simple) -> tuple[Expression, ...]:
        if node.word in ("break", "continue") and not self._loops:
            self.refuse("misplaced", f"`{node.word}` stands only inside a `while` or a `for`", node)
        if node.word != "return":
            return (self.of_kind(node.value, TRUTH, "a condition"),) if node.value else ()
        name, result = self._node.name.text, self._signature and self._signature.result
        if node.value and self._node.result is None:
            message = (
                f"`{name}` has no result; give it one with `-> bool` or `-> 0..9` before its `{{`"
            )
            self.refuse("type-mismatch", message, node.value)
        if self._node.result and node.value is None:
            self.refuse("type-mismatch", f"`{name}` has a result, so `return` needs a value", node)
        what = f"the result of `{name}`"
        return (
            (self.of_kind(node.value, result.kind if result else None, what),) if node.value else ()
        )


def floor_divisions(text: str) -> Iterator[Fault]:
    """Python's `a // 2` reads as `a` and a comment, which would change a model in silence."""
    if "//" not in text:
        return
    tokens = scan(text)
    known = {token.text for token in tokens if token.kind == "name"}
    for before, token in pairwise(tokens):
        if token.text.startswith("//") and before.kind in ("name", "number", ")", "]"):
            rest = significant(token.text[2:])
            words = [each for each in rest if each.is_name]
            is_code = all(
                word.kind == "number" or word.text in known or word.text.isupper() for word in words
            )
            is_prose = re.search(r"\w\s+\w", token.text) or any(
                each.kind == "invalid" for each in rest
            )
            if words and is_code and not is_prose and rest[-1].kind not in (".", ":", "?"):
                message = "`//` starts a comment; to divide and round down, write `/`"
                fix = Fix("Change to `/`", token.start, token.start + 2, "/")
                yield Fault("floor-division", message, fix.start, fix.end, (fix,), "warning")
