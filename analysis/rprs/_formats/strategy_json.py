"""A game's strategy as JSON, version 1. `docs/formats.md` describes it."""

import json
from collections.abc import Hashable, Iterator
from typing import Any

from rprs._automata.words.dfa import Numbering
from rprs._automata.words.diagrams import Word
from rprs._logic.reaching import Forcing
from rprs._logic.structure import Gauge
from rprs._model import terms
from rprs._model.recording import HIDDEN
from rprs._model.tasks import Export, Exported, RefusalError
from rprs._pushdown.games import strategy
from rprs._pushdown.graph import BUILDING, Built
from rprs._witnesses import runs

_MOST_NODES = 200_000
_Position = tuple[Hashable, tuple[Any, ...], Word]
"""The strategy's own state and stack, and the configuration."""


class _Writer:
    def __init__(self, forcing: Forcing, gauge: Gauge, bound: int, task: Export) -> None:
        assert isinstance(task.question.body, terms.Reach)
        self._subject = forcing.subject
        self._graph = strategy(forcing.game(gauge, bound)).graph
        self._places = task.places
        self._against = task.question.body.against or ()
        self.number: Numbering[_Position] = Numbering()

    def _moves(self, position: _Position) -> Iterator[tuple[Any, _Position]]:
        state, stack, word = position
        for tag, following, pushed in self._graph.moves(state, stack[0]):
            self._subject.meter.spend(10 + len(word) // 10)
            rule = self._subject.rules[tag] if type(tag) is int else None
            after = (
                rule.right + word[len(rule.left) :]
                if rule
                else tag.word + word
                if tag is not None
                else word
            )
            yield tag, (following, pushed + stack[1:], after)

    def _settled(self, position: _Position) -> int:
        """The node for a position, after the moves that are no steps."""
        while True:
            tag, following = next(self._moves(position), (Built(()), position))
            if tag is not None and (type(tag) is not int or self._subject.site(tag) != HIDDEN):
                break
            position = following
        if self.number(position) >= _MOST_NODES:
            raise RefusalError(
                f"the strategy has more than {_MOST_NODES:,} positions, which is too many to"
                " write out"
            )
        return self.number(position)

    def starts(self) -> list[int]:
        found = []
        pending: list[_Position] = [(BUILDING, (self._graph.heads[0][1],), ())]
        while pending:
            position = pending.pop()
            if position[0] is BUILDING:
                pending += reversed([following for _, following in self._moves(position)])
            else:
                found.append(self._settled(position))
        return found

    def _place(self, site: int, key: str) -> dict[str, Any]:
        file, line = self._places[site]
        return {key: line} | ({"file": file} if file else {})

    def node(self, position: _Position) -> dict[str, Any]:
        subject = self._subject
        node: dict[str, Any] = {"configuration": runs.names(subject, position[2])}
        if snapshot := runs.snapshot(subject, position[2]):
            node["globals"] = dict(snapshot.globals)
            node["frames"] = [
                {"proc": f.procedure, **self._place(f.site, "line"), "locals": dict(f.locals)}
                for f in snapshot.frames
            ]
        moves = [
            {
                **self._place(subject.site(rule), "rule_line"),
                "label": subject.label(rule),
                "ops": [
                    {"op": kind, "counter": subject.counters[c]}
                    | ({"amount": by} if kind == "inc" else {})
                    for kind, c, by in subject.rules[rule].ops
                ],
                "to": self._settled(following),
            }
            for rule, following in self._moves(position)
        ]
        own = [move for move in moves if move["label"] not in self._against]
        others = [move for move in moves if move["label"] in self._against]
        return node | {
            "goal": not moves,
            "controller": own[0] if own else None,
            "environment": others,
        }


def write(forcing: Forcing, gauge: Gauge, task: Export) -> Exported:
    assert isinstance(task.question.body, terms.Reach)
    value, names = forcing.cost(gauge), forcing.subject.counters
    if value is None:
        raise RefusalError(f"`{task.name}` is impossible, so the controller has no strategy")
    if task.within is not None and task.within < value:
        raise RefusalError(
            f"`{task.name}` costs {value}, so no strategy stays within {task.within}"
        )
    bound = value if task.within is None else task.within
    starts, nodes = [], []
    if not forcing.starts.is_empty:
        writer = _Writer(forcing, gauge, bound, task)
        starts = writer.starts()
        nodes = [
            json.dumps(writer.node(position), ensure_ascii=False) for position in writer.number.keys
        ]
    head = {
        "format": "rprs-strategy",
        "version": 1,
        "query": task.name,
        "value": value,
        "within": bound,
        "measuring": [names[counter] for counter in gauge.measured],
        "given": {names[counter]: limit for counter, limit in gauge.limits},
        "against": task.question.body.against,
        "starts": starts,
    }
    lines = [
        f" {json.dumps(key)}: {json.dumps(field, ensure_ascii=False)},"
        for key, field in head.items()
    ]
    text = "\n".join(
        ["{", *lines, ' "nodes": [', ",\n".join(f"  {node}" for node in nodes), " ]", "}", ""]
    )
    return Exported(text, len(nodes))
