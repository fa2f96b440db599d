"""The cheapest way into a regular set, or out of one, as a B-automaton on one track."""

from rprs._automata import graphs
from rprs._automata.counters import bautomata
from rprs._automata.counters.bautomata import BAutomaton
from rprs._automata.counters.cheapest import CheapestRun
from rprs._automata.counters.profiles import Profiles
from rprs._automata.words.diagrams import NOTHING, PAD, Diagram, Workshop
from rprs._automata.words.languages import Language
from rprs._saturation.saturation import ROOT, Goal, Saturation, Trace
from rprs._saturation.systems import Rewriting


def _goal_automaton(language: Language, tops: list[int] | None) -> tuple[Goal, list[int]]:
    """The goal behind one of the `tops`, and its final states."""
    dead, shift = language.automaton.dead, int(tops is not None)
    cases = [dict.fromkeys(tops, 1)] if tops is not None else []
    defaults = [-1] * shift
    for state in range(len(language.automaton.rows)):
        named, default = language.branches(state)
        cases.append({symbol: -1 if to == dead else to + shift for symbol, to in named.items()})
        defaults.append(-1 if default == dead else default + shift)
    final = [state + shift for state, accepts in enumerate(language.automaton.colours) if accepts]
    return Goal(cases, defaults), final


class OneSided:
    """A word's value is that of its cheapest run into `language`, or `backward`, out of it."""

    def __init__(
        self, rewriting: Rewriting, language: Language, backward: bool, weights: Profiles
    ) -> None:
        self.weights = weights
        self._alphabet = rewriting.alphabet
        self._tops: list[int] | None = None
        goal_tops = None
        if rewriting.has_top_symbol:
            self._tops, goal_tops = rewriting.first_tops, rewriting.last_tops
            if backward:
                self._tops, goal_tops = goal_tops, self._tops
        self._goal, final = _goal_automaton(language, goal_tops)
        rules = rewriting.annotated(weights, backward)
        self.saturation = Saturation(rules, weights, self._alphabet.meter, self._goal, int)
        offset = self.saturation.goal_offset
        self.final = frozenset([offset + state for state in final] + [ROOT] * (0 in final))

    def _starts(self) -> list[tuple[tuple[int, int], Trace]]:
        if self._tops is not None:
            return [edge for top in self._tops for edge in self.saturation.edges(ROOT, top)]
        # Only reversed rules, which have no runs to show, reach another state on the empty word.
        kept = self.saturation.right_root.kept
        return [((state, weight), None) for state in kept for weight in kept[state]]

    def snapshot(self) -> BAutomaton:
        """The automaton on track 0, with the edges found so far. States keep their numbers."""
        saturation, goal, size = self.saturation, self._goal, self._alphabet.size
        offset, unit = saturation.goal_offset, self.weights.unit
        successors = [set[int]().union(*[s.kept for s in by.values()]) for by in saturation.slots]
        for cases, default in zip(*goal, strict=True):
            successors.append({offset + to for to in {default, *cases.values()} if to >= 0})
        successors[ROOT] |= successors[offset]
        alive = graphs.reachable(graphs.reverse(successors), self.final)
        workshop = Workshop(self._alphabet)

        def into_goal(target: int) -> bautomata.Moves:
            return frozenset([(offset + target, unit)]) if target >= 0 else NOTHING

        def row(state: int) -> Diagram:
            if state not in alive:
                return NOTHING
            cases, default = {}, NOTHING
            if state == ROOT or state >= offset:
                inner = max(state - offset, 0)
                default = into_goal(goal.defaults[inner])
                cases = {s: into_goal(to) for s, to in goal.cases[inner].items() if s < size}
            is_clean = successors[state] <= alive
            for symbol, slot in saturation.slots[state].items() if state < offset else ():
                if isinstance(symbol, int) and symbol < size:
                    moves = slot.moves if is_clean else [m for m in slot.moves if m[0] in alive]
                    cases[symbol] = cases.get(symbol, default).union(moves)
            return workshop.branch(0, cases | {PAD: NOTHING}, default)

        rows = [row(state) for state in range(len(successors))]
        initial = frozenset(move for move, _ in self._starts() if move[0] in alive)
        automaton = BAutomaton(self._alphabet, self.weights, initial, self.final, rows)
        return bautomata.with_padding(automaton, [0])

    def trace_of(self, run: CheapestRun) -> Trace:
        """The rules behind a snapshot's run on an unpadded word."""
        trace: Trace = None
        state = ROOT
        for column, target, weight in run.moves:
            edges = self._starts() if column is None else self.saturation.edges(state, column[0][1])
            trace, state = (trace, dict(edges)[target, weight]), target
        return trace
