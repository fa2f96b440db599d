"""PDAAAL's automata in JSON, as relations that read a control state and then the stack.

Both layouts follow `PAutomatonJsonParser.h` of DEIS-Tools/PDAAAL 1.1.
"""

import json
from collections.abc import Hashable

from rprs._formats.foreign import MOST_EDGES, TOO_MANY_EDGES
from rprs._formats.json_reading import Place
from rprs._formats.machine import Machine
from rprs._formats.naming import Namer
from rprs._formats.pdaaal_system import PushdownSystem, State
from rprs._model.tasks import RefusalError
from rprs._model.terms import Edge


class Automaton:
    """A set of configurations in the making. Every control state is an initial state."""

    def __init__(self, system: PushdownSystem) -> None:
        self.system = system
        self.final: list[str] = []
        self.named: set[State] = set()
        """The control states that it mentions."""
        self.warnings: list[str] = []
        self._namer = Namer()
        self._start = self._namer(None, "start")
        self._edges: list[Edge] = []

    def state(self, state: State) -> str:
        if self.system.is_control(state):
            self.named.add(state)
            return self._entry(self.system.control(state))
        return self.inner_state(state, state if isinstance(state, str) else f"q{state}")

    def _entry(self, control: str) -> str:
        return self._namer((control,), control)

    def inner_state(self, key: Hashable, wish: str) -> str:
        return self._namer(key, wish)

    def add_edge(self, source: str, label: str, target: str) -> None:
        """An empty label reads nothing."""
        if len(self._edges) >= MOST_EDGES:
            raise RefusalError(TOO_MANY_EDGES)
        self._edges.append(Edge(source, target, (self.system.symbol(label),) if label else (), ()))

    def machine(self, name: str) -> Machine:
        entries = [
            Edge(self._start, self._entry(control), (control,), ())
            for control in self.system.controls.values()
        ]
        final, edges = tuple(dict.fromkeys(self.final)), (*entries, *self._edges)
        return Machine(name, ("x",), (), (), (), (self._start,), final, edges)


def _state(place: Place) -> State:
    if type(place.value) is str or (type(place.value) is int and place.value >= 0):
        return place.value
    raise place.refusal(f"{place.shown} is no state")


def _claimed_initial(automaton: Automaton, state: State, place: Place) -> None:
    if not automaton.system.is_control(state):
        cause = f"{json.dumps(state)[:40]} is no control state, so it is not taken as initial"
        automaton.warnings.append(str(place.refusal(cause)))


def read(place: Place, system: PushdownSystem) -> Automaton:
    if "P-automaton" in place.of(dict):
        place = place["P-automaton"]
    automaton = Automaton(system)
    if "states" in place.of(dict) and "edges" not in place.value:
        _read_by_state(automaton, place["states"])
        return automaton

    def state(at: Place) -> str:
        if isinstance(at.value, str) and not system.is_named:
            raise at.refusal("the system's states are numbers, so this must be one too")
        return automaton.state(_state(at))

    for edge in place["edges"].elements():
        source, label, target = edge.elements(3)
        automaton.add_edge(state(source), label.of(str), state(target))
    automaton.final += map(state, place["accepting"].elements())
    for each in place["initial"].elements() if "initial" in place.value else ():
        _claimed_initial(automaton, _state(each), each)
    return automaton


def _read_by_state(automaton: Automaton, states: Place) -> None:
    """The older layout, in which each state has its edges and its marks."""

    def known(state: State) -> State:
        return automaton.system.state_written(str(state))

    is_list = isinstance(states.value, list)
    entries: dict[State, Place] = dict(
        enumerate(states.elements()) if is_list else states.members()
    )
    for key, entry in entries.items():
        source = automaton.state(known(key))
        for edge in entry["edges"].elements() if "edges" in entry.of(dict) else ():
            target = automaton.state(known(_state(edge["to"])))
            automaton.add_edge(source, edge["label"].of(str), target)
        if "accepting" in entry.value and entry["accepting"].of(bool):
            automaton.final.append(source)
        if "initial" in entry.value and entry["initial"].of(bool):
            _claimed_initial(automaton, known(key), entry)
