"""Stamina's cost automata, as a relation and the question whether it is limited."""

import re
from collections.abc import Iterator

from rprs._formats import spec_text
from rprs._formats.machine import Machine
from rprs._formats.naming import Namer
from rprs._model.tasks import RefusalError
from rprs._model.terms import Edge
from rprs._syntax.lines import LINE_END
from rprs._syntax.values import Op

_MOST_COUNTERS = 1000
_OTHER_KINDS = {"c": "a classical automaton", "p": "a probabilistic automaton"}


class _Reader:
    def __init__(self, text: str) -> None:
        self._lines: Iterator[tuple[int, str]] = enumerate(LINE_END.split(text), 1)
        self.line = 0

    def refusal(self, cause: str) -> RefusalError:
        return RefusalError(f"line {self.line}: {cause}")

    def fields(self, what: str | None, may_be_blank: bool = False) -> list[str]:
        """The next line. With no name for what it should hold, the file may end here."""
        for number, text in self._lines:
            self.line = number
            content, comment, _ = text.partition("%")
            if content.split() or (may_be_blank and not comment):
                return content.split()
        if what is not None:
            raise self.refusal(f"the file ends where {what} should stand")
        return []

    def number(self, field: str, what: str, most: int | None = None) -> int:
        if not re.fullmatch("[0-9]{1,9}", field):
            raise self.refusal(f"expected {what}, found `{field[:20]}`")
        if most is not None and int(field) > most:
            raise self.refusal(f"{what} may be at most {most}, not {field}")
        return int(field)


def _entries(counters: list[str]) -> dict[str, tuple[Op, ...]]:
    def resets(above: int) -> tuple[Op, ...]:
        return tuple(Op("reset", counter) for counter in counters[above:])

    table = {"E": (), "I0": ()} | {f"R{j}": resets(j) for j in range(len(counters) + 1)}
    return table | {f"I{j}": (Op("inc", name), *resets(j)) for j, name in enumerate(counters, 1)}


def read(text: str) -> str:
    reader = _Reader(text)
    size = reader.number(" ".join(reader.fields("the number of states")), "the number of states")
    second = " ".join(reader.fields("the number of counters"))
    if second in _OTHER_KINDS:
        raise reader.refusal(
            f"`{second}` marks {_OTHER_KINDS[second]}; only cost automata are supported"
        )
    count = reader.number(second, "the number of counters", _MOST_COUNTERS)
    counters = [f"c{j}" for j in range(1, count + 1)]
    letters = list("".join(reader.fields("the letters")))
    if len(set(letters)) < len(letters):
        raise reader.refusal("a letter is listed twice")
    initial = [
        reader.number(field, "a state", size - 1) for field in reader.fields("the initial state")
    ]
    final = [
        reader.number(field, "a state", size - 1)
        for field in reader.fields("the final states", True)
    ]

    namer, table = Namer(), _entries(counters)
    missing = dict.fromkeys(letters)
    edges = []
    while missing:
        letter = " ".join(reader.fields(f"the letter `{next(iter(missing))}`"))
        if letter not in missing:
            raise reader.refusal(
                f"expected one of the letters `{''.join(missing)}`, found `{letter[:20]}`"
            )
        del missing[letter]
        cells = (namer(letter, letter),)
        for source in range(size):
            row = reader.fields(f"row {source + 1} of `{letter}`")
            if len(row) != size:
                raise reader.refusal(
                    f"a row has {size} entries, one for each state, not {len(row)}"
                )
            for target, entry in enumerate(row):
                if entry in table:
                    edges.append(Edge(f"q{source}", f"q{target}", cells, table[entry]))
                elif entry == "O":
                    raise reader.refusal(
                        f"entry {target + 1} is `O`; edges of unbounded cost are not supported"
                    )
                elif entry != "_":
                    known = f"`_`, `E`, `I0` to `I{count}`, or `R0` to `R{count}`"
                    raise reader.refusal(f"entry {target + 1} is `{entry[:20]}`, not {known}")
    if reader.fields(None):
        raise reader.refusal("there is text after the last matrix")

    symbols = tuple(namer(letter, letter) for letter in letters)
    ends = (f"q{initial[0]}",), tuple(f"q{state}" for state in final)
    machine = Machine("A", ("x",), symbols, tuple(counters), (), *ends, tuple(edges))
    comment = "A cost automaton from Stamina. Is its cost bounded on the words that it accepts?"
    if len(initial) > 1:
        comment += f"\n# Like Stamina, this starts only in the first of the states {initial}."
    return (
        spec_text.write(machine, comment)
        + "\nquery limited: forall x. possible A(x) implies A(x)\n"
    )
