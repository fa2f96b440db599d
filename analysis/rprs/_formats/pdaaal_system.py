"""PDAAAL's pushdown systems, as rules whose two sides start with a control state.

The reading follows `PdaJsonParser.h` of DEIS-Tools/PDAAAL 1.1.
"""

import json
from collections.abc import Collection, Iterator

from rprs._formats.json_reading import Place
from rprs._formats.naming import Namer
from rprs._syntax.limits import DIGITS
from rprs._syntax.tokens import spell

_WILDCARD = "*"
_ACTIONS = ("pop", "swap", "push")
_HEAVIEST = 10**DIGITS - 1
_MOST_COMPONENTS = 1000

State = str | int
_Rule = tuple[State, str, State, str, str, int | tuple[int, ...]]
"""The control state and the top, the next control state, the action, its symbol, and the weight."""


class PushdownSystem:
    def __init__(self, states: Place) -> None:
        self.namer = Namer()
        self.is_named = not isinstance(states.value, list)
        tables: dict[State, Place] = dict(
            states.members() if self.is_named else enumerate(states.elements())
        )
        self.controls: dict[State, str] = {}
        self.symbols: dict[str, str] = {}
        self._last_index = -1 if self.is_named else len(tables) - 1
        self._components: int | None = None
        """The length of the longest weight, if the weights are vectors."""
        self._rules: list[_Rule] = []
        for state in tables:
            self.control(state)
        for state, table in tables.items():
            self._read_table(state, table)
        self._undeclared = [state for state in self.controls if state not in tables]

    def is_control(self, state: State) -> bool:
        return 0 <= state <= self._last_index if isinstance(state, int) else state in self.controls

    def control(self, state: State) -> str:
        if state not in self.controls:
            wish = state if isinstance(state, str) else f"p{state}"
            self.controls[state] = self.namer(("state", state), wish)
        return self.controls[state]

    def state_written(self, text: str) -> State:
        """A state that stands as text, where a system without names has numbers."""
        is_number = text.isascii() and text.isdigit() and len(text) <= DIGITS
        return int(text) if is_number and not self.is_named else text

    def symbol(self, text: str) -> str:
        if text not in self.symbols:
            self.symbols[text] = self.namer(text, text)
        return self.symbols[text]

    def _read_table(self, state: State, table: Place) -> None:
        """A sound rule with a known target and a plain weight needs no `Place` of its own."""
        controls, symbols, rules = self.controls, self.symbols, self._rules
        for top, entry in table.of(dict).items():
            if not top:
                raise table[top].refusal("a rule needs a top symbol")
            if top != _WILDCARD and top not in symbols:
                self.symbol(top)
            is_list = type(entry) is list
            for index, fields in enumerate(entry if is_list else (entry,)):
                if type(fields) is dict and len(fields) == 2 + ("weight" in fields):
                    action = "swap" if "swap" in fields else "push" if "push" in fields else "pop"
                    to, new, weight = fields.get("to"), fields.get(action), fields.get("weight", 0)
                    if (
                        type(new) is str
                        and (new == "") == (action == "pop")
                        and new != _WILDCARD
                        and (type(to) is str or type(to) is int)
                        and to in controls
                        and type(weight) is int
                        and 0 <= weight <= _HEAVIEST
                    ):
                        if new and new not in symbols:
                            self.symbol(new)
                        rules.append((state, top, to, action, new, weight))
                        continue
                place = Place(fields, table[top], index) if is_list else table[top]
                rules.append(self._rule(state, top, place))

    def _rule(self, state: State, top: str, place: Place) -> _Rule:
        fields = place.of(dict)
        actions = [action for action in _ACTIONS if action in fields]
        if len(actions) != 1:
            raise place.refusal("a rule has exactly one of `pop`, `swap` and `push`")
        if strange := fields.keys() - {"to", "weight", *actions}:
            raise place.refusal(f"the key {json.dumps(min(strange))[:40]} is not supported")
        weight = self._weight(place["weight"]) if "weight" in fields else 0
        action, new = actions[0], place[actions[0]].of(str)
        if (new == "") != (action == "pop"):
            raise place[action].refusal(f"`{action}` cannot take {json.dumps(new)[:40]}")
        target = self._target(place["to"])
        if (top, action, new) == (_WILDCARD, "swap", _WILDCARD):
            return state, top, target, "keep", "", weight
        if new:
            self.symbol(new)
        return state, top, target, action, new, weight

    def _target(self, place: Place) -> State:
        """Being a target is enough to make a control state."""
        state: State = place.of(str) if self.is_named else place.of(int)
        if isinstance(state, int):
            if not 0 <= state <= _HEAVIEST:
                raise place.refusal(f"{str(state)[:40]} is no control state")
            self._last_index = max(self._last_index, state)
        self.control(state)
        return state

    def _weight(self, place: Place) -> int | tuple[int, ...]:
        if not isinstance(place.value, list):
            return _natural(place)
        if len(place.value) > _MOST_COMPONENTS:
            raise place.refusal(f"a weight may have at most {_MOST_COMPONENTS:,} components")
        self._components = max(self._components or 1, len(place.value))
        return tuple(map(_natural, place.elements()))

    def doubts(self, named: Collection[State]) -> Iterator[str]:
        """What may be a slip, given the control states that the automata name."""
        for state in self._undeclared:
            if state not in named:
                yield (
                    f"the state {json.dumps(state)[:40]} is only ever the target of a rule, so"
                    " every run ends there; is it misspelt?"
                )
        if numbers := [state for state in named if isinstance(state, int)]:
            used = (state for rule in self._rules for state in (rule[0], rule[2]))
            if max(numbers) > max(map(int, used), default=-1):
                yield (
                    f"state {max(numbers)} is in the list of states, so it is a control state here;"
                    " PDAAAL drops the states after the last one that a rule names"
                )

    @property
    def counters(self) -> list[str]:
        """One for each component of the weights. A number stands for a first component."""
        if self._components is None:
            return ["weight"]
        return [f"weight{number}" for number in range(1, self._components + 1)]

    def rule_lines(self) -> Iterator[str]:
        """A rule for `*` stands for one with each symbol, so the automata must be read first."""
        controls = {state: spell(name) for state, name in self.controls.items()}
        symbols = {text: spell(name) for text, name in self.symbols.items()}
        counters = self.counters
        effects: dict[int | tuple[int, ...], str] = {}
        for state, top, target, action, new, weight in self._rules:
            if (ops := effects.get(weight)) is None:
                parts = zip(counters, weight if type(weight) is tuple else [weight], strict=False)
                raised = ", ".join(f"inc {counter} {by}" for counter, by in parts if by)
                ops = effects[weight] = f" [{raised}]" if raised else ""
            left, right = controls[state], controls[target]
            if new:
                right = f"{right} {symbols[new]}"
            for old in symbols.values() if top == _WILDCARD else (symbols[top],):
                if action in ("push", "keep"):
                    yield f"rule {left} {old} -> {right} {old}{ops}"
                else:
                    yield f"rule {left} {old} -> {right}{ops}"


def _natural(place: Place) -> int:
    weight = place.whole_number()
    if weight < 0:
        raise place.refusal(f"the negative weight {str(weight)[:40]} is not supported")
    if weight > _HEAVIEST:
        raise place.refusal(f"a weight may have at most {DIGITS} digits")
    return weight
