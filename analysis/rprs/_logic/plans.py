"""Formulas as the engine holds them: in negation normal form, with variables as tracks.

`possible` and `within` have been pushed into the atoms, where they are the `level`. Only before
planning may an atom have a constant argument, or a quantifier a name and a domain of its own.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import field, replace
from functools import cached_property
from typing import Literal, NamedTuple

from rprs._automata.words.diagrams import Word
from rprs._automata.words.languages import Language
from rprs._logic.memo import remembered
from rprs._model import terms
from rprs._model.content import Content

Term = int | Word
Level = int | None | Literal["cost"]
"""At most this bound, any finite cost, or the cost itself."""


class Plan(Content):
    def __post_init__(self) -> None:
        super().__post_init__()
        # Parts are made before the whole, so computing these now spares a deep recursion later.
        _ = self.free, self.is_existential, self.measures_runs, self.two_sided
        _ = self.has_steps, self.longest_relation, self.costs_joined

    @cached_property
    def free(self) -> frozenset[int]:
        match self:
            case Atom():
                return frozenset(term for term in self.arguments if isinstance(term, int))
            case Not():
                return self.body.free
            case Block():
                return self.body.free - {self.track}
            case Junction():
                return frozenset[int]().union(*[part.free for part in self.parts])
        raise AssertionError(self)

    @cached_property
    def has_cost(self) -> bool:
        if isinstance(self, Measured):
            return self.level == "cost"
        return any([part.has_cost for part in children(self)])

    @cached_property
    def is_existential(self) -> bool:
        """Whether no supremum stands above a cost, so that this is a B-automaton."""
        if not self.has_cost:
            return True
        if isinstance(self, Relates):
            return self.relation.kind != "dual"
        is_supremum = isinstance(self, Block) and self.universal
        return not is_supremum and all([part.is_existential for part in children(self)])

    @cached_property
    def measures_runs(self) -> bool:
        """Whether it has the cost of a `->*`."""
        is_run = isinstance(self, Steps | Reaches)
        return self.has_cost and (is_run or any([part.measures_runs for part in children(self)]))

    @cached_property
    def has_steps(self) -> bool:
        return isinstance(self, Steps) or any([part.has_steps for part in children(self)])

    @cached_property
    def costs_joined(self) -> int:
        """How many atoms with a cost it has, counting each use of a shared part."""
        own = isinstance(self, Atom) and self.has_cost
        return own + sum([part.costs_joined for part in children(self)])

    @cached_property
    def longest_relation(self) -> int:
        """In edges."""
        own = len(self.relation.edges) if isinstance(self, Relates) else 0
        return max([own, *[part.longest_relation for part in children(self)]])

    @cached_property
    def two_sided(self) -> frozenset[int]:
        """The free tracks that are an end of a `Steps`."""
        if isinstance(self, Steps):
            return self.free
        return self.free & frozenset[int]().union(*[part.two_sided for part in children(self)])


class Atom(Plan):
    arguments: tuple[Term, ...]


class InSet(Atom):
    language: Language


class Same(Atom):
    pass


class Measured(Atom):
    level: Level
    domains: tuple[Language | None, ...] = field(default=(), kw_only=True)
    """For each argument, a set outside which the value does not matter."""


class Relates(Measured):
    relation: terms.Relation
    mirrored: bool


class Steps(Measured):
    """`->*` between two arguments."""

    via: Language | None


class Reaches(Measured):
    """`->*` from the one argument into a set, or `backward`, from the set to the argument."""

    via: Language | None
    language: Language
    backward: bool


class Not(Plan):
    """Stands only above a cost-free atom."""

    body: Plan


class Junction(Plan):
    conjunctive: bool
    parts: tuple[Plan, ...]


class Block(Plan):
    universal: bool
    track: int
    body: Plan
    name: str = ""
    domain: Language | None = None

    @property
    def guard(self) -> Plan:
        return TRUE if self.domain is None else folded(InSet((self.track,), self.domain))


def children(plan: Plan) -> tuple[Plan, ...]:
    if isinstance(plan, Not | Block):
        return (plan.body,)
    return plan.parts if isinstance(plan, Junction) else ()


TRUE, FALSE = Junction(True, ()), Junction(False, ())


def tracks_of(atom: Atom) -> tuple[int, ...]:
    """The arguments of a planned atom."""
    return tuple(term for term in atom.arguments if isinstance(term, int))


def parts_of(plan: Plan, conjunctive: bool) -> tuple[Plan, ...]:
    is_that = isinstance(plan, Junction) and plan.conjunctive == conjunctive
    return children(plan) if is_that else (plan,)


def junction(conjunctive: bool, parts: Iterable[Plan]) -> Plan:
    """A flat `and` or `or`, with the parts in their order."""
    flat = dict.fromkeys(each for part in parts for each in parts_of(part, conjunctive))
    deciding = FALSE if conjunctive else TRUE
    if deciding in flat or any(isinstance(part, Not) and part.body in flat for part in flat):
        return deciding
    return next(iter(flat)) if len(flat) == 1 else Junction(conjunctive, tuple(flat))


def negate(plan: Plan) -> Plan:
    """The opposite of a cost-free plan."""

    @remembered
    def visit(node: Plan) -> Plan:
        match node:
            case Not():
                return node.body
            case Junction():
                return Junction(not node.conjunctive, tuple([visit(part) for part in node.parts]))
            case Block():
                return replace(node, universal=not node.universal, body=visit(node.body))
        return Not(node)

    return visit(plan)


def map_atoms(plan: Plan, change: Callable[[Atom], Plan], wanted: Callable[[Plan], bool]) -> Plan:
    """Rewrite the atoms of the subformulas that are `wanted`."""

    @remembered
    def visit(node: Plan) -> Plan:
        if not wanted(node):
            return node
        match node:
            case Atom():
                return change(node)
            case Not():
                return negate(visit(node.body))
            case Block():
                return replace(node, body=visit(node.body))
            case Junction():
                return junction(node.conjunctive, [visit(part) for part in node.parts])
        raise AssertionError(node)

    return visit(plan)


def folded(atom: Atom) -> Plan:
    """An atom, or its truth value if that is plain to see."""
    match atom:
        case InSet(arguments=(tuple() as word,)):
            return TRUE if word in atom.language else FALSE
        case InSet() if atom.language.is_empty:
            return FALSE
        case Same(arguments=(left, right)) | Steps(arguments=(left, right), via=None) if (
            left == right and (isinstance(left, int) or isinstance(atom, Same))
        ):
            return TRUE
        case Same(arguments=(tuple(), tuple())):
            return FALSE
    return atom


def substitute(plan: Plan, words: Mapping[int, Word]) -> Plan:
    """Put constants for free tracks."""
    for track, word in words.items():

        def change(atom: Atom, track: int = track, word: Word = word) -> Plan:
            arguments = tuple(word if term == track else term for term in atom.arguments)
            return folded(replace(atom, arguments=arguments))

        def wanted(node: Plan, track: int = track) -> bool:
            return track in node.free

        plan = map_atoms(plan, change, wanted)
    return plan


def possible(plan: Plan) -> Plan:
    def change(atom: Atom) -> Plan:
        assert isinstance(atom, Measured)
        return replace(atom, level=None)

    return map_atoms(plan, change, lambda node: node.has_cost)


def limits_in(plan: Plan) -> set[int]:
    """The bounds of the `within`s that stand under no negation."""
    found: set[int] = set()

    def note(atom: Atom) -> Plan:
        found.update(
            [atom.level] if isinstance(atom, Measured) and isinstance(atom.level, int) else []
        )
        return atom

    map_atoms(plan, note, lambda node: not isinstance(node, Not))
    return found


def relaxed(plan: Plan, limit: int) -> Plan:
    """A plan without a cost, with the cost in place of each `within limit` under no negation."""

    def change(atom: Atom) -> Plan:
        return (
            replace(atom, level="cost")
            if isinstance(atom, Measured) and atom.level == limit
            else atom
        )

    return map_atoms(plan, change, lambda node: not isinstance(node, Not))


class Prefix(NamedTuple):
    """Quantifiers of one kind in a row, with only cost-free guards between them."""

    universal: bool
    variables: dict[int, str]
    guard: Plan
    """Holds of the words that the quantifiers range over."""
    main: Plan

    @property
    def body(self) -> Plan:
        guard = negate(self.guard) if self.universal else self.guard
        return junction(not self.universal, [guard, self.main])


def split_guard(body: Plan, universal: bool) -> tuple[Plan, Plan]:
    """The guard and the main part of a quantifier's body. Without a cost, the last part is main."""
    parts = parts_of(body, not universal)
    main = [part for part in parts if part.has_cost] or parts[-1:]
    guard = junction(not universal, [part for part in parts if part not in main])
    return negate(guard) if universal else guard, junction(not universal, main)


def prefix_of(block: Block) -> Prefix:
    variables: dict[int, str] = {}
    guards: list[Plan] = []
    main: Plan = block
    while isinstance(main, Block) and main.universal == block.universal:
        if main.track in variables or any(main.track in guard.free for guard in guards):
            break
        variables[main.track] = main.name
        guards.append(main.guard)
        guard, main = split_guard(main.body, block.universal)
        guards.append(guard)
    return Prefix(block.universal, variables, junction(True, guards), main)


def quantify(universal: bool, variables: Mapping[int, str], body: Plan) -> Plan:
    for track, name in reversed(list(variables.items())):
        body = Block(universal, track, body, name)
    return body
