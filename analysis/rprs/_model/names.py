"""The names that a document declares, and the faults of those that it does not."""

import re
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from rprs._model.sources import SourceFile, Sources
from rprs._syntax import tree
from rprs._syntax.faults import Fault, Fix
from rprs._syntax.occurrences import SPACE_OF, Occurrence, occurrences
from rprs._syntax.spelling import nearest, split_into
from rprs._syntax.tokens import BLANK, DECLARATIONS, significant, spell
from rprs._syntax.values import Rule

NOUNS = {
    "symbols": "symbol",
    "counters": "counter",
    "const": "constant",
    "var": "variable",
    "proc": "procedure",
    **{word: word for word in ("set", "relation", "def", "query", "type", "member")},
}
"""What each keyword declares. `member` stands for the members of an enumeration."""
# Guessing a spelling is slow, and a file with a lost `symbols` line has thousands to guess.
_MOST_GUESSES = 30
_EMPTY_WORDS = ("epsilon", "eps", "nil", "lambda", "ϵ")
# The other declarations hold signs that would give a syntax error.
_WRONG_CASE = re.compile(
    rf"[\r\n]{BLANK}*+(Symbols|SYMBOLS|Counters|COUNTERS|Universe|UNIVERSE)(?={BLANK}+[^#/\s])"
)


class Declared(NamedTuple):
    keyword: str
    declaration: int
    start: int
    end: int


