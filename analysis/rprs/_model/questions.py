"""Checks a query: its clauses, the form of its body, and the part of a program that it needs."""

from dataclasses import dataclass, field

from rprs._model import terms
from rprs._model.content import bottom_up
from rprs._model.outcome import INFINITE_GAME
from rprs._model.programs import Global, Procedure, Program
from rprs._model.resolver import Resolver
from rprs._model.sets import NOTHING, Meanings
from rprs._syntax import tree
from rprs._syntax.faults import Fault
from rprs._syntax.values import Expectation


@dataclass
class ProgramParts:
    """The sound globals and procedures, and the sizes of procedures or symbols."""

    globals: list[Global] = field(default_factory=list)
    procedures: dict[str, Procedure] = field(default_factory=dict)
    sizes: dict[str, int] = field(default_factory=dict)
    has_sizes: bool = False
    sizes_are_sound: bool = True

    def reachable_from(self, entries: list[str]) -> Program | None:
        """None if one of the procedures that the entries can call is broken."""
        needed = dict.fromkeys(entries)
        pending = list(needed)
        for name in pending:
            if name not in self.procedures:
                return None
            fresh = [callee for callee in self.procedures[name].callees if callee not in needed]
            needed |= dict.fromkeys(fresh)
            pending += fresh
        procedures = tuple(self.procedures[name] for name in sorted(needed))
        return Program(tuple(self.globals), procedures, tuple(sorted(set(entries))))


def _is_plainly_infinite(regex: terms.Regex) -> bool:
    """Without `~` and `&`, a loop over something is enough. The engine decides the rest."""
    nodes = bottom_up(regex)
    plain = terms.Letter | terms.Letters | terms.Union | terms.Concatenation | terms.Repetition
    is_hollow = any(
        node in (NOTHING, terms.Letters(()), terms.Concatenation(()))
        or (isinstance(node, terms.Repetition) and node.most == 0)
        for node in nodes
    )
    loops = any(isinstance(node, terms.Repetition) and node.most is None for node in nodes)
    return loops and not is_hollow and all(isinstance(node, plain) for node in nodes)


