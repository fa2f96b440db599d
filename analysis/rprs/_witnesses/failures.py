"""Why no run from one start gets to the goal: it sticks, it circles, or a limit stops it."""

from collections.abc import Sequence

from rprs._automata.words.diagrams import Word
from rprs._automata.words.languages import Language
from rprs._logic.reaching import Cheapness
from rprs._logic.structure import Gauge
from rprs._logic.subjects import Goal, Subject
from rprs._model.outcome import Ending, RuleSequence
from rprs._pushdown.games import Arena, Game
from rprs._pushdown.losing import losing_play
from rprs._saturation import traces
from rprs._witnesses import runs
from rprs._witnesses.causes import least_set

Failure = tuple[Ending, tuple[RuleSequence, ...]]


def lost_play(subject: Subject, game: Game, gauge: Gauge) -> tuple[Word, Failure]:
    """A start from which a solved game is lost, and how."""
    problem, (edges, kind, detail) = game.arena.problem, losing_play(game)
    run = subject.settled(problem.run_of(traces.of_steps(edges)))
    ending = Ending(kind, (subject.counters[detail],) if kind == "limit" else ())
    if kind == "circles":
        before = runs.record(subject, problem.run_of(traces.of_steps(edges[:detail])))
        ending = Ending(kind, number=before.length)
    return run.start, (ending, (runs.summarise(subject, run, gauge.measured),))


def why_not(
    subject: Subject, start: Word, goal: Goal, via: Language | None, gauge: Gauge
) -> Failure:
    """No run from the start may get to the goal within the gauge's limits."""
    ending, shown = _failure(subject, start, goal, via, gauge)
    return ending._replace(has_via=via is not None), shown


def _failure(
    subject: Subject, start: Word, goal: Goal, via: Language | None, gauge: Gauge
) -> Failure:
    cheapness, limits = Cheapness(subject, start, goal, via), dict(gauge.limits)

    def stop(counters: Sequence[int]) -> bool:
        return not cheapness.is_possible(tuple((counter, limits[counter]) for counter in counters))

    if limits and not stop(()):
        blamed = least_set(list(limits), stop)
        names = tuple(subject.counters[counter] for counter in blamed)
        if len(blamed) > 1:
            return Ending("limits", names), ()
        least = cheapness.value(Gauge(blamed))
        run = runs.tidied(subject, cheapness.run(Gauge(blamed)), Gauge(blamed), least, via)
        return Ending("limit", names, least), (runs.summarise(subject, run, blamed),)
    graph = cheapness.problem.graph
    stuck = next((head for head, edges in enumerate(graph.edges) if not edges), None)
    if stuck is not None:
        run = cheapness.problem.run_of(graph.way_to(stuck))
        return Ending("stuck"), (runs.summarise(subject, run, gauge.measured),)
    game = Game(Arena(cheapness.problem, lambda _: False), {})
    game.solve()
    return lost_play(subject, game, gauge)[1]
