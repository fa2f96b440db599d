"""Where a reset can be added to rules or to a program, and the model that results."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rprs._model.expressions import constant
from rprs._model.outcome import Reset
from rprs._model.programs import Program, Statement
from rprs._model.tasks import Suggest
from rprs._model.terms import Question, System
from rprs._syntax.values import Op


class Editor(ABC):
    def __init__(self, system: System, task: Suggest) -> None:
        self._system = system
        self._task = task

    @abstractmethod
    def resets_at(self, site: int, counter: str) -> list[Reset]:
        """The new resets that are worth trying at a site."""

    @abstractmethod
    def cancels(self, reset: Reset) -> bool:
        """Whether it comes right after an increment of its counter, and so only hides that."""

    def by_label(self, reset: Reset) -> tuple[str, tuple[Reset, ...]] | None:
        """The same reset in each of several rules with the label of this one."""
        return None

    def system(self, resets: Sequence[Reset]) -> System:
        return self._system

    def question(self, question: Question, resets: Sequence[Reset]) -> Question:
        return question


class RuleEditor(Editor):
    def _family(self, rule: int) -> range:
        return next((own for own in self._task.families if rule in own), range(rule, rule + 1))

    def _last_op(self, rule: int, counter: str) -> str | None:
        return next(
            (op.kind for op in reversed(self._system.rules[rule].ops) if op.counter == counter),
            None,
        )

    def resets_at(self, site: int, counter: str) -> list[Reset]:
        return [Reset(self._family(site).start, counter)] * (
            self._last_op(site, counter) != "reset"
        )

    def cancels(self, reset: Reset) -> bool:
        return self._last_op(reset.site, reset.counter) == "inc"

    def by_label(self, reset: Reset) -> tuple[str, tuple[Reset, ...]] | None:
        label = self._system.rules[reset.site].label
        sites = [number for number, rule in enumerate(self._system.rules) if rule.label == label]
        resets = tuple(
            dict.fromkeys(r for site in sites for r in self.resets_at(site, reset.counter))
        )
        return (label, resets) if label is not None and len(resets) > 1 else None

    def system(self, resets: Sequence[Reset]) -> System:
        rules = list(self._system.rules)
        for site, counter, _ in resets:
            for rule in self._family(site):
                rules[rule] = rules[rule]._replace(ops=(*rules[rule].ops, Op("reset", counter)))
        return replace(self._system, rules=tuple(rules))


def _blocks(statements: tuple[Statement, ...]) -> Iterator[tuple[Statement, ...]]:
    yield statements
    for statement in statements:
        for block in statement.blocks:
            yield from _blocks(block)


class ProgramEditor(Editor):
    """A reset goes before a statement, or after one that ends its block."""

    def __init__(self, system: System, task: Suggest, program: Program) -> None:
        super().__init__(system, task)
        self._program = program
        self._around: dict[int, tuple[Statement | None, Statement, bool]] = {}
        """For each site: the statement before it, itself, and whether it is the last."""
        for procedure, first in zip(program.procedures, program.first_sites, strict=False):
            for block in _blocks(procedure.body):
                for before, statement in zip((None, *block), block, strict=False):
                    if statement.site and first + statement.site not in task.unfit:
                        self._around[first + statement.site] = (
                            before,
                            statement,
                            statement is block[-1],
                        )

    def _follows(self, reset: Reset, word: str) -> bool:
        before, own, _ = self._around[reset.site]
        previous = own if reset.is_after else before
        return previous is not None and (previous.word, previous.name) == (word, reset.counter)

    def resets_at(self, site: int, counter: str) -> list[Reset]:
        if site not in self._around:
            return []
        _, own, is_last = self._around[site]
        goes_on = own.word not in ("return", "break", "continue", "reset")
        resets = [Reset(site, counter, False)] + [Reset(site, counter, True)] * (
            is_last and goes_on
        )
        return [
            reset
            for reset in resets
            if not self._follows(reset, "reset") and (own.word, own.name) != ("reset", counter)
        ]

    def cancels(self, reset: Reset) -> bool:
        return self._follows(reset, "inc")

    def question(self, question: Question, resets: Sequence[Reset]) -> Question:
        """A new statement has site 0, so that the others keep theirs."""
        if question.program is None:
            return question
        added: dict[tuple[str, int, bool], list[Statement]] = {}
        for site, counter, is_after in resets:
            new = Statement("reset", 0, None, counter, (constant(1),))
            added.setdefault((*self._program.locate(site), is_after), []).append(new)

        def edited(name: str, block: tuple[Statement, ...]) -> tuple[Statement, ...]:
            result = []
            for own in block:
                result += added.get((name, own.site, False), [])
                result.append(
                    own._replace(blocks=tuple([edited(name, inner) for inner in own.blocks]))
                )
                result += added.get((name, own.site, True), [])
            return tuple(result)

        procedures = tuple(
            replace(p, body=edited(p.name, p.body)) for p in question.program.procedures
        )
        return replace(question, program=replace(question.program, procedures=procedures))
