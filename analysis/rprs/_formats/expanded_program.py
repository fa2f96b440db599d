"""Writes a program as the rules that its runs use, with its queries about those."""

from collections.abc import Iterator

from rprs._engine.engine import Engine
from rprs._formats.exporting import sound_expansion
from rprs._formats.machine import letter_text, ops_text
from rprs._formats.naming import Namer
from rprs._formats.spec_text import name_lines
from rprs._model import terms
from rprs._model.expressions import EvaluationError
from rprs._model.recording import Frame
from rprs._model.sources import Place
from rprs._model.tasks import Expand, Exported, RefusalError
from rprs._programs.explicit import ExplicitRules
from rprs._syntax.tokens import spell
from rprs._syntax.values import Expectation

_MOST_ALTERNATIVES = 8


def _word(symbols: terms.Word) -> str:
    return " ".join(map(spell, symbols)) or "eps"


def _either(parts: list[str]) -> str:
    return parts[0] if len(parts) == 1 else f"({' | '.join(parts)})"


class _Writer:
    def __init__(self, engine: Engine, task: Expand) -> None:
        self._task = task
        self._subject = sound_expansion(engine, task.program, task.places)
        lines = [line for _, line in task.places]
        self._explicit = ExplicitRules(self._subject.expansion, self._subject.counters, lines)
        self._relations: list[terms.Relation] = []
        self._namer = Namer()
        for name in self._explicit.names:
            self._namer(name, name)

    def _relation(self, wish: str, relation: terms.Relation) -> str:
        self._relations.append(relation)
        return spell(self._namer(len(self._relations) - 1, wish))

    def _heads(self, heads: list[tuple[int, int]]) -> str | None:
        """A short expression for some heads, if there is one."""
        tops: dict[int, list[int]] = {}
        for state, top in heads:
            tops.setdefault(state, []).append(top)
        states: dict[tuple[int, ...], list[int]] = {}
        for state, own in tops.items():
            states.setdefault(tuple(sorted(own)), []).append(state)
        if sum(len(own) + len(shared) for own, shared in states.items()) > 2 * _MOST_ALTERNATIVES:
            return None
        names = self._explicit.names
        parts = [
            " ".join(_either([spell(names[s]) for s in side]) for side in (shared, own))
            for own, shared in states.items()
        ]
        return _either(parts) if parts else "empty"

    def _origin(self, name: str, origin: terms.Regex, entries: tuple[str, ...]) -> str:
        starts = self._subject.reached(origin, entries)
        short = (
            None
            if starts.pushes[0]
            else self._heads([(state, top) for state, top in starts.ends[0]])
        )
        return short or self._relation(f"{name}_start", self._explicit.starts("", starts))

    def _goal(self, name: str, goal: terms.Regex, entries: tuple[str, ...]) -> str:
        heads = sorted(
            {
                (state, top)
                for ends in self._subject.reached(goal, entries).ends
                for state, top in ends
            }
        )
        short = self._heads(heads)
        return (
            f"{short} any*"
            if short
            else self._relation(f"{name}_goal", self._explicit.under("", heads))
        )

    def _query(self, name: str, question: terms.Question, expectation: Expectation | None) -> str:
        body, measure = question.body, question.measure
        assert question.program and isinstance(body, terms.Worst | terms.Deepest | terms.Reach)
        entries, clauses = question.program.entries, []
        if measure and measure.counters:
            word = "trading" if isinstance(body, terms.Reach) and body.is_trading else "measuring"
            clauses.append(f"{word} {', '.join(map(spell, measure.counters))}")
        if measure and measure.limits:
            clauses.append(
                "given " + ", ".join(f"{spell(c)} <= {limit}" for c, limit in measure.limits)
            )
        if isinstance(body, terms.Reach):
            labels = {rule.label for rule in self._explicit.system.rules}
            hostile = [spell(label) for label in body.against or () if label in labels]
            clauses += [f"against {', '.join(hostile)}"] * bool(hostile)
        goal = None if isinstance(body, terms.Deepest) else body.goal
        words = [type(body).__name__.lower(), *([self._goal(name, goal, entries)] if goal else [])]
        words += (
            "from",
            self._origin(name, body.origin, entries),
            *[f"expect {expectation}"] * bool(expectation),
        )
        return f"query {' '.join([spell(name), *clauses])}: {' '.join(words)}"

    def _rules(self) -> Iterator[str]:
        by_site: dict[int, list[str]] = {}
        for numbered, rule in zip(self._subject.rules, self._explicit.system.rules, strict=True):
            frame = self._subject.meaning(numbered.left[1])
            assert isinstance(frame, Frame)
            label = f"{spell(rule.label)}: " if rule.label else ""
            by_site.setdefault(frame.site, []).append(
                f"rule {label}{_word(rule.left)} -> {_word(rule.right)}{ops_text(rule.ops)}"
            )
        for site in sorted(
            by_site,
            key=lambda site: (self._task.places[site][0] or "", self._task.places[site][1], site),
        ):
            yield from (
                "",
                f"# {Place(*self._task.places[site], 1)}: {self._task.statements[site]}",
                *by_site[site],
            )

    def _sizes(self) -> Iterator[str]:
        bodies = [question.body for _, question, _ in self._task.queries]
        for body in [each for each in bodies if isinstance(each, terms.Deepest)][:1]:
            sizes = dict(body.sizes)
            yield from ("", "# Only frames have a size.")
            for symbol, name in enumerate(self._explicit.names):
                if isinstance(frame := self._subject.meaning(symbol), Frame):
                    yield f"size {spell(name)} = {sizes.get(frame.procedure, body.default)}"

    def lines(self) -> Iterator[str]:
        queries = [self._query(*query) for query in self._task.queries]
        yield (
            "# A configuration is the globals and then the frames, top first. A frame's name"
            " has its"
        )
        yield "# procedure, its line and its locals."
        yield from name_lines("symbols", self._explicit.names)
        yield from name_lines("counters", self._subject.counters)
        yield from self._rules()
        yield from self._sizes()
        for number, relation in enumerate(self._relations):
            yield from ("", f"relation {spell(self._namer.names[number])}(x) {{")
            yield f"  initial {_word(relation.initial)}; final {_word(relation.final)}"
            yield from (
                f"  {e.source} -> {e.target} on {letter_text(e.cells)}" for e in relation.edges
            )
            yield "}"
        yield from ("", *queries) if queries else ()


def expand(engine: Engine, task: Expand) -> Exported:
    try:
        return Exported("".join(f"{line}\n" for line in _Writer(engine, task).lines()))
    except EvaluationError as error:
        raise RefusalError(f"a condition fails in a reachable configuration: {error}") from None
