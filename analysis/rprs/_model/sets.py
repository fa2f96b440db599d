"""Turns the trees of symbols and sets into checked terms."""

from dataclasses import dataclass, field

from rprs._model import terms
from rprs._model.content import bottom_up
from rprs._model.expressions import Values, constant, count_of
from rprs._model.families import SymbolFamily, SymbolTemplate
from rprs._model.kinds import NUMBER, TRUTH
from rprs._model.names import Names
from rprs._model.typer import Definitions, Typer
from rprs._syntax import code, limits, tree
from rprs._syntax.faults import Fault, Fix
from rprs._syntax.tokens import spell

NOTHING = terms.Union(())
EXPAND = "`rprs expand` prints the rules behind a program, and on those it can be asked"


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

    definitions: Definitions
    families: dict[str, SymbolFamily] = field(default_factory=dict)
    sets: dict[str, terms.Regex] = field(default_factory=dict)
    """Of words, or in a program, of configurations."""
    label_sets: dict[str, terms.Regex] = field(default_factory=dict)
    predicates: dict[str, Predicate] = field(default_factory=dict)
    universe: terms.Regex | None = None
    universe_is_sound: bool = True
    rules_are_sound: bool = True
    is_pending: bool = False
    """Whether a large family of symbols has still to be built."""

    @property
    def names(self) -> Names:
        return self.definitions.names


