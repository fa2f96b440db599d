"""Checks a whole document, in the order in which its declarations depend on each other."""

from collections.abc import Iterator
from dataclasses import dataclass

from rprs._model import terms
from rprs._model.names import Names
from rprs._model.resolver import Meanings, Predicate, Resolver
from rprs._syntax import tree
from rprs._syntax.document import Document
from rprs._syntax.faults import Fault
from rprs._syntax.limits import allow_nesting
from rprs._syntax.occurrences import occurrences
from rprs._syntax.values import Expectation, Rule


@dataclass(frozen=True)
class CheckedQuery:
    name: str
    declaration: int
    start: int
    """Where its name starts."""
    end: int
    expectation: Expectation | None
    question: terms.Question | None
    """None if it, or something that it depends on, is broken."""


class Checked:
    """The faults of a document, its system, and a question for each sound query."""

    def __init__(self, document: Document, previous: "Checked | None" = None) -> None:
        allow_nesting()
        self.document = document
        self.faults: list[Fault] = []
        self.names = Names(document, self.faults)
        self.meanings = Meanings(self.names)
        self.rule_declarations: list[int] = []
        """For each rule of the system, the index of its declaration."""
        self.named_by_rules: dict[str, set[str]] = {}
        self.system = self._check_rules()
        # An equal system keeps its object, whose digest is then not computed again.
        if previous and previous.system.parts == self.system.parts:
            self.system = previous.system
        self._check_named("word", "set")
        self._check_universe()
        self._check_named("predicate", "relation", "def")
        self.queries = list(self._check_queries())
        self.faults = [
            fault
            for fault in self.faults
            if fault.code == "misspelt-keyword" or fault.start not in self.names.swallowed
        ]
        self.faults.sort(key=lambda fault: fault.start)

    def rule_line(self, rule: int) -> int:
        """The line of a rule of the system, counted from 1."""
        return (
            self.document.lines.locate(self.document.offsets[self.rule_declarations[rule]])[0] + 1
        )

    def question_of(self, index: int, node: tree.Node) -> terms.Question | None:
        """The question for a formula in a declaration, if it is closed and sound."""
        resolver = self._resolver(index)
        question = resolver.question(node)
        return question if resolver.is_sound else None

    def domain_of(self, index: int, regex: tree.Node | None) -> terms.Regex | None:
        """What a quantifier ranges over; None if that is all words, or is not sound."""
        resolver = self._resolver(index)
        domain = resolver.domain(regex)
        return domain if resolver.is_sound else None

    def question_of_predicate(self, name: str) -> terms.Question | None:
        """The question for a sound def or relation, with its parameters free."""
        found = self.meanings.predicates.get(name)
        if found is None:
            return None
        return terms.Question(
            found.body, found.parameters, "left" in found.alignments, found.uses_rules
        )

    def _resolver(self, index: int) -> Resolver:
        return Resolver(self.meanings, self.document.declarations[index].text)

    def _finish(self, index: int, resolver: Resolver) -> bool:
        self.faults += [fault.moved(self.document.offsets[index]) for fault in resolver.faults]
        return resolver.is_sound

    def of_kind(self, *keywords: str) -> list[int]:
        """The indices of the declarations with these keywords, which must not be `rule`."""
        declarations = self.document.declarations
        return [index for index in self.names.others if declarations[index].keyword in keywords]

    def _check_rules(self) -> terms.System:
        names = self.names
        rules = []
        for index, declaration in enumerate(self.document.declarations):
            if isinstance(declaration.tree, Rule):
                rules.append(declaration.tree)
                self.rule_declarations.append(index)
        symbols = set().union(*[rule.left + rule.right for rule in rules])
        counters = {op.counter for ops in {rule.ops for rule in rules} for op in ops}
        self.named_by_rules = {"word": symbols, "counter": counters}
        strange_symbols = symbols - names.symbols.keys()
        strange_counters = counters - names.counters.keys()
        is_doubtful = any(("counter", counter) in names.doubtful for counter in counters)
        if strange_symbols or strange_counters:
            for index, rule in zip(self.rule_declarations, rules, strict=True):
                if not strange_symbols.isdisjoint(rule.left + rule.right) or (
                    strange_counters and any(op.counter in strange_counters for op in rule.ops)
                ):
                    self._report_unknown_names(index, rule)
        if strange_symbols or strange_counters or is_doubtful or "rule" in names.broken:
            self.meanings.rules_are_sound = False
            rules = []
        return terms.System(tuple(names.symbols), tuple(names.counters), tuple(rules))

    def _report_unknown_names(self, index: int, rule: Rule) -> None:
        offset = self.document.offsets[index]
        kinds = {
            "word": ("symbol", self.names.symbols),
            "counter": ("counter", self.names.counters),
        }
        found = occurrences(self.document.declarations[index])
        for place, (space, name, start, end, _, _) in enumerate(found):
            if space in kinds and name not in kinds[space][1]:
                noun, known = kinds[space]
                hint = "put a `:` after it if it is the label" * (place == 0 and len(rule.left) > 1)
                hint = "put the ops between `[` and `]`" if name in ("inc", "reset") else hint
                fault = self.names.unknown(noun, name, offset + start, offset + end, known, hint)
                self.faults.append(fault)

    def _check_universe(self) -> None:
        indices = self.of_kind("universe")
        is_sound = len(indices) <= 1 and "universe" not in self.names.broken
        for index in indices:
            if index != indices[0]:
                line = self.document.lines.locate(self.document.offsets[indices[0]])[0] + 1
                message = f"a file has one `universe`, and line {line} has already declared it"
                self.faults.append(Fault("duplicate-name", message, *self.document.extent(index)))
            node = self.document.declarations[index].tree
            if isinstance(node, tree.UniverseDeclaration):
                resolver = self._resolver(index)
                self.meanings.universe = resolver.regex(node.language)
                is_sound &= self._finish(index, resolver)
        self.meanings.universe_is_sound = is_sound

    def _check_named(self, space: str, *keywords: str) -> None:
        """Resolve sets or predicates depth first, without recursion: chains may be long."""
        done: set[int] = set()
        for root in self.of_kind(*keywords):
            path = {} if root in done else {root: self._uses(root, space, keywords)}
            while path:
                index = next(reversed(path))
                used, name, start, end = next(path[index], (None, "", 0, 0))
                if used is None:
                    del path[index]
                    done.add(index)
                    self._define(index, space)
                elif used in path:
                    message = f"`{name}` is defined by means of itself; only rules may recurse"
                    self.faults.append(Fault("recursion", message, start, end))
                elif used not in done:
                    path[used] = self._uses(used, space, keywords)

    def _uses(
        self, index: int, space: str, keywords: tuple[str, ...]
    ) -> Iterator[tuple[int | None, str, int, int]]:
        declaration, offset = self.document.declarations[index], self.document.offsets[index]
        for use in occurrences(declaration) if declaration.keyword != "relation" else ():
            declared = self.names.spaces[space].get(use.name)
            if (
                use.space == space
                and not use.declares
                and declared
                and declared.keyword in keywords
            ):
                yield declared.declaration, use.name, offset + use.start, offset + use.end

    def _define(self, index: int, space: str) -> None:
        resolver = self._resolver(index)
        meaning: terms.Regex | Predicate
        match node := self.document.declarations[index].tree:
            case tree.SetDeclaration():
                meaning = resolver.regex(node.language)
            case tree.RelationDeclaration():
                meaning = resolver.relation(node)
            case tree.DefDeclaration():
                meaning = resolver.definition(node)
            case _:
                return
        if self._finish(index, resolver) and (space, node.name.text) not in self.names.doubtful:
            if isinstance(meaning, Predicate):
                self.meanings.predicates[node.name.text] = meaning
            else:
                self.meanings.sets[node.name.text] = meaning

    def _check_queries(self) -> Iterator[CheckedQuery]:
        first = {place.declaration: name for name, place in self.names.spaces["query"].items()}
        for index in self.of_kind("query"):
            node = self.document.declarations[index].tree
            question = expectation = None
            if isinstance(node, tree.QueryDeclaration):
                resolver = self._resolver(index)
                asked = resolver.question(node.body)
                question = asked if self._finish(index, resolver) else None
                expectation = node.expect.expectation if node.expect else None
            if index in first:
                _, _, start, end = self.names.spaces["query"][first[index]]
                yield CheckedQuery(first[index], index, start, end, expectation, question)
