"""Builds a tree as lark reduces. Each method is named after a rule of the grammar."""

from lark import Token

from rprs._syntax import code, limits, tree
from rprs._syntax.code_builder import CodeBuilder, Parts, nodes_of, refusal, sign_of, span_of
from rprs._syntax.values import Op, Rule


def _plain(count: tree.Node) -> int | tree.Node:
    return count.value if isinstance(count, code.Number) else count


class Builder(CodeBuilder):
    variables = word = ops = entries = symbol_list = CodeBuilder.names

    def symbols(self, parts: Parts) -> tree.NameList:
        return tree.NameList(*span_of([parts[0], parts[1][-1]]), parts[1])

    counters = symbols

    def indexed(self, parts: Parts) -> tree.Indexed:
        return tree.Indexed(*span_of(parts), parts[0], nodes_of(parts[1:]))

    def op(self, parts: Parts) -> tree.Operation:
        kind, counter, *rest = parts
        amount = _plain(rest[0]) if rest and rest[0] is not None else 1
        if isinstance(amount, int):
            op = Op(str(kind), counter.text, amount)
            return tree.Operation(*span_of(parts), op, counter, None)
        return tree.Operation(*span_of(parts), Op(str(kind), counter.text), counter, amount)

    def head(self, parts: Parts) -> Parts:
        """The label, the parameters and the guard."""
        return [parts[0], (), None] if len(parts) == 2 else [parts[0], parts[2] or (), parts[-2]]

    def rule(self, parts: Parts) -> Rule | tree.RuleFamily:
        label, parameters, guard = parts[1] if len(parts) == 6 else (None, (), None)
        left, _, written, ops = parts[-4:]
        right, ops = () if isinstance(written, Token) else written, ops or ()
        for operation in ops:
            if operation.op.kind == "check":
                message = "a rule cannot `check`: every value of a counter counts, so remove it"
                raise refusal("misplaced-check", message, [operation])
        is_plain = all(isinstance(symbol, tree.Name) for symbol in left + right)
        if parameters or guard or not is_plain or any(operation.amount for operation in ops):
            span = span_of([parts[0], *(right or [written]), *ops])
            return tree.RuleFamily(*span, label, parameters, guard, left, right, ops)
        return Rule(
            label and label.text,
            tuple(name.text for name in left),
            tuple(name.text for name in right),
            tuple(operation.op for operation in ops),
        )

    def inclusion(self, parts: Parts) -> tree.Import:
        return tree.Import(*span_of(parts), tree.Name(*span_of(parts[1:]), parts[1][1:-1]))

    def setting(self, parts: Parts) -> tree.Setting:
        return tree.Setting(*span_of(parts), parts[1], parts[3])

    def type_declaration(self, parts: Parts) -> tree.TypeDeclaration:
        if isinstance(parts[3], tuple):
            return tree.TypeDeclaration(*span_of([parts[0], *parts[3]]), parts[1], None, parts[3])
        return tree.TypeDeclaration(*span_of(parts), parts[1], parts[3], ())

    def global_declaration(self, parts: Parts) -> tree.GlobalDeclaration:
        return tree.GlobalDeclaration(*span_of(parts), parts[1].name, parts[1].type, parts[3])

    def set(self, parts: Parts) -> tree.SetDeclaration:
        return tree.SetDeclaration(*span_of(parts), parts[1], parts[3])

    def universe(self, parts: Parts) -> tree.UniverseDeclaration:
        return tree.UniverseDeclaration(*span_of(parts), parts[1])

    def relation(self, parts: Parts) -> tree.RelationDeclaration:
        _, name, _, parameters, _, left, kind, _, entries, _ = parts
        return tree.RelationDeclaration(
            *span_of(parts), name, parameters, left is not None, str(kind or "plain"), entries
        )

    def marking(self, parts: Parts) -> tree.Marking:
        states = parts[1] or ()
        return tree.Marking(*span_of([parts[0], *states]), parts[0] == "initial", states)

    def letter(self, parts: Parts) -> tree.Letter:
        return tree.Letter(*span_of(parts), nodes_of(parts))

    def edge(self, parts: Parts) -> tree.Edge:
        source, _, target, _, letter, ops = parts
        return tree.Edge(source.start, letter.end, source, target, letter, ops or ())

    def definition(self, parts: Parts) -> tree.DefDeclaration:
        return tree.DefDeclaration(*span_of(parts), parts[1], parts[3] or (), parts[6])

    def query(self, parts: Parts) -> tree.QueryDeclaration:
        clauses = tuple(parts[2:-3])
        return tree.QueryDeclaration(*span_of(parts), parts[1], clauses, parts[-2], parts[-1])

    def clause(self, parts: Parts) -> tree.Clause:
        if parts[0] == "given":
            return tree.Clause(*span_of(parts), "given", (), nodes_of(parts))
        return tree.Clause(*span_of([parts[0], *parts[1]]), str(parts[0]), parts[1], ())

    def limit(self, parts: Parts) -> tree.Limit:
        return tree.Limit(*span_of(parts), parts[0], parts[2])

    def worst(self, parts: Parts) -> tree.Worst:
        return tree.Worst(*span_of(parts), parts[1], parts[3], parts[5])

    def deepest(self, parts: Parts) -> tree.Deepest:
        return tree.Deepest(*span_of(parts), parts[2])

    def bounds(self, parts: Parts) -> tree.Bounds:
        return tree.Bounds(*span_of(parts), parts[0], parts[2])

    def expectation(self, parts: Parts) -> tree.Expect:
        return tree.Expect(*span_of(parts), str(parts[1]), parts[2] if parts[2:] else None)

    def entry_point(self, parts: Parts) -> tree.EntryPoint:
        return tree.EntryPoint(*span_of(parts), parts[0])

    def condition(self, parts: Parts) -> tree.Condition:
        return tree.Condition(*span_of(parts), parts[1])

    def regex_operation(self, parts: Parts) -> tree.RegexOperation:
        return tree.RegexOperation(*span_of(parts), sign_of(parts), nodes_of(parts))

    def repeat(self, parts: Parts) -> tree.Repeat:
        body, sign, *rest = parts
        if sign != "{":
            return tree.Repeat(*span_of(parts), body, int(sign == "+"), 1 if sign == "?" else None)
        counts = [_plain(count) for count in nodes_of(rest)]
        if wrong := limits.bad_repetition([count for count in counts if isinstance(count, int)]):
            raise refusal(*wrong, parts[1:])
        is_open = isinstance(rest[-2], Token)
        return tree.Repeat(*span_of(parts), body, counts[0], None if is_open else counts[-1])

    def connective(self, parts: Parts) -> tree.Connective:
        return tree.Connective(*span_of(parts), sign_of(parts), nodes_of(parts))

    def within(self, parts: Parts) -> tree.Within:
        return tree.Within(*span_of(parts), parts[0], parts[2])

    def quantifier(self, parts: Parts) -> tree.Quantifier:
        word, variables, _, domain, _, body = parts
        return tree.Quantifier(*span_of(parts), word == "forall", variables, domain, body)

    def call(self, parts: Parts) -> tree.Call:
        return tree.Call(*span_of(parts), parts[0], nodes_of(parts[1:]))

    def membership(self, parts: Parts) -> tree.Membership:
        return tree.Membership(*span_of(parts), parts[0], parts[2])

    def comparison(self, parts: Parts) -> tree.Comparison:
        return tree.Comparison(*span_of(parts), parts[0], parts[2], parts[1] == "=")

    def step(self, parts: Parts) -> tree.Step:
        return tree.Step(*span_of(parts), parts[0], parts[2], parts[1] == "->*", parts[4])

    def reach(self, parts: Parts) -> tree.Reach:
        return tree.Reach(*span_of(parts), parts[1], parts[3], parts[5])

    def constant(self, parts: Parts) -> tree.Constant:
        return tree.Constant(*span_of(parts), nodes_of(parts))
