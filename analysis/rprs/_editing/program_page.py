"""What the runs of a program do at a statement, in a procedure and to a variable."""

from dataclasses import replace

from rprs._editing.page import Page
from rprs._model.expressions import Expression, shown, values_text
from rprs._model.programs import Procedure, Program, Statement
from rprs._model.tasks import DescribeProgram, ProgramFacts
from rprs._report import wording
from rprs._syntax.tokens import spell


def _number(value: int | None) -> str:
    return "unbounded" if value is None else str(value)


def facts_task(program: Program) -> DescribeProgram:
    """Each entry gets a caller, so that it has the facts of a call too. All sites stay."""
    callers = []
    for entry in program.entries:
        call = Statement("call", 1, operands=(Expression("call", (), entry),))
        callers.append(Procedure(f"`{entry}", (), None, (call,), (None, None), (entry,)))
    names = tuple(caller.name for caller in callers)
    return DescribeProgram(
        replace(program, procedures=(*program.procedures, *callers), entries=names)
    )


class ProgramPage:
    """Every statement is about all runs from the program's entries, with no `given` limit."""

    def __init__(
        self, page: Page, counters: tuple[str, ...], program: Program, facts: ProgramFacts
    ) -> None:
        self._page = page
        self._counters = [page.quote(name) for name in counters]
        self._program = program
        self._facts = facts
        entries = [page.quote(f"{spell(name)}()") for name in program.entries]
        self._origin = f"from {wording.listed(entries)}"

    def _first_site(self, procedure: str) -> int | None:
        names = [each.name for each in self._program.procedures]
        return self._program.first_sites[names.index(procedure)] if procedure in names else None

    def add_statement(self, procedure: str, number: int) -> None:
        first = self._first_site(procedure)
        before = None if first is None else self._facts.before.get(first + number)
        if first is None or before is None:
            self._page.add(f"No run {self._origin} gets here.")
        elif self._counters:
            after = self._facts.after.get(first + number)
            columns = {"before": before, "after": after} if after else {"highest": before}
            self._page.add(f"The highest values here, over all runs {self._origin}:")
            values = ([_number(value) for value in column] for column in columns.values())
            rows = [list(row) for row in zip(self._counters, *values, strict=True)]
            self._page.add_table([["counter", *columns], *rows], left=[0])

    def add_procedure(self, name: str) -> None:
        calls = self._facts.calls.get(name)
        if name not in self._facts.calls:
            self._page.add(f"No run {self._origin} calls it.")
        elif calls is None:
            self._page.add(f"In the runs {self._origin}, no call of it returns.")
        elif calls:
            lines = []
            for counter, (most, always_resets) in zip(self._counters, calls, strict=True):
                amount = "any amount" if most is None else f"at most {most}"
                effect = (
                    f"always resets it, and leaves {amount}" if always_resets else f"adds {amount}"
                )
                lines.append(f"{counter}: {effect}")
            self._page.add(f"In the runs {self._origin}, one call that returns:")
            self._page.add_list(lines)

    def add_variable(self, procedure: str, name: str, number: int) -> None:
        """A global has no procedure, and a parameter the number 0."""
        taken = self._facts.values.get((procedure, name, number))
        if taken is None:
            self._page.add(f"No run {self._origin} gives it a value.")
            return
        rows = [values_text(row) if isinstance(row, range) else shown(row) for row in taken.first]
        values = self._page.quote(", ".join(rows + ["…"] * (not taken.is_complete)))
        count = wording.counted(taken.total, "value")
        self._page.add(f"In the runs {self._origin}, it takes {count}: {values}")
