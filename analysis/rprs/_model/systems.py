"""Checks the symbols and the rules of a document, and expands their families."""

from bisect import bisect_left
from itertools import chain

from rprs._model import terms
from rprs._model.expressions import Value, constant
from rprs._model.families import (
    Expansions,
    Instances,
    PendingError,
    SymbolFamily,
    Template,
)
from rprs._model.kinds import NUMBER, TRUTH
from rprs._model.sets import Meanings, SetResolver
from rprs._model.sources import Sources
from rprs._syntax import limits, tree
from rprs._syntax.faults import Fault
from rprs._syntax.occurrences import occurrences
from rprs._syntax.values import Rule

_MOST_FAULTS = 20_000
"""Past this many, further rules with unknown names are not reported."""


class SystemBuilder:
    """If a family is too large for the expansions' patience, `is_pending` is set and no more."""

    def __init__(
        self, sources: Sources, meanings: Meanings, expansions: Expansions, faults: list[Fault]
    ) -> None:
        self.rule_declarations: list[int] = []
        """For each rule of the system, the index of its declaration."""
        self.instances: dict[int, Instances] = {}
        """By the index of each sound family's declaration."""
        self.named: dict[str, set[str]] = {}
        """The symbols and the counters that rules without a family name, by name space."""
        self.is_pending = False
        self.made = 0
        """How many symbols and rules come from families."""
        self._sources = sources
        self._meanings = meanings
        self._names = meanings.names
        self._expansions = expansions
        self._faults = faults
        self.system = terms.System(self._symbols(), tuple(self._names.counters), self._rules())

    def arguments_of(self, rule: int) -> tuple[Value, ...]:
        """The values of a rule's parameters, if it comes from a family."""
        index = self.rule_declarations[rule]
        first = bisect_left(self.rule_declarations, index)
        return self.instances[index].arguments[rule - first] if index in self.instances else ()

    def _finish(self, index: int, resolver: SetResolver) -> bool:
        self._faults += [fault.moved(self._sources.offsets[index]) for fault in resolver.faults]
        return resolver.is_sound

    def _symbols(self) -> tuple[str, ...]:
        names, room = self._names, limits.FAMILY_MEMBERS
        members: dict[str, tuple[str, ...]] = {}
        for name, node in names.families.items():
            resolver = SetResolver(self._meanings)
            family = _symbol_family(resolver, node, room)
            if not self._finish(names.spaces["word"][name].declaration, resolver) or not family:
                names.broken.add("symbols")
                continue
            self._meanings.families[name] = family
            room -= family.count
            try:
                members[name] = self._expansions.symbols(family)
            except PendingError:
                self.is_pending = self._meanings.is_pending = True
        self.made += limits.FAMILY_MEMBERS - room
        if not members:
            return tuple(names.symbols)
        self._report_clashes(members)
        words = names.of_kind("word", "symbols")
        return tuple(chain(*[members.get(w, ()) if w in names.families else [w] for w in words]))

    def _report_clashes(self, members: dict[str, tuple[str, ...]]) -> None:
        for name, at in self._names.spaces["word"].items():
            if name.endswith("]") and name in members.get(family := name[: name.rfind("[")], ()):
                message = f"`{name}` is already a member of the family `{family}`"
                self._faults.append(Fault("duplicate-name", message, at.start, at.end))
                self._names.broken.add("symbols")

    def _rules(self) -> tuple[Rule, ...]:
        rules: list[Rule] = []
        plain: dict[int, Rule] = {}
        is_sound, room = "rule" not in self._names.broken, limits.FAMILY_MEMBERS
        for index, declaration in enumerate(self._sources.declarations):
            if isinstance(node := declaration.tree, Rule):
                rules.append(plain.setdefault(index, node))
                self.rule_declarations.append(index)
            elif isinstance(node, tree.RuleFamily):
                resolver = SetResolver(self._meanings)
                template = _template(resolver, node, room)
                room -= template.count if template else 0
                if template and (made := self._expand(resolver, node, template)):
                    self.instances[index] = made
                    rules += made.rules
                    self.rule_declarations += [index] * len(made.rules)
                is_sound &= self._finish(index, resolver)
        self.made += limits.FAMILY_MEMBERS - room
        self._meanings.rules_are_sound = (
            self._check_names(plain) and is_sound and not self.is_pending
        )
        return tuple(rules) if self._meanings.rules_are_sound else ()

    def _expand(
        self, resolver: SetResolver, node: tree.RuleFamily, template: Template
    ) -> Instances | None:
        try:
            made = self._expansions.rules(template)
        except PendingError:
            self.is_pending = True
            return None
        if made.error:
            part = (node.guard or node, *node.left, *node.right, *node.ops)[made.error[0]]
            resolver.refuse("bad-instance", made.error[1], part)
            return None
        if not made.rules:
            cause = "no choice passes its `if`" if template.count else "a parameter has no value"
            place, message = node.label or node, f"this family makes no rule: {cause}"
            resolver.report(
                Fault("empty-family", message, place.start, place.end, severity="warning")
            )
        return made

    def _check_names(self, rules: dict[int, Rule]) -> bool:
        names = self._names
        symbols = set().union(*[rule.left + rule.right for rule in rules.values()])
        counters = {op.counter for ops in {rule.ops for rule in rules.values()} for op in ops}
        self.named = {"word": symbols, "counter": counters}
        strange_symbols = symbols - names.symbols.keys()
        strange_counters = counters - names.counters.keys()
        for index, rule in rules.items() if strange_symbols or strange_counters else ():
            if len(self._faults) > _MOST_FAULTS:
                break
            if not strange_symbols.isdisjoint(rule.left + rule.right) or (
                strange_counters and any(op.counter in strange_counters for op in rule.ops)
            ):
                self._report_unknown_names(index, rule)
        is_doubtful = any(("counter", counter) in names.doubtful for counter in counters)
        return not (strange_symbols or strange_counters or is_doubtful)

    def _report_unknown_names(self, index: int, rule: Rule) -> None:
        offset, names = self._sources.offsets[index], self._names
        kinds = {"word": ("symbol", names.symbols), "counter": ("counter", names.counters)}
        found = occurrences(self._sources.declarations[index])
        for place, (space, name, start, end, _, _) in enumerate(found):
            if space in kinds and name not in kinds[space][1]:
                noun, known = kinds[space]
                hint = "put a `:` after it if it is the label" * (place == 0 and len(rule.left) > 1)
                hint = "put the ops between `[` and `]`" if name in ("inc", "reset") else hint
                self._faults.append(
                    names.unknown(noun, name, offset + start, offset + end, known, hint)
                )


