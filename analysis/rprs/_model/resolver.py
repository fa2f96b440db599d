"""Turns the trees of relations and formulas into checked terms."""

from collections.abc import Collection

from rprs._model import terms
from rprs._model.relations import check_relation
from rprs._model.sets import EXPAND, Meanings, Predicate, SetResolver
from rprs._model.typer import arity_message
from rprs._syntax import tree
from rprs._syntax.faults import Fault, Fix
from rprs._syntax.tokens import spell
from rprs._syntax.values import Op

_FALSE = terms.Junction(False, ())


class Resolver(SetResolver):
    def __init__(self, meanings: Meanings, text: str) -> None:
        super().__init__(meanings)
        self.is_sound &= not meanings.is_pending
        self.uses_rules = False
        self.alignments: set[str] = set()
        self.has_cost = False
        self._text = text

    def variables(self, names: tuple[tree.Name, ...]) -> tuple[str, ...]:
        seen = set()
        for name in names:
            if name.text in seen:
                message = f"the variable `{name.text}` is listed twice"
                self.report(Fault("duplicate-name", message, name.start, name.end))
            seen.add(name.text)
        return tuple(name.text for name in names)

    def relation(self, declaration: tree.RelationDeclaration) -> Predicate:
        parameters = self.variables(declaration.parameters)
        relation = check_relation(declaration, self.report, self._cells, self._op)
        alignments = ["left" if relation.left else "right"] if relation.arity > 1 else []
        body = terms.Apply(relation, parameters)
        return Predicate(parameters, body, relation.has_cost, frozenset(alignments), False)

    def definition(self, declaration: tree.DefDeclaration) -> Predicate:
        parameters = self.variables(declaration.parameters)
        body = self.formula(declaration.body, frozenset(parameters))
        alignments = frozenset(self.alignments)
        return Predicate(parameters, body, self.has_cost, alignments, self.uses_rules)

    def _cells(self, cell: tree.Node) -> tuple[terms.Cell, ...]:
        if isinstance(cell, tree.Keyword):
            return (cell.word == "any",)
        return self.members(cell) if isinstance(cell, tree.Indexed) else self.word(cell)

    def _op(self, operation: tree.Operation) -> Op:
        self.counter(operation.counter)
        if operation.amount is None:
            return operation.op
        return operation.op._replace(amount=self.natural(operation.amount, "an increment"))

    def formula(self, node: tree.Node, scope: frozenset[str]) -> terms.Formula:
        if self._names.is_program:
            message = f"on a program, a query is `worst`, `deepest` or `reach`; {EXPAND}"
            self.refuse("needs-rules", message, node)
            return _FALSE
        match node:
            case tree.Keyword():
                return terms.Junction(node.word == "true", ())
            case tree.Membership():
                return terms.Member(self._term(node.term, scope), self.regex(node.language))
            case tree.Comparison():
                equal = terms.Equal(self._term(node.left, scope), self._term(node.right, scope))
                return equal if node.equal else terms.Not(equal)
            case tree.Step():
                via = self._via(node)
                if not node.many:
                    one = terms.Letter(None)
                    via = terms.Intersection((one, via)) if via else one
                source, target = self._term(node.source, scope), self._term(node.target, scope)
                return terms.Step(source, target, via)
            case tree.Reach():
                goal, origin = self.domain(node.goal), self.domain(node.origin)
                return terms.reach_formula(origin, goal, self._via(node))
            case tree.Call():
                return self._call(node, scope)
            case tree.Quantifier():
                variables, domain = self.variables(node.variables), self.domain(node.domain)
                body = self.formula(node.body, scope.union(variables))
                return terms.Quantified(node.universal, variables, domain, body)
            case tree.Within():
                body = self._apart(node.body, scope)[0]
                return terms.Bounded(body, self.natural(node.bound, "a bound"))
            case tree.Connective():
                return self._connective(node, scope)
        raise AssertionError(node)

    def _connective(self, node: tree.Connective, scope: frozenset[str]) -> terms.Formula:
        match node.word:
            case "(":
                return self.formula(node.parts[0], scope)
            case "possible":
                return terms.Bounded(self._apart(node.parts[0], scope)[0], None)
            case "not":
                return self._negated(node.parts[0], scope, "under `not`")
            case "implies":
                denials = [self._negated(p, scope, "before `implies`") for p in node.parts[:-1]]
                return terms.Junction(False, (*denials, self.formula(node.parts[-1], scope)))
        parts = tuple([self.formula(part, scope) for part in node.parts])
        return terms.Junction(node.word == "and", parts)

    def _apart(self, node: tree.Node, scope: frozenset[str]) -> tuple[terms.Formula, bool]:
        """A subformula and whether it has a cost, which does not count for what surrounds it."""
        outer, self.has_cost = self.has_cost, False
        formula = self.formula(node, scope)
        inner, self.has_cost = self.has_cost, outer
        return formula, inner

    def _negated(self, node: tree.Node, scope: frozenset[str], where: str) -> terms.Formula:
        formula, has_cost = self._apart(node, scope)
        if has_cost:
            message = (
                f"a cost cannot stand {where}; write `possible` in front to ask for any run,"
                " or `within 5` behind to ask for a run within a bound"
            )
            fix = Fix("Wrap in `possible`", node.start, node.start, "possible ")
            if isinstance(node, tree.Connective) and len(node.parts) > 1:
                source = self._text[node.start : node.end]
                fix = Fix(fix.title, node.start, node.end, f"possible ({source})")
            self.report(Fault("negated-cost", message, node.start, node.end, (fix,)))
        return terms.Not(formula)

    def _term(self, term: tree.Term, scope: frozenset[str]) -> terms.Term:
        if isinstance(term, tree.Constant):
            return tuple(symbol for item in term.symbols for symbol in self.word(item))
        if term.text not in scope:
            advice = "bind it with `forall` or `exists`"
            fixes = []
            if term.text in self._names.symbols:
                word = f"<{spell(term.text)}>"
                advice = f"for the word of that one symbol, write `{word}`"
                fixes.append(Fix(f"Change to `{word}`", term.start, term.end, word))
            elif term.text in self._names.spaces["word"]:
                advice = f"to range over that set, write `forall x in {spell(term.text)}.`"
            message = f"`{term.text}` is a free variable; {advice}"
            self.report(Fault("free-variable", message, term.start, term.end, tuple(fixes)))
        return term.text

    def domain(self, node: tree.Node | None) -> terms.Regex | None:
        self.is_sound &= self._meanings.universe_is_sound
        universe = self._meanings.universe
        if node is None:
            return universe
        return terms.Intersection((self.regex(node), universe)) if universe else self.regex(node)

    def _via(self, node: tree.Step | tree.Reach | tree.Worst) -> terms.Regex | None:
        self._use_rules(node)
        if node.via and self._names.is_program:
            message = f"`via` counts rules, and a statement may take any number; {EXPAND}"
            self.refuse("needs-rules", message, node.via)
            return None
        return self.regex(node.via, of_labels=True) if node.via else None

    def _use_rules(self, node: tree.Node) -> None:
        self.uses_rules = self.has_cost = True
        self.is_sound &= self._meanings.rules_are_sound
        self._align({"right"}, node)

    def _align(self, alignments: Collection[str], node: tree.Node) -> None:
        was_mixed = len(self.alignments) > 1
        self.alignments.update(alignments)
        if len(self.alignments) > 1 and not was_mixed:
            message = (
                "this mixes a `left` relation with `->`, `->*` or a relation that is not `left`,"
                " and that logic is undecidable"
            )
            self.report(Fault("mixed-alignment", message, node.start, node.end))

    def _predicate(self, name: tree.Name, use: tree.Node) -> Predicate | None:
        self.require("relation", name, self._names.spaces["predicate"])
        predicate = self._meanings.predicates.get(name.text)
        self.is_sound &= predicate is not None
        if predicate:
            self.has_cost |= predicate.has_cost
            self.uses_rules |= predicate.uses_rules
            self._align(predicate.alignments, use)
        return predicate

    def _call(self, node: tree.Call, scope: frozenset[str]) -> terms.Formula:
        arguments = tuple(self._term(argument, scope) for argument in node.arguments)
        predicate = self._predicate(node.name, node)
        if predicate is None:
            return _FALSE
        wanted = len(predicate.parameters)
        if len(arguments) != wanted:
            self.refuse("arity", arity_message(node.name.text, wanted, len(arguments)), node)
        return terms.Call(predicate.parameters, predicate.body, arguments)
