"""The editing layer in this process, with the engine in place of the server's workers."""

import asyncio

from rprs._automata.meter import Meter
from rprs._editing import query_states, scheduling
from rprs._editing.diagnostics import diagnostics_of
from rprs._editing.fixes import edits_of, quick_fixes
from rprs._editing.hovers import HoverContext, hover_at
from rprs._editing.source import Source
from rprs._editing.unused import dimmed
from rprs._engine import facts
from rprs._engine.engine import Engine
from rprs._engine.program_facts import program_facts
from rprs._engine.repairs import repairs
from rprs._model import tasks

CURSOR = "‸"


def covered(place):
    return place.source.text[place.start : place.end]


def edited(edits):
    """The new text of each source, by its URI."""
    texts = {}
    for (source, start, end), new in sorted(edits, key=lambda edit: -edit.place.start):
        old = texts.get(source.uri, source.text)
        texts[source.uri] = old[:start] + new + old[end:]
    return texts


def perform(system, task):
    engine = Engine(system, Meter())
    match task:
        case tasks.Solve():
            return engine.solve(task)
        case tasks.Suggest():
            return [[], *repairs(engine, task)][-1]
        case tasks.DescribeProgram():
            return program_facts(engine.expanded(task.program))
        case tasks.Usable():
            return facts.usable_rules(engine.structure, task)
        case tasks.PopCosts():
            return engine.run(lambda structure: facts.pop_costs(structure, task.symbol))
        case tasks.DescribeSet():
            return engine.run(lambda structure: facts.set_facts(structure, task.language))


class Desk:
    """One source. Its text may mark the cursor; a place is also named by the text that is there."""

    def __init__(self, text, path=None, files=None):
        self.cursor, self.text = max(text.find(CURSOR), 0), text.replace(CURSOR, "")
        self.uri = path.as_uri() if path else "untitled:model"
        self.source = Source(self.uri, self.text, files=files)
        if self.source.is_pending:
            self.source = self.source.completed()
        self._answers = {}

    def at(self, piece=None):
        return self.source, self.cursor if piece is None else self.text.index(piece)

    def answer(self, task):
        if task not in self._answers:
            self._answers[task] = perform(self.source.system, task)
        return self._answers[task]

    def state(self, query):
        if query.question is None:
            return query_states.idle(query, None)
        outcome = self.answer(tasks.Solve(query.question, limit=query.limit))
        return query_states.finished(query, outcome)

    @property
    def states(self):
        return [self.state(query) for query in self.source.queries]

    @property
    def labels(self):
        return [state.label for state in self.states]

    def label(self, number):
        return self.state(self.source.queries[number]).label

    @property
    def problems(self):
        return diagnostics_of(self.source, self.states, self.answer)

    @property
    def dimmed(self):
        return [covered(each.place) for each in dimmed(self.source, self.states, self.answer)]

    def hover(self, piece=None, markdown=False):
        async def ask(task):
            try:
                return scheduling.Answer(self.answer(task))
            except tasks.RefusalError as refusal:
                return scheduling.Answer(None, stopped=str(refusal))

        context = HoverContext(ask, self.state, markdown, has_views=False)
        found = asyncio.run(hover_at(*self.at(piece), context))
        return found and found.page.text

    def repairs(self, query):
        outcome, found = self.state(query).outcome, []
        for search in scheduling.constant_searches(self.source, query, outcome, lambda: None):
            try:
                asking = next(search)
                while True:
                    asking = search.send(perform(*asking))
            except StopIteration as end:
                found += filter(None, [end.value])
        task = scheduling.repair_task(self.source, query, outcome)
        return found + (perform(self.source.system, task) if task else [])

    def fixes(self, piece=None):
        """By title: the new text of each file that the fix edits."""
        source, offset = self.at(piece)
        found = quick_fixes(
            source, offset, offset, self.states, lambda q: self.repairs(q) if q.question else ()
        )
        return {fix.title: edited(edits_of(source, fix.changes)) for fix in found}