class QueryResolver(Resolver):
    def __init__(self, meanings: Meanings, parts: ProgramParts, text: str) -> None:
        super().__init__(meanings, text)
        self._parts = parts
        self._clauses: dict[str, tree.Clause] = {}

    def expectation(self, node: tree.Expect | None) -> Expectation | None:
        if node is None:
            return None
        return Expectation(node.kind, self.natural(node.number, "a cost") if node.number else None)

    def question(self, node: tree.Node, clauses: tuple[tree.Clause, ...] = ()) -> terms.Question:
        limits: dict[str, int] = {}
        for clause in clauses:
            if (
                self._clauses.setdefault(clause.word, clause) is not clause
                and clause.word != "given"
            ):
                self.refuse(
                    "bad-clause", f"`{clause.word}` stands twice; join the two with a `,`", clause
                )
            for limit in clause.limits:
                name, bound = self.counter(limit.counter), self.natural(limit.bound, "a limit")
                limits[name] = min(bound, limits.get(name, bound))
        while isinstance(node, tree.Connective) and node.word == "(":
            node = node.parts[0]
        measure = self._measure(limits)
        body, parameters = self._body(node)
        for clause in self._clauses.values():
            if clause.word in ("trading", "against") and not isinstance(node, tree.Reach):
                instead = (
                    {
                        "trading": "to see each counter's own highest value, leave it out",
                        "against": "`worst` already lets the environment make every choice",
                    }[clause.word]
                    if isinstance(node, tree.Worst)
                    else "ask `reach goal from start`"
                )
                self.refuse("bad-clause", f"`{clause.word}` needs a `reach`; {instead}", clause)
        program = self._program(body, node) if self._names.is_program and self.is_sound else None
        if program and "against" in self._clauses:
            self._suspect_opponents(program, self._clauses["against"])
        mirrored = "left" in self.alignments
        return terms.Question(
            body, parameters, mirrored, self.uses_rules, self.has_cost, measure, program
        )

    def _measure(self, limits: dict[str, int]) -> terms.Measure | None:
        measuring, trading = self._clauses.get("measuring"), self._clauses.get("trading")
        counters = tuple(name for name in self._names.counters if name not in limits)
        if clause := trading or measuring:
            counters = tuple(dict.fromkeys(map(self.counter, clause.names)))
        if trading and (len(counters), len(trading.names)) != (2, 2):
            self.refuse(
                "bad-clause",
                "`trading` takes two different counters, as in `trading a, b`",
                trading,
            )
        if trading and measuring:
            message = "`trading` measures its two counters; leave out `measuring`"
            self.refuse("bad-clause", message, measuring)
        if not limits and not trading and set(counters) == self._names.counters.keys():
            return None
        return terms.Measure(counters, tuple(sorted(limits.items())))

    def _body(self, node: tree.Node) -> tuple[terms.Body, tuple[str, ...]]:
        match node:
            case tree.Worst():
                goal = self.regex(node.goal) if node.goal else None
                return terms.Worst(self.regex(node.origin), goal, self._via(node)), ()
            case tree.Deepest():
                self._use_rules(node)
                self.is_sound &= self._parts.sizes_are_sound
                sizes, default = tuple(self._parts.sizes.items()), int(not self._parts.has_sizes)
                return terms.Deepest(self.regex(node.origin), sizes, default), ()
            case tree.Reach() if self._clauses or self._names.is_program:
                return self._reach(node), ()
            case tree.Bounds() if not self._names.is_program:
                return self._bounds(node)
        return self.formula(node, frozenset()), ()

    def _reach(self, node: tree.Reach) -> terms.Reach:
        goal, origin = (self.domain(part) or NOTHING for part in (node.goal, node.origin))
        via, labels = self._via(node), None
        if against := self._clauses.get("against"):
            labels = tuple(
                sorted({label for name in against.names for label in self._labels(name)})
            )
            if node.via:
                message = "a game takes no `via`; remove the rules that it excludes, or `against`"
                self.refuse("bad-clause", message, node.via)
            if self.is_sound and _is_plainly_infinite(origin):
                message = INFINITE_GAME.format(advice="bound its repetitions, as in `a{0,20}`")
                self.refuse("bad-clause", message, node.origin)
        return terms.Reach(origin, goal, via, labels, "trading" in self._clauses)

    def _labels(self, name: tree.Name) -> list[str]:
        """A label, or all that a set of labels names."""
        nodes = bottom_up(self._label_or_set(name))
        if not all(isinstance(node, terms.Union) or vars(node).get("name") for node in nodes):
            self.refuse("bad-clause", "a set after `against` must be labels joined by `|`", name)
        return [node.name for node in nodes if isinstance(node, terms.Letter) and node.name]

    def _suspect_opponents(self, program: Program, against: tree.Clause) -> None:
        """A label on a call, or just above a choice, would leave the best case as the answer."""
        choosing = {s.label for each in program.procedures for s in each.statements() if s.chooses}
        for name in against.names:
            if choosing.isdisjoint(self._labels(name)):
                message = (
                    f"`{name.text}` gives the environment no choice; put the label on the `if *`,"
                    " `while *`, `choose` or `any` itself, since it covers no block and no callee"
                )
                self.report(Fault("no-choice", message, name.start, name.end, severity="warning"))

    def _bounds(self, node: tree.Bounds) -> tuple[terms.Body, tuple[str, ...]]:
        names = node.bounding.text, node.bounded.text
        first, second = self._predicate(node.bounding, node), self._predicate(node.bounded, node)
        self.has_cost = True
        if first is None or second is None:
            return terms.Junction(False, ()), ()
        counts = len(first.parameters), len(second.parameters)
        if counts[0] != counts[1]:
            message = f"`{names[0]}` takes {counts[0]} and `{names[1]}` {counts[1]} arguments"
            self.refuse("arity", f"{message}; `bounds` compares them on the same words", node)
        other = terms.Call(second.parameters, second.body, first.parameters)
        return terms.Bounds(first.body, other, names), first.parameters

    def _program(self, body: terms.Body, node: tree.Node) -> Program | None:
        entries = [each.name for each in bottom_up(body) if isinstance(each, terms.Entry)]
        main = self._definitions.signatures.get("main")
        if not entries and (
            "main" not in self._names.of_kind("value", "proc") or (main and main.parameters)
        ):
            message = "this query names no entry such as `f()`, and there is no `proc main()`"
            self.refuse("no-entry", message, node)
        program = self._parts.reachable_from(entries or ["main"])
        self.is_sound &= program is not None
        return program
