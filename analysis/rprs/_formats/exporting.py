"""Builds an export in the format that was asked for."""

from dataclasses import replace

from rprs._automata.counters import transducers
from rprs._automata.words.diagrams import PAD
from rprs._engine.engine import Engine
from rprs._engine.reach import reaching_for
from rprs._formats import dot, mona, spec_text, strategy_json, tikz, transducer_json, wmso
from rprs._formats.layout import lay_out
from rprs._formats.machine import Machine
from rprs._formats.naming import Namer
from rprs._formats.ws2s import Problem
from rprs._logic.reaching import Forcing
from rprs._logic.structure import Structure
from rprs._logic.subjects import RuleSubject
from rprs._logic.transducer_of import transducer_of
from rprs._model import terms
from rprs._model.expressions import EvaluationError
from rprs._model.outcome import ModelFault
from rprs._model.programs import Program
from rprs._model.sources import Place
from rprs._model.tasks import MONA_FORMATS, STRATEGY_FORMAT, Export, Exported, RefusalError
from rprs._programs.explicit import ExplicitRules
from rprs._programs.subject import ProgramSubject
from rprs._syntax.values import Op

_MOST_RULES_OF_A_PROGRAM = 2000


def sound_expansion(
    engine: Engine, program: Program, places: tuple[tuple[str | None, int], ...]
) -> ProgramSubject:
    subject = engine.expanded(program)
    for site, (message, _) in sorted(subject.expansion.errors.items())[:1]:
        place = Place(*places[site], 1)
        raise RefusalError(f"mend the run-time error on {place} first: {message}")
    return subject


def export(engine: Engine, task: Export) -> Exported:
    def work(structure: Structure) -> Exported:
        question, gauge = task.question, structure.gauge_of(task.question.measure)
        subject = (
            sound_expansion(engine, question.program, task.places) if question.program else None
        )
        if task.format == STRATEGY_FORMAT:
            assert isinstance(question.body, terms.Reach)
            forcing = reaching_for(subject or RuleSubject(structure), question.body)
            if isinstance(forcing, ModelFault):
                raise RefusalError(forcing.message)
            assert isinstance(forcing, Forcing)
            return strategy_json.write(forcing, gauge, task)
        if subject is None:
            return _of_rules(structure.gauged(gauge), task)
        explicit, question = _on_rules(subject, task)
        own = Structure(explicit.system, structure.meter, structure.weights.width)
        return _of_rules(own.gauged(gauge), replace(task, question=question))

    try:
        return engine.run(work)
    except EvaluationError as error:
        raise RefusalError(f"a condition fails in a reachable configuration: {error}") from None


def _on_rules(subject: ProgramSubject, task: Export) -> tuple[ExplicitRules, terms.Question]:
    if len(subject.rules) > _MOST_RULES_OF_A_PROGRAM:
        raise RefusalError(
            f"the program expands to {len(subject.rules):,} rules, and a transducer is built for at"
            f" most {_MOST_RULES_OF_A_PROGRAM:,}; make its constants smaller, as with `--const`"
        )
    explicit = ExplicitRules(subject.expansion, subject.counters, [line for _, line in task.places])
    body = task.question.body
    body = subject.on_rules(explicit, body) if isinstance(body, terms.Reach) else body
    return explicit, replace(task.question, body=body, program=None)


def _of_rules(structure: Structure, task: Export) -> Exported:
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
