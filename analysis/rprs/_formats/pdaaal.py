"""PDAAAL's instances, as rules and the question for the lightest run between two regular sets."""

import json
from functools import cache

from rprs._formats import spec_text
from rprs._formats.json_reading import Place
from rprs._formats.machine import Machine
from rprs._formats.naming import Namer
from rprs._model.terms import Edge
from rprs._syntax.limits import DIGITS
from rprs._syntax.tokens import spell

_WILDCARD = "*"
_ACTIONS = ("pop", "swap", "push")


class _Instance:
    def __init__(self, states: Place) -> None:
        self._namer = Namer()
        self.is_named = not isinstance(states.value, list)
        self.tables: dict[str | int, Place] = dict(
            states.members() if self.is_named else enumerate(states.elements())
        )
        self.controls = {
            key: self._namer(("state", key), key if isinstance(key, str) else f"p{key}")
            for key in self.tables
        }
        self.symbols: dict[str, str] = {}

    def symbol(self, text: str) -> str:
        if text not in self.symbols:
            self.symbols[text] = self._namer(("symbol", text), text)
        return self.symbols[text]

    def control(self, place: Place) -> str:
        if type(place.value) not in (str, int) or place.value not in self.controls:
            raise place.refusal(f"{json.dumps(place.value)[:40]} is no control state")
        return self.controls[place.value]

    def rule(self, place: Place) -> tuple[str, list[str | None], int]:
        """The next control state, what replaces the top (None: the top itself), and the weight."""
        fields = place.of(dict)
        actions = [action for action in _ACTIONS if action in fields]
        if len(actions) != 1:
            raise place.refusal("a rule has exactly one of `pop`, `swap` and `push`")
        if strange := fields.keys() - {"to", "weight", *actions}:
            raise place.refusal(f"the key {json.dumps(min(strange))} is not supported")
        weight = place["weight"].of(int) if "weight" in fields else 0
        if weight < 0:
            raise place["weight"].refusal(f"the negative weight {weight} is not supported")
        if weight >= 10**DIGITS:
            raise place["weight"].refusal(f"a weight may have at most {DIGITS} digits")
        operand = place[actions[0]]
        pushed: list[str | None]
        match actions[0], operand.of(str):
            case "pop", "":
                pushed = []
            case "swap", "*":
                pushed = [None]
            case ("pop", _) | (_, "" | "*"):
                raise operand.refusal(f"`{actions[0]}` cannot take {json.dumps(operand.value)}")
            case action, symbol:
                pushed = [self.symbol(symbol), None] if action == "push" else [self.symbol(symbol)]
        return self.control(place["to"]), pushed, weight

    def automaton(self, name: str, place: Place) -> Machine:
        """A relation that reads the control state, and then the stack."""
        namer = Namer()
        start = namer("start", "start")
        edges = [Edge(start, namer((c,), c), (c,), ()) for c in self.controls.values()]

        def state(at: Place) -> str:
            if type(at.value) is int and at.value not in self.controls and at.value >= 0:
                return namer(at.value, f"q{at.value}")
            return namer.names[(self.control(at),)]

        for edge in place["edges"].elements():
            source, label, target = edge.elements(3)
            cells = (self.symbol(label.value),) if label.of(str) else ()
            edges.append(Edge(state(source), state(target), cells, ()))
        final = tuple(dict.fromkeys(map(state, place["accepting"].elements())))
        return Machine(name, ("x",), (), (), (), (start,), final, tuple(edges))


def read(root: Place) -> str:
    _, system, initial, final = root["instance"].elements(4)
    instance = _Instance(system["states"])
    rules = []
    for key, table in instance.tables.items():
        for top, entry in table.members():
            if not top:
                raise entry.refusal("a rule needs a top symbol")
            symbol = None if top == _WILDCARD else instance.symbol(top)
            for place in entry.elements() if isinstance(entry.value, list) else [entry]:
                rules.append((instance.controls[key], symbol, *instance.rule(place)))
    automata = instance.automaton("Initial", initial), instance.automaton("Final", final)

    lines = [
        "# A pushdown system from PDAAAL. A configuration starts with its control state.",
        *spec_text.name_lines("symbols", instance.controls.values()),
        *spec_text.name_lines("symbols", instance.symbols.values()),
        "counters weight",
        "",
    ]
    spelt = cache(spell)
    for source, symbol, target, pushed, weight in rules:
        ops = f" [inc weight {weight}]" if weight else ""
        for top in instance.symbols.values() if symbol is None else [symbol]:
            right = " ".join([spelt(target), *[spelt(each or top) for each in pushed]])
            lines.append(f"rule {spelt(source)} {spelt(top)} -> {right}{ops}")
    for machine in automata:
        lines += ["", *spec_text.relation_lines(machine)]
    lines += ["", "query lightest: exists x, y. Initial(x) and Final(y) and x ->* y"]
    return "\n".join(lines) + "\n"