class SetResolver(Typer):
    def __init__(self, meanings: Meanings) -> None:
        super().__init__(meanings.definitions)
        self.is_sound = "symbols" not in meanings.names.broken
        self._meanings = meanings

    def counter(self, name: tree.Name) -> str:
        self.require("counter", name, self._names.counters)
        self.is_sound &= ("counter", name.text) not in self._names.doubtful
        return name.text

    def _family(self, node: tree.Indexed) -> SymbolFamily | None:
        name = node.name.text
        if name in self._names.symbols:
            advice = f"declare a family with `symbols {spell(name)}[0..9]`"
            self.refuse("arity", f"`{name}` is one symbol, and takes no index; {advice}", node)
        elif name not in self._names.families:
            hint = f"declare it with `symbols {spell(name)}[0..9]`"
            span, known = (node.name.start, node.name.end), self._names.families
            self.report(self._names.unknown("family", name, *span, known, hint))
        family = self._meanings.families.get(name)
        if family and len(family.indices) != len(node.indices):
            wanted = f"{len(family.indices)} {'index' if len(family.indices) == 1 else 'indices'}"
            self.refuse("arity", f"`{name}` takes {wanted}, not {len(node.indices)}", node)
            return None
        self.is_sound &= family is not None
        return family

    def symbol_template(self, node: tree.Node) -> SymbolTemplate:
        """One symbol, perhaps repeated, whose indices may read the parameters in scope."""
        if isinstance(node, tree.Repeat):
            count = node.least
            times = (
                constant(count)
                if isinstance(count, int)
                else self.of_kind(count, NUMBER, "a count")
            )
            return self.symbol_template(node.body)._replace(times=times)
        if isinstance(node, tree.Name):
            self.require("symbol", node, self._names.symbols)
            return SymbolTemplate(node.text)
        assert isinstance(node, tree.Indexed)
        family, indices = self._family(node), []
        for index, own in zip(node.indices, family.indices if family else (), strict=False):
            if _is_many(index):
                message = (
                    "`_` and ranges stand only in sets; give a rule a parameter for this index"
                )
                self.refuse("misplaced", message, index)
            else:
                indices.append(self.of_kind(index, own.kind, "this index"))
        return SymbolTemplate(family or "", tuple(indices))

    def members(self, node: tree.Indexed) -> tuple[str, ...]:
        """The symbols for constant indices, ranges and `_`."""
        family = self._family(node)
        if family is None:
            return ()
        choices: list[Values] = []
        for index, own in zip(node.indices, family.indices, strict=True):
            declared = (
                self._names.spaces["value"].get(index.text)
                if isinstance(index, tree.Name)
                else None
            )
            if isinstance(index, tree.Keyword) and index.word == "_":
                choices.append(own.values)
            elif _is_many(index) or (declared and declared.keyword == "type"):
                found = self.type(index)
                if found and found.kind != own.kind:
                    self.refuse("type-mismatch", f"this index must be {own.kind.noun}", index)
                choices.append(found.values if found else ())
            else:
                choices.append((self.value(index, own.kind, "this index"),))
        if not (self.is_sound and all(map(count_of, choices))):
            return ()
        for place, values in enumerate(choices):
            # A range that is too long fails by the time that the type's values are used up.
            for value in values if values is not family.indices[place].values else ():
                others = [each[0] for each in choices]
                if reason := family.outside([*others[:place], value, *others[place + 1 :]]):
                    self.refuse("bad-instance", reason, node)
                    return ()
        self.is_sound &= not self._meanings.is_pending
        return family.members(choices) if self.is_sound else ()

    def word(self, node: tree.Node) -> terms.Word:
        """What one item of a constant such as `<a{3} at[0, 1]>` spells."""
        if isinstance(node, tree.Repeat):
            return self.word(node.body) * self._counts(node)[0]
        if isinstance(node, tree.Name):
            self.require("symbol", node, self._names.symbols)
            return (node.text,)
        assert isinstance(node, tree.Indexed)
        for index in filter(_is_many, node.indices):
            message = "a word has one value for each index; for several, write `forall x in …`"
            self.refuse("misplaced", message, index)
        return self.members(node)

    def _counts(self, node: tree.Repeat) -> tuple[int, int | None]:
        written = [node.least] + [node.most] * (node.most not in (None, node.least))
        counts = [
            self.value(n, NUMBER, "a count") if isinstance(n, tree.Node) else n for n in written
        ]
        known = [count for count in counts if count is not None]
        if wrong := limits.bad_repetition(known):
            self.report(Fault(*wrong, node.body.end, node.end))
        if wrong or known != counts:
            return 0, 0
        return known[0], None if node.most is None else known[-1]

    def regex(self, node: tree.Node, of_labels: bool = False) -> terms.Regex:
        if self._names.is_program and not of_labels:
            return self._configurations(node)
        match node:
            case tree.Name():
                return self._label_or_set(node) if of_labels else self._symbol_or_set(node)
            case tree.Indexed() if not of_labels:
                return terms.Letters(self.members(node))
            case tree.Keyword(word="any"):
                return terms.Letter(None)
            case tree.Keyword(word="eps"):
                return terms.Concatenation(())
            case tree.Keyword():
                return NOTHING
            case tree.Repeat():
                body = self.regex(node.body, of_labels)
                self._suspect_complement(node, body)
                return terms.Repetition(body, *self._counts(node))
            case tree.RegexOperation():
                return _combined(node.sign, tuple([self.regex(p, of_labels) for p in node.parts]))
        if of_labels:
            self.refuse(
                "misplaced", "only labels stand here, and all rules of a family share one", node
            )
        else:
            message = "this is a set of a program's configurations, and the file has no `proc`"
            self.refuse("misplaced", f"{message}; a set of words is written like `a b* | c`", node)
        return NOTHING

    def _suspect_complement(self, node: tree.Repeat, body: terms.Regex) -> None:
        """`(~a)*` reads like `[^a]*`, and is nearly everything."""
        if node.most is None and isinstance(body, terms.Complement) and _is_letters(body.body):
            message = (
                "`~` complements whole words, so this leaves out no word longer than one; for"
                " single ones other than `a`, write `any & ~a`"
            )
            place = node.body
            self.report(Fault("wide-complement", message, place.start, place.end, (), "warning"))

    def _label_or_set(self, name: tree.Name) -> terms.Regex:
        if name.text in self._names.labels:
            return terms.Letter(name.text)
        if name.text in self._meanings.label_sets:
            return self._meanings.label_sets[name.text]
        if name.text in self._meanings.sets:
            self.refuse("unknown-label", f"the members of `{name.text}` are not all labels", name)
        elif name.text.isdigit():
            message = f"there is no label `{name.text}`; all rules of a family share its label"
            self.refuse("unknown-label", message, name)
        elif name.text not in self._names.of_kind("word", "set"):
            self.require("label", name, self._names.labels)
        self.is_sound = False
        return NOTHING

    def _symbol_or_set(self, name: tree.Name) -> terms.Regex:
        text, names = name.text, self._names
        if text in names.symbols:
            return terms.Letter(text)
        if text not in names.spaces["word"] and text in names.of_kind("predicate", "relation"):
            return self._accepted(name)
        if text in self._meanings.label_sets and text not in self._meanings.sets:
            self.refuse(
                "unknown-symbol", f"`{text}` is a set of labels, which stands after `via`", name
            )
        self.require(
            "symbol", name, names.symbols if text in names.families else names.spaces["word"]
        )
        self.is_sound &= text in self._meanings.sets
        return self._meanings.sets.get(text, NOTHING)

    def _accepted(self, name: tree.Name) -> terms.Regex:
        found = self._meanings.predicates.get(name.text)
        if found and (len(found.parameters) != 1 or found.has_cost):
            message = "only a relation of one argument and without ops can stand as a set"
            self.refuse("misplaced", message, name)
        elif found and isinstance(found.body, terms.Apply):
            return terms.Accepted(found.body.relation)
        self.is_sound = False
        return NOTHING

    def _configurations(self, node: tree.Node) -> terms.Regex:
        names, span = self._names, (node.start, node.end)
        match node:
            case tree.EntryPoint():
                return self._entry(node)
            case tree.Condition():
                self.reads_globals = self.is_condition = True
                test = self.of_kind(node.test, TRUTH, "a condition")
                self.reads_globals = self.is_condition = False
                return terms.Condition(test)
            case tree.RegexOperation(sign="|" | "&" | "("):
                return _combined(node.sign, tuple([self._configurations(p) for p in node.parts]))
            case tree.Keyword(word="empty"):
                return NOTHING
            case tree.Name() if node.text in names.of_kind("word", "set"):
                self.is_sound &= node.text in self._meanings.sets
                return self._meanings.sets.get(node.text, NOTHING)
            case tree.Name() if node.text not in names.symbols:
                self.report(self._no_set(node))
            case tree.RegexOperation(
                sign=" ", parts=(tree.Name() as name, tree.RegexOperation(sign="("))
            ):
                message = f"an entry takes no arguments; call `{name.text}` from one"
                self.report(Fault("arity", message, *span))
            case _:
                message = (
                    "a program's sets are `f()` and `{condition}`, joined by `|` and `&`; words"
                )
                self.report(Fault("needs-rules", f"{message} need rules: {EXPAND}", *span))
        return NOTHING

    def _no_set(self, name: tree.Name) -> Fault:
        names, text, span = self._names, spell(name.text), (name.start, name.end)
        meant = None
        if name.text in names.of_kind("value", "proc"):
            meant = f"{text}()"
        elif name.text in names.labels:
            meant = f"{{at {text}}}"
        elif name.text == "done" or name.text in names.of_kind("value", "var"):
            meant = f"{{{text}}}"
        if meant is None:
            hint = "a program's sets are `f()` and `{condition}`"
            return names.unknown("set", name.text, *span, names.of_kind("word", "set"), hint)
        fix = Fix(f"Change to `{meant}`", *span, meant)
        return Fault("unknown-set", f"`{name.text}` is no set; write `{meant}`", *span, (fix,))

    def _entry(self, node: tree.EntryPoint) -> terms.Regex:
        name = node.name.text
        self.require("procedure", node.name, self._names.of_kind("value", "proc"))
        signature = self._definitions.signatures.get(name)
        self.is_sound &= signature is not None
        if signature and signature.parameters:
            message = f"an entry has no parameters; call `{name}` from a procedure that has none"
            self.refuse("arity", message, node)
        return terms.Entry(name)


def _is_many(index: tree.Node) -> bool:
    return isinstance(index, code.Interval) or (
        isinstance(index, tree.Keyword) and index.word == "_"
    )


def _is_letters(regex: terms.Regex) -> bool:
    single = terms.Letter | terms.Letters | terms.Union
    return regex != NOTHING and all(isinstance(node, single) for node in bottom_up(regex))


def _combined(sign: str, parts: tuple[terms.Regex, ...]) -> terms.Regex:
    if sign in "(~":
        return parts[0] if sign == "(" else terms.Complement(parts[0])
    if sign in "|&":
        return terms.Union(parts) if sign == "|" else terms.Intersection(parts)
    return terms.Concatenation(parts)