def _too_many(resolver: SetResolver, node: tree.Node, count: int, nouns: str, room: int) -> None:
    others = " with those above" * (count <= limits.FAMILY_MEMBERS)
    if count > room:
        message = f"this family ranges over {count:,} {nouns}, which{others} passes the limit"
        resolver.refuse("limit", f"{message} of {limits.FAMILY_MEMBERS:,}", node)


def _symbol_family(resolver: SetResolver, node: tree.Indexed, room: int) -> SymbolFamily | None:
    resolver.is_sound, types = True, []
    for index in node.indices:
        is_blank = isinstance(index, tree.Keyword) and index.word == "_"
        own = None if is_blank else resolver.type(index, takes_lists=True)
        if is_blank or (own and own.kind.is_list):
            resolver.refuse("type-mismatch", "an index needs a type, such as `0..9`", index)
        types += [own] if own else []
    family = SymbolFamily(node.name.text, tuple(types))
    if resolver.is_sound:
        _too_many(resolver, node, family.count, "symbols", room)
    return family if resolver.is_sound else None


def _template(resolver: SetResolver, node: tree.RuleFamily, room: int) -> Template | None:
    parameters = []
    for parameter in node.parameters:
        own = resolver.type(parameter.type, takes_lists=True)
        resolver.bind(parameter.name, own and own.kind)
        parameters.append((parameter.name.text, own.values if own else ()))
    guard = resolver.of_kind(node.guard, TRUTH, "a condition") if node.guard else constant(True)
    left, right = (tuple(map(resolver.symbol_template, side)) for side in (node.left, node.right))
    ops = []
    for operation in node.ops:
        resolver.counter(operation.counter)
        written = operation.amount
        amount = (
            resolver.of_kind(written, NUMBER, "an increment")
            if written
            else constant(operation.op.amount)
        )
        ops.append((operation.op, amount))
    label = node.label.text if node.label else None
    template = Template(label, tuple(parameters), guard, left, right, tuple(ops))
    if resolver.is_sound:
        _too_many(resolver, node.label or node, template.count, "choices", room)
    return template if resolver.is_sound else None
