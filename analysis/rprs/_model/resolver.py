"""Turns the trees of one declaration into checked terms."""

from collections.abc import Collection
from dataclasses import dataclass, field

from rprs._model import terms
from rprs._model.names import Names
from rprs._model.relations import check_relation
from rprs._syntax import tree
from rprs._syntax.faults import Fault, Fix
from rprs._syntax.tokens import spell

_NOTHING = terms.Union(())
_FALSE = terms.Junction(False, ())


@dataclass(frozen=True)
class Predicate:
    """A relation or a def, with what its users need to know of it."""

    parameters: tuple[str, ...]
    body: terms.Formula
    has_cost: bool
    alignments: frozenset[str]
    uses_rules: bool


@dataclass
class Meanings:
    """What has been resolved so far. A declared name that is missing here is broken."""

    names: Names
    sets: dict[str, terms.Regex] = field(default_factory=dict)
    predicates: dict[str, Predicate] = field(default_factory=dict)
    universe: terms.Regex | None = None
    universe_is_sound: bool = True
    rules_are_sound: bool = True


class Resolver:
    """`is_sound` turns false at an error, and at a use of something that has one."""

    def __init__(self, meanings: Meanings, text: str) -> None:
        self.faults: list[Fault] = []
        self.is_sound = "symbols" not in meanings.names.broken
        self.uses_rules = False
        self.alignments: set[str] = set()
        self.has_cost = False
        self._text = text
        self._meanings = meanings
        self._names = meanings.names

    def report(self, fault: Fault) -> None:
        self.faults.append(fault)
        self.is_sound &= fault.severity != "error"

    def _is_known(self, noun: str, name: tree.Name, known: Collection[str]) -> bool:
        if name.text not in known:
            self.report(self._names.unknown(noun, name.text, name.start, name.end, known))
        return name.text in known

    def regex(self, node: tree.Node, of_labels: bool = False) -> terms.Regex:
        match node:
            case tree.Name() if of_labels:
                self._is_known("label", node, self._names.labels)
                return terms.Letter(node.text)
            case tree.Name():
                return self._symbol_or_set(node)
            case tree.Keyword(word="any"):
                return terms.Letter(None)
            case tree.Keyword(word="eps"):
                return terms.Concatenation(())
            case tree.Repeat():
                return terms.Repetition(self.regex(node.body, of_labels), node.least, node.most)
            case tree.RegexOperation():
                parts = tuple([self.regex(part, of_labels) for part in node.parts])
                match node.sign:
                    case "(":
                        return parts[0]
                    case "~":
                        return terms.Complement(parts[0])
                    case "|":
                        return terms.Union(parts)
                    case "&":
                        return terms.Intersection(parts)
                return terms.Concatenation(parts)
        return _NOTHING

    def _symbol_or_set(self, name: tree.Name) -> terms.Regex:
        if name.text in self._names.symbols:
            return terms.Letter(name.text)
        self._is_known("symbol", name, self._names.spaces["word"])
        self.is_sound &= name.text in self._meanings.sets
        return self._meanings.sets.get(name.text, _NOTHING)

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
        relation = check_relation(declaration, self.report)
        for edge in declaration.entries:
            if isinstance(edge, tree.Edge):
                for cell in edge.letter.cells:
                    if isinstance(cell, tree.Name):
                        self._is_known("symbol", cell, self._names.symbols)
                for operation in edge.ops:
                    self._is_known("counter", operation.counter, self._names.counters)
                    self.is_sound &= ("counter", operation.op.counter) not in self._names.doubtful
        alignments = ["left" if relation.left else "right"] if relation.arity > 1 else []
        body = terms.Apply(relation, parameters)
        return Predicate(parameters, body, relation.has_cost, frozenset(alignments), False)

    def definition(self, declaration: tree.DefDeclaration) -> Predicate:
        parameters = self.variables(declaration.parameters)
        body = self.formula(declaration.body, frozenset(parameters))
        alignments = frozenset(self.alignments)
        return Predicate(parameters, body, self.has_cost, alignments, self.uses_rules)

    def question(self, node: tree.Node) -> terms.Question:
        body: terms.Formula | terms.Worst
        if isinstance(node, tree.Worst):
            self._use_rules(node)
            body = terms.Worst(self.regex(node.origin))
        else:
            body = self.formula(node, frozenset())
        return terms.Question(body, (), "left" in self.alignments, self.uses_rules, self.has_cost)

    def formula(self, node: tree.Node, scope: frozenset[str]) -> terms.Formula:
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
                reply = terms.Quantified(False, ("y",), goal, terms.Step("x", "y", self._via(node)))
                return terms.Quantified(True, ("x",), origin, reply)
            case tree.Call():
                return self._call(node, scope)
            case tree.Quantifier():
                variables, domain = self.variables(node.variables), self.domain(node.domain)
                body = self.formula(node.body, scope.union(variables))
                return terms.Quantified(node.universal, variables, domain, body)
            case tree.Within():
                return terms.Bounded(self._apart(node.body, scope)[0], node.bound)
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
            for symbol in term.symbols:
                self._is_known("symbol", symbol, self._names.symbols)
            return tuple(symbol.text for symbol in term.symbols)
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

    def _via(self, node: tree.Step | tree.Reach) -> terms.Regex | None:
        self._use_rules(node)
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

    def _call(self, node: tree.Call, scope: frozenset[str]) -> terms.Formula:
        arguments = tuple(self._term(argument, scope) for argument in node.arguments)
        self._is_known("relation", node.name, self._names.spaces["predicate"])
        predicate = self._meanings.predicates.get(node.name.text)
        if predicate is None:
            self.is_sound = False
            return _FALSE
        wanted = len(predicate.parameters)
        if len(arguments) != wanted:
            plural = "" if wanted == 1 else "s"
            message = f"`{node.name.text}` takes {wanted} argument{plural}, not {len(arguments)}"
            self.report(Fault("arity", message, node.start, node.end))
        self.has_cost |= predicate.has_cost
        self.uses_rules |= predicate.uses_rules
        self._align(predicate.alignments, node)
        return terms.Call(predicate.parameters, predicate.body, arguments)
