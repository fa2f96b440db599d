"""The exports that a declaration offers, and the task and the file name of each."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from rprs._editing.query_states import QueryState
from rprs._editing.source import Source
from rprs._model.requests import export_of, opened, reach_parts
from rprs._model.tasks import AUTOMATON_FORMATS, MONA_FORMATS, Export, RefusalError
from rprs._report import wording
from rprs._syntax import tree
from rprs._syntax.limits import DIGITS


class Format(NamedTuple):
    title: str
    ending: str


FORMATS = {
    "rprs": Format("an rprs relation", "rprs"),
    "json": Format("JSON", "json"),
    "dot": Format("DOT", "dot"),
    "svg": Format("SVG", "svg"),
    "tikz": Format("TikZ", "tex"),
    "wmso": Format("cost-WMSO for MONA", "wmso.mona"),
    "mona": Format("a MONA program", "mona"),
}


class Offer(NamedTuple):
    title: str
    options: dict[str, str]
    """Some of `definition`, `query`, `format` and `within`."""

    @property
    def is_view(self) -> bool:
        """Whether it shows the transducer, and writes no file."""
        return "format" not in self.options


def export_task(
    source: Source, format: str, within: int | None, definition: str | None, query: str | None
) -> Export:
    """Raises a `RefusalError` for what cannot be exported."""
    return export_of(source.checked, format, within, definition, query)


def failure_message(task: Export, stopped: str) -> str:
    return wording.export_failure(task, stopped)


def file_stem(task: Export) -> str:
    """What tells an export's file from those of the spec's other exports."""
    name = re.sub(r"[^\w-]", "_", task.name)[:40]
    return name if task.within is None else f"{name}-within-{task.within}"


def _mona_offers(source: Source, state: QueryState) -> Iterator[Offer]:
    """The bound is the query's value, or else the one that it expects, or else 1."""
    name, expectation = state.query.name, state.query.expectation
    known = state.outcome.value if state.outcome else None
    bound = known if known is not None else (expectation.number if expectation else None) or 1
    formats = MONA_FORMATS[len(source.system.counters) > 1 :] if bound < 10**DIGITS else ()
    for format in formats:
        title = f"Export `{name}` within {bound} as {FORMATS[format].title}"
        yield Offer(title, {"query": name, "format": format, "within": str(bound)})


def export_offers(source: Source, index: int, state: QueryState | None) -> Iterator[Offer]:
    """For one declaration; `state` is its own, if it is a query."""
    checked, node = source.checked, source.parsed.declarations[index].tree
    question = state.query.question if state else None
    selector: dict[str, str] = {}
    what = "the system's transducer"
    if isinstance(node, tree.DefDeclaration | tree.RelationDeclaration):
        selector, what = {"definition": node.name.text}, f"`{node.name.text}`"
    elif state and question and opened(question).parameters:
        selector, what = {"query": state.query.name}, f"the body of `{state.query.name}`"
    elif source.parsed.declarations[index].keyword != "rule" and not (
        question and question.uses_rules
    ):
        return
    try:
        export_of(checked, "rprs", None, selector.get("definition"), selector.get("query"))
    except RefusalError:
        return
    yield Offer(f"Show {what}", selector)
    for format in AUTOMATON_FORMATS:
        yield Offer(f"Export {what} as {FORMATS[format].title}", {**selector, "format": format})
    if state and question and reach_parts(question):
        yield from _mona_offers(source, state)
