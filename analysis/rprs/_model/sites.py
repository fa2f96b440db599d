"""Finds the sites of an answer, which are numbers, in the text as it is now."""

import re
from functools import cached_property

from rprs._model import terms
from rprs._model.checker import Checked
from rprs._model.families import instance_name
from rprs._model.procedures import Site
from rprs._model.sources import Place
from rprs._syntax.tokens import scan

_LONGEST_STATEMENT = 60


class Sites:
    """The rules of a system, or the statements of a question's program."""

    def __init__(self, checked: Checked, question: terms.Question | None) -> None:
        self.checked = checked
        self.question = question
        self.program = question.program if question else None
        body = question.body if question else None
        self.against = body.against if isinstance(body, terms.Reach) else None
        self._texts: dict[int, str] = {}

    @cached_property
    def places(self) -> tuple[tuple[str | None, int], ...]:
        """Each site's file and line."""
        count = self.program.first_sites[-1] if self.program else len(self.checked.system.rules)
        return tuple(self.place(site)[:2] for site in range(count))

    def declaration(self, site: int) -> int:
        if self.program is None:
            return self.checked.rule_declarations[site]
        return self.checked.names.spaces["value"][self.program.locate(site)[0]].declaration

    def statement(self, site: int) -> Site:
        """A program's site, with offsets among all sources."""
        assert self.program is not None
        name, number = self.program.locate(site)
        base, own = (
            self.checked.sources.offsets[self.declaration(site)],
            self.checked.sites[name][number],
        )
        return Site(base + own.start, base + own.head_end, base + own.end, own.node)

    def extent(self, site: int) -> tuple[int, int]:
        """A whole rule, or a statement up to its first block."""
        if self.program is None:
            return self.checked.sources.extent(self.declaration(site))
        start, end, _, _ = self.statement(site)
        return start, start + len(self.checked.sources.text(start, end).rstrip())

    def place(self, site: int) -> Place:
        sources = self.checked.sources
        return sources.place(
            self.statement(site).start if self.program else sources.offsets[self.declaration(site)]
        )

    def label(self, site: int) -> str | None:
        return self.program.labels[site] if self.program else self.checked.system.rules[site].label

    def name(self, site: int) -> str | None:
        """A rule's label with its instance, such as `move(3, 4)`, or a statement's first words."""
        if self.program is None:
            label = self.label(site)
            return label and instance_name(label, self.checked.rules.arguments_of(site))
        if site not in self._texts:
            text = self.checked.sources.text(*self.extent(site))
            for token in reversed(scan(text)):
                text = text[: token.start] + text[token.end :] if token.kind == "comment" else text
            text = re.sub(r"\s+", " ", text).strip()
            self._texts[site] = (
                text[: _LONGEST_STATEMENT - 1] + "…" if len(text) > _LONGEST_STATEMENT else text
            )
        return self._texts[site]

    def owner(self, site: int) -> str | None:
        """In a game, who makes the move."""
        if self.against is None:
            return None
        return "environment" if self.label(site) in self.against else "controller"
