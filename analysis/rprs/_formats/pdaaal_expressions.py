"""PDAAAL's expressions for sets of configurations, such as `< [p, q], [A] [^B]* > | < r, .+ >`.

The grammar is that of `PAutomatonParser.h` and `NfaParserGrammar.h` in DEIS-Tools/PDAAAL 1.1. The
automaton is Thompson's: each part has one way in and one way out, joined by empty edges.
"""

import re
from collections.abc import Callable
from itertools import count

from rprs._formats.pdaaal_automata import Automaton
from rprs._formats.pdaaal_system import PushdownSystem
from rprs._model.tasks import RefusalError
from rprs._syntax.limits import NESTING, allow_nesting
from rprs._syntax.lines import Lines

_TOKEN = re.compile(r'(#[^\r\n]*)|\w+|"[^"\\\r\n]*+(?:\\["\\][^"\\\r\n]*+){0,1000}"|\S')
_ESCAPE = re.compile(r"\\(.)")


class _Reader:
    def __init__(self, text: str, system: PushdownSystem) -> None:
        self.automaton = Automaton(system)
        self._system = system
        self._text = text
        self._tokens = (found for found in _TOKEN.finditer(text) if not found[1])
        self._numbers = count(1)
        self._complements: list[tuple[str, set[str], str]] = []
        self._token, self._offset = "", 0
        self._advance()

    def _advance(self) -> None:
        found = next(self._tokens, None)
        self._token = found[0] if found else ""
        self._offset = found.start() if found else len(self._text.rstrip())

    def _refusal(self, cause: str) -> RefusalError:
        line, column = Lines(self._text).locate(self._offset)
        return RefusalError(f"line {line + 1}, column {column + 1}: {cause}")

    def _expected(self, what: str) -> RefusalError:
        found = f"`{self._token[:40]}`" if self._token else "the end of the file"
        return self._refusal(f"expected {what}, found {found}")

    def _takes(self, sign: str) -> bool:
        if is_there := self._token == sign:
            self._advance()
        return is_there

    def _needs(self, sign: str, instead: str = "") -> None:
        if not self._takes(sign):
            raise self._expected(f"{instead}`{sign}`")

    def _after(self, source: str) -> str:
        """A new state, behind an empty edge."""
        self.automaton.add_edge(source, "", state := self._fresh())
        return state

    def _fresh(self) -> str:
        number = next(self._numbers)
        return self.automaton.inner_state(("expression", number), f"q{number}")

    def _is_word(self) -> bool:
        return self._token[:1].isalnum() or self._token[:1] == "_"

    def _listed(self, item: Callable[[], str]) -> list[str]:
        items = [item()]
        while self._takes(","):
            items.append(item())
        self._needs("]", "`,` or ")
        return items

    def _control(self) -> str:
        is_quoted = len(self._token) > 1 and self._token[0] == '"'
        if not (is_quoted or self._is_word()):
            raise self._expected("a control state")
        name = _ESCAPE.sub(r"\1", self._token[1:-1]) if is_quoted else self._token
        state = self._system.state_written(name)
        if not self._system.is_control(state):
            raise self._refusal(f"`{name[:40]}` is no control state of the system")
        self._advance()
        return self.automaton.state(state)

    def _label(self) -> str:
        if not self._is_word():
            raise self._expected("a stack symbol")
        self._system.symbol(label := self._token)
        self._advance()
        return label

    def read(self) -> None:
        self._configurations()
        while self._takes("|"):
            self._configurations()
        if self._token:
            raise self._expected("`|` or the end of the file")

    def _configurations(self) -> None:
        self._needs("<")
        start = self._fresh()
        for control in self._listed(self._control) if self._takes("[") else [self._control()]:
            self.automaton.add_edge(control, "", start)
        self._needs(",")
        self.automaton.final.append(start if self._token == ">" else self._union(start, 0))
        self._needs(">")
        # As in PDAAAL, `.` and `[^…]` range over the symbols that have been met so far.
        for source, excluded, target in self._complements:
            for label in self._system.symbols:
                if label not in excluded:
                    self.automaton.add_edge(source, label, target)
        self._complements.clear()

    def _union(self, start: str, depth: int) -> str:
        """Like `_sequence` and `_atom`, it gives the state at its end, and no edge to `start`."""
        if depth > NESTING:
            raise self._refusal(f"this is nested deeper than the limit of {NESTING}")
        end = self._sequence(start, depth)
        if self._token == "|":
            end = self._after(end)
            while self._takes("|"):
                self.automaton.add_edge(self._sequence(start, depth), "", end)
        return end

    def _sequence(self, start: str, depth: int) -> str:
        while True:
            inner = self._after(start)
            end = self._atom(inner, depth)
            if (sign := self._token) in ("*", "+", "?"):
                self._advance()
                if sign != "?":
                    self.automaton.add_edge(end, "", inner)
                end = self._after(end)
                if sign != "+":
                    self.automaton.add_edge(start, "", end)
            if self._token not in ("[", "(", "."):
                return end
            start = end

    def _atom(self, start: str, depth: int) -> str:
        if self._takes("("):
            end = self._union(start, depth + 1)
            self._needs(")")
            return end
        end = self._fresh()
        if self._takes("."):
            self._complements.append((start, set(), end))
        elif not self._takes("["):
            raise self._expected("`.`, `(`, or symbols in brackets such as `[A]`")
        elif self._takes("^"):
            self._complements.append((start, set(self._listed(self._label)), end))
        else:
            for label in self._listed(self._label):
                self.automaton.add_edge(start, label, end)
        return end


def read(text: str, system: PushdownSystem) -> Automaton:
    allow_nesting()
    reader = _Reader(text, system)
    reader.read()
    return reader.automaton
