"""Stamina's and ACME's cost automata, as relations and the question that each tool asks of them.

Stamina's counters form a hierarchy (`coef_to_char` in its source). ACME's are independent, with
one action for each in an entry.
"""

import re
from collections.abc import Iterator
from functools import cache, partial

from rprs._formats import matrix_files, spec_text
from rprs._formats.foreign import Imported, joined
from rprs._formats.machine import Machine
from rprs._formats.matrix_files import Entry, Matrices
from rprs._formats.naming import Namer
from rprs._model.tasks import RefusalError
from rprs._model.terms import Edge
from rprs._syntax.values import Op

_NUMBERED = re.compile("([IR])(0|[1-9][0-9]{0,3})")
_ACTIONS = re.compile("[IRE]+")


def _stamina_ops(counters: list[str], text: str) -> tuple[Op, ...] | None:
    found = _NUMBERED.fullmatch(text)
    if text in ("E", "I0"):
        return ()
    if found is None or (level := int(found[2])) > len(counters):
        return None
    resets = tuple(Op("reset", counter) for counter in counters[level:])
    return (Op("inc", counters[level - 1]), *resets) if found[1] == "I" else resets


def _acme_ops(counters: list[str], text: str) -> tuple[Op, ...] | None:
    """A single action is the first counter's, however many there are."""
    if not (_ACTIONS.fullmatch(text) and (text == "E" or len(text) in (1, len(counters)))):
        return None
    if not counters and text != "E":
        return None
    actions = zip(text, counters, strict=False)
    return tuple(Op("inc" if a == "I" else "reset", name) for a, name in actions if a != "E")


def _tool_of(automata: list[Matrices]) -> str:
    """The first entry that only one of them writes decides. Only ACME compares two automata."""
    for automaton in automata:
        for entry in automaton.entries:
            if _NUMBERED.fullmatch(entry.text):
                return "stamina"
            if entry.text != "E" and _ACTIONS.fullmatch(entry.text):
                return "acme"
    return "acme" if len(automata) > 1 else "stamina"


def _refusal(entry: Entry, tool: str, count: int) -> RefusalError:
    head = f"line {entry.line}: entry {entry.target + 1} is `{entry.text[:20]}`"
    if set(entry.text) == {"O"}:
        return RefusalError(f"{head}; edges of unbounded cost are not supported")
    if tool == "acme":
        return RefusalError(f"{head}, not `_`, or one of ACME's `I`, `R` and `E` for each counter")
    return RefusalError(f"{head}, not `_`, `E`, `I0` to `I{count}`, or `R0` to `R{count}`")


def _machine(name: str, found: Matrices, tool: str, counters: list[str], namer: Namer) -> Machine:
    own = counters[: found.counters]
    ops_of = cache(partial(_acme_ops if tool == "acme" else _stamina_ops, own))
    state, edges = cache("q{}".format), []
    for entry in found.entries:
        if (ops := ops_of(entry.text)) is None:
            raise _refusal(entry, tool, found.counters)
        cells = (namer(entry.letter, entry.letter),)
        edges.append(Edge(state(entry.source), state(entry.target), cells, ops))
    initial = found.initial if tool == "acme" else found.initial[:1]
    ends = tuple(map(state, initial)), tuple(map(state, found.final))
    return Machine(name, ("x",), (), (), (), *ends, tuple(edges))


def _stamina_warnings(found: Matrices) -> Iterator[str]:
    """Two signs that a file follows the README: the last `Rj`, which does nothing in the code, and
    an `Rj` beside an `Ij` whose counter nothing resets there.
    """
    lines = {entry.text: entry.line for entry in reversed(found.entries)}
    for level in range(1, found.counters + 1):
        resetting = {f"{kind}{lower}" for kind in "RI" for lower in range(level)} - {"I0"}
        is_last = level == found.counters
        is_never_reset = f"I{level}" in lines and resetting.isdisjoint(lines)
        if f"R{level}" in lines and (is_last or is_never_reset):
            effect = "nothing" if is_last else f"only the counters above {level}"
            yield (
                f"line {lines[f'R{level}']}: Stamina's README makes `R{level}` a reset of counter"
                f" {level}, but in Stamina's code, and so here, it resets {effect};"
                f" `R{level - 1}` resets counter {level} and those above it"
            )
            return


def _acme_warnings(automata: list[Matrices]) -> Iterator[str]:
    for found in automata:
        for kind, states in (("initial", found.initial), ("final", found.final)):
            texts = [str(state) for state in states]
            parts = {t[i:j] for t in texts for j in range(len(t) + 1) for i in range(j)}
            if more := sorted(set(map(int, parts)) - set(states)):
                yield (
                    f"the {kind} states are read as they are listed; ACME would add state"
                    f" {more[0]}, whose digits are part of another's"
                )
    if automata[0].letters != automata[-1].letters:
        yield "the two automata list other letters; they are matched by name, in ACME by position"


def read(text: str, tool: str | None) -> Imported:
    automata = matrix_files.read(text)
    tool, namer = tool or _tool_of(automata), Namer()
    symbols = dict.fromkeys(namer(letter, letter) for each in automata for letter in each.letters)
    counters = [f"c{j}" for j in range(1, max(each.counters for each in automata) + 1)]
    machines = [_machine(n, a, tool, counters, namer) for n, a in zip("AB", automata, strict=False)]
    if tool == "acme":
        warnings = list(_acme_warnings(automata))
    else:
        warnings = [warning for each in automata for warning in _stamina_warnings(each)]

    def lines() -> Iterator[str]:
        maker = "ACME" if tool == "acme" else "Stamina"
        if len(machines) == 1:
            yield (
                f"# A cost automaton from {maker}. Is its cost bounded on the words that it"
                " accepts?"
            )
        else:
            yield f"# Two cost automata from {maker}. They are equivalent if both queries hold."
        for each in automata:
            if tool == "stamina" and len(each.initial) > 1:
                yield f"# Like Stamina, this starts only in the first of the states {each.initial}."
        for warning in warnings:
            yield from spec_text.comment_lines(f"Warning: {warning}.")
        yield from spec_text.name_lines("symbols", symbols)
        yield from spec_text.name_lines("counters", counters)
        for machine in machines:
            yield ""
            yield from spec_text.relation_lines(machine)
        yield ""
        if len(machines) == 1:
            yield "query limited: forall x. possible A(x) implies A(x)"
        else:
            yield from ["query A_bounds_B: A bounds B", "query B_bounds_A: B bounds A"]

    return Imported(joined(lines()), warnings)
