"""PDAAAL's files, as rules and the question for the lightest or heaviest run between two sets."""

from collections.abc import Iterator, Sequence

from rprs._formats import json_reading, pdaaal_automata, pdaaal_expressions, spec_text
from rprs._formats.foreign import ForeignFile, Imported, blaming, joined
from rprs._formats.json_reading import Place
from rprs._formats.pdaaal_automata import Automaton
from rprs._formats.pdaaal_system import PushdownSystem
from rprs._model.tasks import RefusalError

_MOST_WARNINGS = 10


def _from_file(file: ForeignFile, system: PushdownSystem) -> Automaton:
    with blaming(file):
        text = file.text()
        if text.lstrip().startswith("{"):
            return pdaaal_automata.read(json_reading.parse(text), system)
        return pdaaal_expressions.read(text, system)


def _parts(root: Place) -> tuple[Place, Sequence[Place | None]]:
    """The system, and the two automata if the file has them."""
    if "instance" in root.of(dict):
        _, system, *automata = root["instance"].elements(4)
        return system, automata
    if "pda" in root.value:
        return root["pda"], (None, None)
    if "P-automaton" in root.value:
        raise root.refusal(
            "this is an automaton; import the system's JSON, and give this file after `--initial`"
            " or `--final`"
        )
    raise root.refusal("`instance` is missing, and so is `pda`")


def read(
    root: Place, initial: ForeignFile | None, final: ForeignFile | None, longest: bool
) -> Imported:
    """A file for an automaton replaces the instance's own."""
    place, own = _parts(root)
    system = PushdownSystem(place["states"])
    automata = []
    for flag, file, inner in zip(("--initial", "--final"), (initial, final), own, strict=True):
        if file:
            automata.append(_from_file(file, system))
        elif inner:
            automata.append(pdaaal_automata.read(inner, system))
        elif initial or final or longest:
            raise RefusalError(f"this is a system alone, so its question needs `{flag} FILE`")
    warnings = [warning for each in automata for warning in each.warnings]
    if automata:
        warnings += system.doubts(automata[0].named | automata[1].named)
    else:
        warnings.append(
            "this is a system alone, so the spec has no query; `--initial FILE --final FILE`"
            " add one"
        )
    return Imported(joined(_lines(system, automata, longest)), warnings[:_MOST_WARNINGS])


def _lines(system: PushdownSystem, automata: list[Automaton], longest: bool) -> Iterator[str]:
    yield "# A pushdown system from PDAAAL. A configuration starts with its control state."
    yield from spec_text.name_lines("symbols", system.controls.values())
    yield from spec_text.name_lines("symbols", system.symbols.values())
    yield from spec_text.name_lines("counters", system.counters)
    yield ""
    yield from system.rule_lines()
    if not automata:
        return
    # A relation can stand as a set only if no symbol has its name.
    initial, final = (system.namer((name,), name) for name in ("Initial", "Final"))
    for automaton, name in zip(automata, (initial, final), strict=True):
        yield ""
        yield from spec_text.relation_lines(automaton.machine(name))
    yield ""
    clause = f" measuring {system.counters[0]}" * (len(system.counters) > 1)
    if longest:
        yield f"query heaviest{clause}: worst {final} from {initial}"
    else:
        yield f"query lightest{clause}: exists x, y. {initial}(x) and {final}(y) and x ->* y"
