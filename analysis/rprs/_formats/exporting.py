"""Builds an export in the format that was asked for."""

from rprs._automata.counters import transducers
from rprs._automata.words.diagrams import PAD
from rprs._formats import dot, mona, spec_text, tikz, transducer_json, wmso
from rprs._formats.layout import lay_out
from rprs._formats.machine import Machine
from rprs._formats.naming import Namer
from rprs._formats.ws2s import Problem
from rprs._logic.structure import Structure
from rprs._logic.transducer_of import transducer_of
from rprs._model import terms
from rprs._model.tasks import MONA_FORMATS, Export, Exported
from rprs._syntax.values import Op


def export(structure: Structure, task: Export) -> Exported:
    if task.format in MONA_FORMATS:
        write = wmso.write if task.format == "wmso" else mona.write
        return Exported(write(Problem(structure, task)))
    machine = _named(structure, task, *transducer_of(structure, task.question, task.within))
    match task.format:
        case "rprs":
            text = spec_text.write(machine)
        case "json":
            text = transducer_json.write(machine)
        case "tikz":
            text = tikz.write(machine, lay_out(machine, structure.meter))
        case "svg":
            text = dot.render(dot.write(machine), "svg", structure.meter)
        case _:
            text = dot.write(machine)
    return Exported(text, len(machine.states), len(machine.edges), machine.is_exact)


def _named(
    structure: Structure, task: Export, transducer: transducers.Transducer, is_exact: bool
) -> Machine:
    symbols = structure.system.symbols
    cells: dict[int, terms.Cell] = {PAD: terms.PADDING, transducers.ANY: terms.ANY}
    cells.update(enumerate(symbols))
    states = tuple(f"q{number}" for number in range(transducer.size))
    counters = tuple(f"c{number + 1}" for number in range(transducer.counters))
    edges = tuple(
        terms.Edge(
            states[edge.source],
            states[edge.target],
            tuple(cells[cell] for cell in edge.cells),
            tuple(Op(kind, counters[counter], amount) for kind, counter, amount in edge.ops),
        )
        for edge in transducer.edges
    )
    namer = Namer()
    return Machine(
        task.name,
        tuple(namer(*parameter) for parameter in enumerate(task.question.parameters)),
        symbols,
        counters,
        states,
        tuple(states[state] for state in sorted(transducer.initial)),
        tuple(states[state] for state in sorted(transducer.final)),
        edges,
        task.question.mirrored,
        is_exact,
        task.within,
    )
