"""The text that Stamina and ACME share: an automaton as one matrix of entries for each letter.

The reading follows Stamina's `Parser.cpp` and ACME's `Parser.ml`. What an entry means is left open.
"""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from sys import intern
from typing import NamedTuple

from rprs._formats.foreign import MOST_EDGES, TOO_MANY_EDGES, numbered_lines
from rprs._model.tasks import RefusalError

_MOST_COUNTERS = 1000
_OTHER_KINDS = {"c": "a classical automaton", "p": "a probabilistic automaton"}
_NUMBER = re.compile("[0-9]{1,9}")
# In the line of letters, a `%` that touches them is one of them.
_COMMENT_AFTER_LETTERS = re.compile(r"\s%.*|%\s+\S.*")


class Entry(NamedTuple):
    letter: str
    source: int
    target: int
    text: str
    line: int


@dataclass
class Matrices:
    size: int
    counters: int
    letters: list[str]
    initial: list[int]
    final: list[int] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    """All but those that say that there is no edge."""


class _Line(NamedTuple):
    number: int
    text: str
    follows_blank: bool
    follows_percent: bool
    """Whether a line with a lone `%` was skipped on the way here."""

    @property
    def content(self) -> str:
        return " ".join(self.text.partition("%")[0].split())


def _data_lines(text: str) -> Iterator[_Line]:
    blank = percent = False
    for number, line in numbered_lines(text):
        if line and line[0] != "%":
            yield _Line(number, line, blank, percent)
            blank = percent = False
        blank, percent = blank or not line, percent or line == "%"


class _Reader:
    def __init__(self, text: str) -> None:
        self._lines = _data_lines(text)
        self._ahead: deque[_Line] = deque()
        self._line = 1

    def refusal(self, cause: str) -> RefusalError:
        return RefusalError(f"line {self._line}: {cause}")

    def peek(self, skipped: int = 0) -> _Line | None:
        while len(self._ahead) <= skipped and (line := next(self._lines, None)):
            self._ahead.append(line)
        return self._ahead[skipped] if skipped < len(self._ahead) else None

    def take(self, what: str) -> _Line:
        if self.peek() is None:
            raise self.refusal(f"the file ends where {what} should stand")
        self._line = self._ahead[0].number
        return self._ahead.popleft()

    def _number(self, text: str, what: str, most: int | None = None) -> int:
        if not _NUMBER.fullmatch(text):
            raise self.refusal(f"expected {what}, found `{text[:20]}`")
        if most is not None and int(text) > most:
            raise self.refusal(f"{what} may be at most {most}, not {text}")
        return int(text)

    def _states(self, what: str, size: int) -> list[int]:
        fields = dict.fromkeys(self.take(what).content.replace(",", " ").split() or [","])
        return [self._number(each, "a state", size - 1) for each in fields]

    def _has_no_final_states(self, letters: list[str]) -> bool:
        """A blank line is the empty list of them only if the first matrix comes next."""
        first, second = self.peek(), self.peek(1)
        if first is None or not (first.follows_blank and first.content in letters):
            return False
        return not (first.content.isdigit() and second and second.content in letters)

    def automaton(self) -> Matrices:
        size = self._number(self.take("the number of states").content, "the number of states")
        second = self.take("the number of counters").content
        if second in _OTHER_KINDS:
            kind = _OTHER_KINDS[second]
            raise self.refusal(f"`{second}` marks {kind}; only cost automata are supported")
        counters = self._number(second, "the number of counters", _MOST_COUNTERS)
        written = "".join(_COMMENT_AFTER_LETTERS.sub("", self.take("the letters").text).split())
        letters = list(dict.fromkeys(written))
        if len(letters) < len(written):
            raise self.refusal("a letter is listed twice")
        found = Matrices(size, counters, letters, self._states("the initial state", size))
        if not self._has_no_final_states(letters):
            found.final = self._states("the final states", size)
        missing = dict.fromkeys(letters)
        while missing:
            del missing[letter := self._heading(missing, size)]
            self._matrix(found, letter)
        return found

    def _heading(self, missing: dict[str, None], size: int) -> str:
        """The heading `%` looks like a comment. Stamina lets any other line stand in for it."""
        expected, line = next(iter(missing)), self.peek()
        if "%" in missing and line and line.follows_percent and line.content not in missing:
            return "%"
        letter = self.take(f"the letter `{expected}`").content
        if letter in missing:
            return letter
        if expected == "%" and (size == 1 or " " not in letter):
            return "%"
        letters = "".join(missing)[:60]
        raise self.refusal(f"expected one of the letters `{letters}`, found `{letter[:20]}`")

    def _matrix(self, found: Matrices, letter: str) -> None:
        no_edge = {"_", "B", "_" * found.counters}
        for source in range(found.size):
            row = self.take(f"row {source + 1} of `{letter}`").text.partition("%")[0].split()
            if len(row) != found.size:
                raise self.refusal(
                    f"a row has {found.size} entries, one for each state, not {len(row)}"
                )
            for target, text in enumerate(row):
                if text not in no_edge:
                    if len(found.entries) >= MOST_EDGES:
                        raise self.refusal(TOO_MANY_EDGES)
                    found.entries.append(Entry(letter, source, target, intern(text), self._line))


def read(text: str) -> list[Matrices]:
    """One automaton, or two."""
    reader = _Reader(text)
    automata = [reader.automaton()]
    while line := reader.peek():
        if len(automata) == 2 or not _NUMBER.fullmatch(line.content):
            reader.take("more")
            more = "; a file holds one automaton, or two to compare" * (len(automata) == 2)
            raise reader.refusal("there is text after the last matrix" + more)
        automata.append(reader.automaton())
    return automata
