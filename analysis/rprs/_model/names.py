"""The names that a document declares, and the faults of those that it does not."""

import re
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from rprs._syntax.document import Document
from rprs._syntax.faults import Fault, Fix
from rprs._syntax.occurrences import SPACE_OF, occurrences
from rprs._syntax.spelling import nearest, split_into
from rprs._syntax.tokens import BLANK, DECLARATIONS, significant, spell
from rprs._syntax.tree import NameList
from rprs._syntax.values import Rule

_NOUNS = {"symbols": "symbol", "counters": "counter"}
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
    def __init__(self, document: Document, faults: list[Fault]) -> None:
        self.spaces: dict[str, dict[str, Declared]] = {space: {} for space in SPACE_OF.values()}
        self.labels: set[str] = set()
        self.doubtful: set[tuple[str, str]] = set()
        """Names, with their spaces, whose meaning is unsure: declared twice or by broken text."""
        self.broken: set[str] = set()
        """The kinds of declaration of which one may have been lost to a syntax error."""
        self.others: list[int] = []
        """The indices of all declarations but the rules that parse."""
        self.swallowed: set[int] = set()
        """Where a keyword in the wrong case was read as a name."""
        self._document = document
        self._faults = faults
        self._guesses: dict[tuple[str, str], tuple[list[str] | None, str | None]] = {}
        for index, declaration in enumerate(document.declarations):
            if isinstance(declaration.tree, Rule):
                if declaration.tree.label is not None:
                    self.labels.add(declaration.tree.label)
            else:
                self.others.append(index)
                self._collect(index)
        self._find_swallowed_keywords()
        self.symbols = self._of_kind("word", "symbols")
        self.counters = self._of_kind("counter", "counters")

    def _of_kind(self, space: str, keyword: str) -> dict[str, Declared]:
        return {name: at for name, at in self.spaces[space].items() if at.keyword == keyword}

    def _collect(self, index: int) -> None:
        declaration = self._document.declarations[index]
        offset = self._document.offsets[index]
        tree, keyword = declaration.tree, declaration.keyword
        if declaration.fault:
            self._faults.append(declaration.fault.moved(offset))
            kinds = {token.kind for token in significant(declaration.text)}
            self.broken |= {keyword, *kinds.intersection(DECLARATIONS)}
            if "->" in kinds and keyword not in ("relation", "def", "query"):
                self.broken.add("rule")
        if tree is None:
            found = [each for each in occurrences(declaration) if each.declares]
            self.labels |= {each.name for each in found if each.space == "label"}
            for space, name, start, end, _, _ in found:
                if space != "label" and name not in self.spaces[space]:
                    self.spaces[space][name] = Declared(
                        keyword, index, offset + start, offset + end
                    )
                self.doubtful.add((space, name))
        elif keyword in SPACE_OF:
            for each in tree.names if isinstance(tree, NameList) else (vars(tree)["name"],):
                self._declare(
                    each.text, Declared(keyword, index, offset + each.start, offset + each.end)
                )

    def _declare(self, name: str, place: Declared) -> None:
        space = SPACE_OF[place.keyword]
        first = self.spaces[space].setdefault(name, place)
        if first is place:
            return
        if first.keyword != place.keyword or place.keyword not in _NOUNS:
            self.doubtful.add((space, name))
        if {first.keyword, place.keyword} == {"symbols", "set"}:
            self.broken.add("symbols")
        line = self._document.lines.locate(first.start)[0] + 1
        noun = _NOUNS.get(first.keyword, first.keyword)
        message = f"`{name}` is already declared, as a {noun} on line {line}"
        self._faults.append(Fault("duplicate-name", message, place.start, place.end))

    def _find_swallowed_keywords(self) -> None:
        """A line like `Universe a` can parse as more of the declaration above it."""
        document = self._document
        found = list(_WRONG_CASE.finditer(document.text))
        counts = Counter(each[1] for each in found)
        for each in found:
            name, word = each[1], each[1].lower()
            declaration = document.declarations[document.index_at(each.start(1))]
            if declaration.tree is None or declaration.keyword == "relation":
                continue
            if len(re.findall(rf"(?<![\w']){name}(?![\w'])", document.text)) == counts[name]:
                self.broken.add(word)
                self.swallowed.add(each.start(1))
                message = f"keywords are lower case: write `{word}`, not `{name}`"
                fix = Fix(f"Change to `{word}`", *each.span(1), word)
                self._faults.append(Fault("misspelt-keyword", message, *each.span(1), (fix,)))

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
        advice = f"{advice}, or {hint}" if hint else advice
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
                advice = f"; `{name}` is a {_NOUNS.get(other, other)}, not a {noun}"
                keyword = None if SPACE_OF.get(keyword or "") == space else keyword
        message = f"unknown {noun} `{name}`{advice}"
        undeclared = (keyword, name) if keyword else None
        return Fault(f"unknown-{noun}", message, start, end, tuple(fixes), "error", undeclared)
