"""Checks a whole document, in the order in which its declarations depend on each other."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple

from rprs._model import definitions, suspicions, terms
from rprs._model.definitions import Replacements
from rprs._model.families import Expansions
from rprs._model.names import Names
from rprs._model.procedures import ProcedureChecker, Site, floor_divisions
from rprs._model.questions import ProgramParts, QueryResolver
from rprs._model.resolver import Resolver
from rprs._model.sets import Meanings, Predicate
from rprs._model.sources import Home, Sources
from rprs._model.systems import SystemBuilder
from rprs._model.typer import Definitions, Typer
from rprs._syntax import code, tree
from rprs._syntax.document import Document
from rprs._syntax.faults import Fault
from rprs._syntax.limits import allow_nesting
from rprs._syntax.occurrences import occurrences
from rprs._syntax.values import Expectation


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

    @property
    def limit(self) -> int | None:
        """The number after `expect <=`."""
        return (
            self.expectation.number if self.expectation and self.expectation.kind == "<=" else None
        )


class Setting(NamedTuple):
    """All that a check depends on, beside the text."""

    home: Home = Home()
    constants: Replacements = MappingProxyType({})
    patience: int | None = None
    """How many symbols and rules families may make before the check gives up as `is_pending`."""
    keep_going: Callable[[], None] = lambda: None
    """Is called now and then while a family is expanded, and may raise to end the check."""


class Checked:
    """The faults of a document, its system, and a question for each sound query.

    Indices of declarations and offsets are those of `sources`, which has the imported files too.
    """

    def __init__(
        self, document: Document, previous: "Checked | None" = None, setting: Setting | None = None
    ) -> None:
        allow_nesting()
        self.document = document
        self.setting = setting = setting or Setting()
        self.sources: Sources = Sources(
            document, setting.home, previous.sources if previous else None
        )
        self.faults: list[Fault] = list(self.sources.faults)
        self.names = Names(self.sources, self.faults)
        is_incomplete = bool(self.sources.faults) or "import" in self.names.broken
        if is_incomplete:
            self.names.broken.add("symbols")
        self.definitions = Definitions(self.names)
        self.meanings = Meanings(self.definitions)
        self.parts = ProgramParts()
        self.sites: dict[str, list[Site]] = {}
        """For each procedure that parses, where its statements stand."""
        self._replacements = {
            n: definitions.replacement(n, v) for n, v in setting.constants.items()
        }
        self._check_named("value", "const", "type")
        self._build_system(previous)
        self._check_program()
        self._check_sizes()
        self._check_named("predicate", "relation")
        self._check_named("word", "set")
        self._check_universe()
        self._check_named("predicate", "def")
        self.queries = list(self._check_queries())
        self.faults = [
            fault
            for fault in self.faults
            if fault.code == "misspelt-keyword" or fault.start not in self.names.swallowed
            # The file that is missing may well declare the names that are.
            if not (is_incomplete and fault.code.startswith("unknown-"))
        ]
        self._suspect()
        self.faults.sort(key=lambda fault: fault.start)

    def _suspect(self) -> None:
        """Only in a whole model: one with no error, and with a query about its runs."""
        questions = [q.question for q in self.queries if q.question and q.question.uses_rules]
        if questions and not any(fault.severity == "error" for fault in self.faults):
            self.faults += suspicions.stuck_symbols(
                self.sources, self.system, self.rule_declarations, questions
            )
            self.faults += suspicions.idle_counters(self.sources, self.names, self.system)

    def _build_system(self, previous: "Checked | None") -> None:
        _, _, patience, keep_going = self.setting
        self._expansions: Expansions = Expansions(
            previous._expansions if previous else None, patience, keep_going
        )
        self.rules = SystemBuilder(self.sources, self.meanings, self._expansions, self.faults)
        self.system: terms.System = self.rules.system
        self.is_pending = self.rules.is_pending
        """Whether the questions wait for large families. A check with more patience has them."""
        self._last_system: terms.System | None = previous._last_system if previous else None
        # An equal system keeps its object, whose digest is then not computed again.
        if self._last_system and self._last_system.parts == self.system.parts:
            self.system = self._last_system
        elif patience is not None and self.rules.made > patience:
            self.is_pending = True
        if self.is_pending:
            self.system = terms.System((), self.system.counters, ())
            self.meanings.is_pending, self.meanings.rules_are_sound = True, False
        elif self.meanings.rules_are_sound:
            self._last_system = self.system
            self._expansions.forget_unused()

    @property
    def rule_declarations(self) -> list[int]:
        """For each rule of the system, the index of its declaration."""
        return self.rules.rule_declarations

    @property
    def named_by_rules(self) -> dict[str, set[str]]:
        return self.rules.named

    def rule_line(self, rule: int) -> int:
        """The line of a rule of the system, counted from 1."""
        return self.sources.place(self.sources.offsets[self.rule_declarations[rule]]).line

    def question_of(self, index: int, node: tree.Node) -> terms.Question | None:
        """The question for a formula in a declaration, if it is closed and sound."""
        resolver, root = self._resolver(index), self.sources.declarations[index].tree
        clauses = root.clauses if isinstance(root, tree.QueryDeclaration) else ()
        question = resolver.question(node, clauses)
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

    def _resolver(self, index: int) -> QueryResolver:
        return QueryResolver(self.meanings, self.parts, self.sources.declarations[index].text)

    def _finish(self, index: int, typer: Typer) -> bool:
        self.faults += [fault.moved(self.sources.offsets[index]) for fault in typer.faults]
        return typer.is_sound

    def of_kind(self, *keywords: str) -> list[int]:
        """The indices of the declarations with these keywords. Plain rules are not among them."""
        declarations = self.sources.declarations
        return [index for index in self.names.others if declarations[index].keyword in keywords]

    def _is_certain(self, space: str, name: tree.Name) -> bool:
        return (space, name.text) not in self.names.doubtful

    def _check_program(self) -> None:
        procedures = []
        for index in self.of_kind("var", "proc", "const"):
            declaration, typer = self.sources.declarations[index], Typer(self.definitions)
            node = declaration.tree or declaration.salvaged
            if isinstance(node, tree.GlobalDeclaration):
                found = definitions.global_of(typer, node)
                if found and self._is_certain("value", node.name):
                    self.definitions.globals[node.name.text] = found[0]
                    self.parts.globals.append(found[1])
            elif isinstance(node, code.Procedure):
                signature = definitions.signature_of(typer, node)
                if signature and self.names.spaces["value"][node.name.text].declaration == index:
                    self.definitions.signatures[node.name.text] = signature
                procedures += [(index, node)] * (declaration.fault is None)
            if declaration.fault is None:
                typer.faults += floor_divisions(declaration.text)
                self._finish(index, typer)
        for index, node in procedures:
            checker = ProcedureChecker(self.definitions, node)
            procedure = checker.check()
            self._finish(index, checker)
            if self._is_certain("value", node.name):
                self.sites[node.name.text] = checker.sites
                self.parts.procedures |= {node.name.text: procedure} if procedure else {}
        if self.names.is_program:
            self._refuse_rules()

    def _refuse_rules(self) -> None:
        rules = [*self.rule_declarations[:1], *self.of_kind("rule")[:1]]
        # A line that only looks like a rule has been reported, and is no part of a procedure.
        self.meanings.rules_are_sound = not rules
        for index in rules[:1]:
            first = next(iter(self.names.of_kind("value", "proc").values()))
            message = f"a file has rules or procedures, and there is {self.names.described(first)}"
            if self.sources.declarations[index].fault is None:
                self.faults.append(Fault("mixed-model", message, *self.sources.extent(index)))

    def _check_sizes(self) -> None:
        names, parts, seen = self.names, self.parts, set()
        noun, known = (
            ("procedure", names.of_kind("value", "proc"))
            if names.is_program
            else ("symbol", names.of_kind("word", "symbols"))
        )
        for index in self.of_kind("size"):
            node, typer = self.sources.declarations[index].tree, Typer(self.definitions)
            if isinstance(node, tree.Setting):
                name, size = node.name.text, typer.natural(node.value, "a size")
                if typer.require(noun, node.name, known) and name in seen:
                    typer.refuse("duplicate-name", f"`{name}` has a size already", node.name)
                seen.add(name)
                family = None if self.is_pending else self.meanings.families.get(name)
                members = self._expansions.symbols(family) if family else [name]
                parts.sizes |= dict.fromkeys(members, size)
            parts.has_sizes = True
            parts.sizes_are_sound &= self._finish(index, typer) and node is not None

    def _check_universe(self) -> None:
        indices = self.of_kind("universe")
        is_sound = len(indices) <= 1 and "universe" not in self.names.broken
        for index in indices:
            if index != indices[0]:
                place = self.sources.place(self.sources.offsets[indices[0]])
                message = f"a file has one `universe`, and {place} has already declared it"
                self.faults.append(Fault("duplicate-name", message, *self.sources.extent(index)))
            node = self.sources.declarations[index].tree
            if isinstance(node, tree.UniverseDeclaration):
                resolver = self._resolver(index)
                if self.names.is_program:
                    resolver.refuse(
                        "needs-rules", "a program has no quantifiers, and so no `universe`", node
                    )
                else:
                    self.meanings.universe = resolver.regex(node.language)
                is_sound &= self._finish(index, resolver)
        self.meanings.universe_is_sound = is_sound

    def _check_named(self, space: str, *keywords: str) -> None:
        """Resolve declarations depth first, without recursion: chains may be long."""
        done: set[int] = set()
        for root in self.of_kind(*keywords):
            path = {} if root in done else {root: self._uses(root, space, keywords)}
            while path:
                index = next(reversed(path))
                used, name, start, end = next(path[index], (None, "", 0, 0))
                if used is None:
                    del path[index]
                    done.add(index)
                    (self._define_value if space == "value" else self._define)(index)
                elif used in path:
                    message = (
                        f"`{name}` is defined by means of itself; only rules and calls may recurse"
                    )
                    self.faults.append(Fault("recursion", message, start, end))
                elif used not in done:
                    path[used] = self._uses(used, space, keywords)

    def _uses(
        self, index: int, space: str, keywords: tuple[str, ...]
    ) -> Iterator[tuple[int | None, str, int, int]]:
        declaration, offset = self.sources.declarations[index], self.sources.offsets[index]
        node, own_name = declaration.tree, None
        if isinstance(node, tree.Setting) and node.name.text in self._replacements:
            declaration, own_name = self._replacements[node.name.text], node.name
        for use in occurrences(declaration) if declaration.keyword != "relation" else ():
            declared = self.names.spaces[space].get(use.name)
            if (
                use.space == space
                and not use.declares
                and declared
                and declared.keyword in (*keywords, "member")
            ):
                place = own_name or use
                yield declared.declaration, use.name, offset + place.start, offset + place.end

    def _define_value(self, index: int) -> None:
        node, typer = self.sources.declarations[index].tree, Typer(self.definitions)
        if isinstance(node, tree.TypeDeclaration):
            definitions.define_type(self.definitions, typer, node)
        elif isinstance(node, tree.Setting):
            new = self._replacements.get(node.name.text)
            found = (
                definitions.replaced_constant(typer, node, new)
                if new
                else definitions.constant_of(typer, node)
            )
            if found and self._is_certain("value", node.name):
                self.definitions.constants[node.name.text] = found
        self._finish(index, typer)

    def _define(self, index: int) -> None:
        resolver: Resolver = self._resolver(index)
        predicate: Predicate
        match node := self.sources.declarations[index].tree:
            case tree.SetDeclaration():
                return self._define_set(index, node)
            case tree.RelationDeclaration():
                predicate = resolver.relation(node)
            case tree.DefDeclaration():
                predicate = resolver.definition(node)
            case _:
                return None
        if self._finish(index, resolver) and self._is_certain("predicate", node.name):
            self.meanings.predicates[node.name.text] = predicate
        return None

    def _define_set(self, index: int, node: tree.SetDeclaration) -> None:
        """A set is of words, of labels or of both. If neither, the nearer reading has the
        faults.
        """
        name, readings = node.name.text, []
        for of_labels, sets in ((False, self.meanings.sets), (True, self.meanings.label_sets)):
            if not (of_labels and self.names.is_program):
                readings.append(resolver := self._resolver(index))
                regex = resolver.regex(node.language, of_labels)
                if resolver.is_sound and self._is_certain("word", node.name):
                    sets[name] = regex
        nearer = min(readings, key=lambda each: (len(each.faults), not each.is_sound))
        if nearer is not readings[0]:
            self.names.label_sets.add(name)
        self._finish(index, nearer)

    def _check_queries(self) -> Iterator[CheckedQuery]:
        first = {place.declaration: name for name, place in self.names.spaces["query"].items()}
        for index in self.of_kind("query"):
            node = self.sources.declarations[index].tree
            question = expectation = None
            if isinstance(node, tree.QueryDeclaration):
                resolver = self._resolver(index)
                asked = resolver.question(node.body, node.clauses)
                expectation = resolver.expectation(node.expect)
                question = asked if self._finish(index, resolver) else None
            if index in first:
                _, _, start, end = self.names.spaces["query"][first[index]]
                yield CheckedQuery(first[index], index, start, end, expectation, question)
