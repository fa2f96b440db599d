"""The JSON form of a transducer. `docs/formats.md` describes it."""

import json

from rprs._formats.json_reading import Place
from rprs._formats.machine import Machine
from rprs._formats.naming import Namer
from rprs._model.terms import ANY, PADDING, Cell, Edge
from rprs._syntax.limits import DIGITS
from rprs._syntax.values import Op

FORMAT = "rprs-transducer"
VERSION = 1


def write(machine: Machine) -> str:
    def cell(value: Cell) -> object:
        return value if isinstance(value, str) else {"any": True} if value is ANY else None

    def op(value: Op) -> dict[str, object]:
        amount = {"amount": value.amount} if value.kind == "inc" else {}
        return {"op": value.kind, "counter": value.counter, **amount}

    head = {
        "format": FORMAT,
        "version": VERSION,
        "name": machine.name,
        "description": machine.description,
        "exact": machine.is_exact,
        "within": machine.within,
        "alignment": "left" if machine.left else "right",
        "parameters": machine.parameters,
        "symbols": machine.symbols,
        "counters": machine.counters,
        "states": machine.states,
        "initial": machine.initial,
        "final": machine.final,
    }
    edges = [
        {"from": source, "to": target, "letter": [*map(cell, cells)], "ops": [*map(op, ops)]}
        for source, target, cells, ops in machine.edges
    ]
    lines = [f'  "{key}": {json.dumps(value, ensure_ascii=False)},' for key, value in head.items()]
    listed = ",".join(f"\n    {json.dumps(edge, ensure_ascii=False)}" for edge in edges)
    return "\n".join(["{", *lines, f'  "edges": [{listed}\n  ]', "}\n"])


def read(root: Place) -> Machine:
    if root["version"].of(int) != VERSION:
        raise root["version"].refusal(f"this release reads version {VERSION} only")
    namers = {key: Namer() for key in ("symbols", "counters", "states")}
    for key, namer in namers.items():
        for place in root[key].elements():
            namer(place.of(str), place.value)

    def known(key: str, place: Place) -> str:
        if place.of(str) not in namers[key].names:
            raise place.refusal(f"{place.shown} is not among the {key}")
        return namers[key].names[place.value]

    def cell(place: Place) -> Cell:
        if place.value is None:
            return PADDING
        return ANY if place.value == {"any": True} else known("symbols", place)

    def op(place: Place) -> Op:
        if place["op"].value not in ("inc", "reset"):
            raise place["op"].refusal("an op is `inc` or `reset`")
        amount = place["amount"].of(int) if place["op"].value == "inc" else 1
        if not 0 <= amount < 10**DIGITS:
            raise place["amount"].refusal(
                f"an amount is a natural number of at most {DIGITS} digits"
            )
        return Op(place["op"].value, known("counters", place["counter"]), amount)

    namer = Namer()
    parameters = tuple(namer(place.key, place.of(str)) for place in root["parameters"].elements())
    if not parameters:
        raise root["parameters"].refusal("a transducer reads at least one word")

    def edge(place: Place) -> Edge:
        cells = tuple(
            map(cell, place["letter"].elements(len(parameters) if place["letter"].value else 0))
        )
        if cells and all(each is PADDING for each in cells):
            raise place["letter"].refusal("a letter cannot be all padding")
        ops = tuple(map(op, place["ops"].elements()))
        return Edge(known("states", place["from"]), known("states", place["to"]), cells, ops)

    if root["alignment"].value not in ("left", "right"):
        raise root["alignment"].refusal("the alignment is `left` or `right`")
    symbols, counters, states = (tuple(namer.names.values()) for namer in namers.values())
    return Machine(
        Namer()("", root["name"].of(str)),
        parameters,
        symbols,
        counters,
        states,
        tuple(known("states", place) for place in root["initial"].elements()),
        tuple(known("states", place) for place in root["final"].elements()),
        tuple(map(edge, root["edges"].elements())),
        root["alignment"].value == "left",
        root["exact"].of(bool),
        None if root["within"].value is None else root["within"].of(int),
    )