class Names:
    def __init__(self, sources: Sources, faults: list[Fault]) -> None:
        self.spaces: dict[str, dict[str, Declared]] = {space: {} for space in SPACE_OF.values()}
        self.labels: set[str] = set()
        self.doubtful: set[tuple[str, str]] = set()
        """Names, with their spaces, whose meaning is unsure: declared twice or by broken text."""
        self.broken: set[str] = set()
        """The kinds of declaration of which one may have been lost to a syntax error."""
        self.others: list[int] = []
        """The indices of all declarations but the plain rules, and the queries of other files."""
        self.swallowed: set[int] = set()
        """Where a keyword in the wrong case was read as a name."""
        self.families: dict[str, tree.Indexed] = {}
        """The families of symbols, which are in the space `word` but not among the `symbols`."""
        self.label_sets: set[str] = set()
        """The sets of labels that are no sets of words. The checker finds them."""
        self._sources = sources
        self._kinds: dict[tuple[str, str], dict[str, Declared]] = {}
        self._faults = faults
        self._guesses: dict[tuple[str, str], tuple[list[str] | None, str | None]] = {}
        for index, declaration in enumerate(sources.declarations):
            if isinstance(declaration.tree, Rule):
                if declaration.tree.label is not None:
                    self.labels.add(declaration.tree.label)
            elif declaration.keyword != "query" or not sources.is_imported(index):
                self.others.append(index)
                self._collect(index)
        for file in sources.files:
            self._find_swallowed_keywords(file)
        plain = self.of_kind("word", "symbols").items()
        self.symbols = {name: at for name, at in plain if name not in self.families}
        self.counters = self.of_kind("counter", "counters")
        self.is_program = bool(self.of_kind("value", "proc"))

    def of_kind(self, space: str, keyword: str) -> dict[str, Declared]:
        if (space, keyword) not in self._kinds:
            declared = self.spaces[space].items()
            self._kinds[space, keyword] = {n: at for n, at in declared if at.keyword == keyword}
        return self._kinds[space, keyword]

    def described(self, declared: Declared) -> str:
        """Such as `a constant on line 3`."""
        return f"a {NOUNS[declared.keyword]} on {self._sources.place(declared.start)}"

    def space_of(self, use: Occurrence, index: int) -> str:
        """The name space of an occurrence in a declaration, now that all names are known."""
        declaration, name = self._sources.declarations[index], use.name
        if use.space == "label" and name not in self.labels and name in self.spaces["word"]:
            return "word"
        if use.space != "word" or use.declares:
            return use.space
        if declaration.keyword == "size" and self.is_program:
            return "value"
        node = declaration.tree
        if isinstance(node, tree.SetDeclaration) and node.name.text in self.label_sets:
            return "label" if name in self.labels else "word"
        is_relation = name in self.of_kind("predicate", "relation")
        return "predicate" if is_relation and name not in self.spaces["word"] else "word"

    def _collect(self, index: int) -> None:
        declaration, offset = self._sources.declarations[index], self._sources.offsets[index]
        node, keyword = declaration.tree, declaration.keyword
        if declaration.fault:
            self._faults.append(declaration.fault.moved(offset))
            kinds = {token.kind for token in significant(declaration.text)}
            self.broken |= {keyword, *kinds.intersection(DECLARATIONS)}
            if "->" in kinds and keyword not in ("relation", "def", "query", "proc"):
                self.broken.add("rule")
        if node is None or keyword in ("rule", "proc"):
            found = [each for each in occurrences(declaration) if each.declares]
            self.labels |= {each.name for each in found if each.space == "label"}
            for space, name, start, end, _, _ in found if node is None else ():
                if space in self.spaces:
                    self.spaces[space].setdefault(
                        name, Declared(keyword, index, offset + start, offset + end)
                    )
                    self.doubtful.add((space, name))
        if node is None or keyword not in SPACE_OF:
            return
        for each in node.names if isinstance(node, tree.NameList) else (vars(node)["name"],):
            written = each.name if isinstance(each, tree.Indexed) else each
            is_first = self._declare(written, keyword, index)
            if isinstance(each, tree.Indexed) and is_first:
                self.families[written.text] = each
            elif isinstance(each, tree.Indexed) or (
                written.text in self.families and keyword == "symbols"
            ):
                self.broken.add("symbols")
        for member in node.members if isinstance(node, tree.TypeDeclaration) else ():
            self._declare(member, "member", index)

    def _declare(self, written: tree.Name, keyword: str, index: int) -> bool:
        """Whether the name is new."""
        name, offset, space = (
            written.text,
            self._sources.offsets[index],
            SPACE_OF.get(keyword, "value"),
        )
        place = Declared(keyword, index, offset + written.start, offset + written.end)
        first = self.spaces[space].setdefault(name, place)
        if first is place:
            return True
        if first.keyword != place.keyword or place.keyword not in ("symbols", "counters"):
            self.doubtful.add((space, name))
        if {first.keyword, place.keyword} == {"symbols", "set"}:
            self.broken.add("symbols")
        message, span = f"`{name}` is already declared, as {self.described(first)}", place[2:]
        related = [(first.start, first.end, f"`{name}` is first declared here")]
        file = self._sources.file_at(place.start)
        if file.imported_at and file is not self._sources.file_at(first.start):
            message = f"this import declares `{name}` as {self.described(place)}, but it is"
            message += f" already {self.described(first)}"
            span = file.imported_at
            related.insert(0, (place.start, place.end, f"the import declares `{name}` here"))
        self._faults.append(Fault("duplicate-name", message, *span, related=tuple(related)))
        return False

    def _find_swallowed_keywords(self, file: SourceFile) -> None:
        """A line like `Universe a` can parse as more of the declaration above it."""
        document = file.document
        found = list(_WRONG_CASE.finditer(document.text))
        counts = Counter(each[1] for each in found)
        for each in found:
            name, word = each[1], each[1].lower()
            declaration = document.declarations[document.index_at(each.start(1))]
            if declaration.tree is None or declaration.keyword in ("relation", "proc"):
                continue
            if len(re.findall(rf"(?<![\w']){name}(?![\w'])", document.text)) == counts[name]:
                self.broken.add(word)
                self.swallowed.add(file.offset + each.start(1))
                message = f"keywords are lower case: write `{word}`, not `{name}`"
                fix = Fix(f"Change to `{word}`", *each.span(1), word)
                fault = Fault("misspelt-keyword", message, *each.span(1), (fix,))
                self._faults.append(fault.moved(file.offset))

    def unknown(
        self, noun: str, name: str, start: int, end: int, known: Collection[str], hint: str = ""
    ) -> Fault:
        """The fault for a name that is not among the `known` ones. A hint is another way out."""
        if (noun, name) not in self._guesses and len(self._guesses) < _MOST_GUESSES:
            pieces = split_into(name, self.symbols) if noun == "symbol" else None
            self._guesses[noun, name] = pieces, nearest(name, known)
        pieces, near = self._guesses.get((noun, name), (None, None))
        keyword = {"symbol": "symbols", "counter": "counters"}.get(noun)
        near = "eps" if noun == "symbol" and name.lower() in _EMPTY_WORDS else near
        fixes = []
        advice = f"; declare it with `{keyword} {spell(name)}`" if keyword else ""
        advice = f"{advice}{', or' if advice else ';'} {hint}" if hint else advice
        if near:
            spelt = spell(near) if near in known else near
            fixes.append(Fix(f"Change to `{near}`", start, end, spelt))
            advice = f"; did you mean `{near}`?"
        if pieces:
            apart = " ".join(map(spell, pieces))
            fixes.insert(0, Fix(f"Split into `{apart}`", start, end, apart))
            advice = f"; symbols are separated by spaces: did you mean `{apart}`?"
        for space, declared in self.spaces.items():
            if name in declared and space != "query":
                other = declared[name].keyword
                advice = (
                    f"; `{name}` is a {NOUNS[other]}, not a {'value' if noun == 'name' else noun}"
                )
                keyword = None if SPACE_OF.get(keyword or "") == space else keyword
        if noun == "symbol" and name == "to" and not pieces:
            advice, fixes = (
                "; the goal comes first, as in `worst goal from start` or `reach goal from start`",
                [],
            )
        if noun == "symbol" and name in self.families:
            blanks = ", ".join("_" * len(self.families[name].indices))
            advice, fixes = (
                f"; it is a family, so give its indices, as in `{spell(name)}[{blanks}]`",
                [],
            )
        message = f"unknown {noun} `{name}`{advice}"
        undeclared = (keyword, name) if keyword else None
        return Fault(f"unknown-{noun}", message, start, end, tuple(fixes), "error", undeclared)
