"""What a declaration offers to export, expand or plot, and the task and the file name of each."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from rprs._editing.query_states import QueryState
from rprs._editing.source import Source
from rprs._model.kinds import NUMBER
from rprs._model.requests import expansion_of, export_of, opened
from rprs._model.tasks import (
    AUTOMATON_FORMATS,
    MONA_FORMATS,
    STRATEGY_FORMAT,
    Expand,
    Export,
    RefusalError,
)
from rprs._model.unfolding import unfolded
from rprs._report import wording
from rprs._syntax import tree
from rprs._syntax.limits import DIGITS
from rprs._syntax.tokens import SHAPED_DECLARATIONS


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
    STRATEGY_FORMAT: Format("JSON", "strategy.json"),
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


def failure_message(task: Export | Expand, stopped: str) -> str:
    return wording.export_failure(task, stopped)


def file_ending(task: Export) -> tuple[str, str]:
    """What tells an export's file from those of the spec's other exports, and its extension."""
    name = re.sub(r"[^\w-]", "_", task.name)[:40]
    stem = name if task.within is None else f"{name}-within-{task.within}"
    return stem, FORMATS[task.format].ending


def _is_served(source: Source, options: dict[str, str]) -> bool:
    within = int(options["within"]) if "within" in options else None
    try:
        export_task(source, options["format"], within, *map(options.get, ("definition", "query")))
    except RefusalError:
        return False
    return True


def _query_offers(source: Source, state: QueryState) -> Iterator[Offer]:
    """The bound for MONA is the query's value, or else the one that it expects, or else 1."""
    name, expectation = state.query.name, state.query.expectation
    known = state.outcome.value if state.outcome else None
    bound = known if known is not None else (expectation.number if expectation else None) or 1
    formats = MONA_FORMATS[len(source.system.counters) > 1 :] if bound < 10**DIGITS else ()
    for format in formats:
        title = f"Export `{name}` within {bound} as {FORMATS[format].title}"
        yield Offer(title, {"query": name, "format": format, "within": str(bound)})
    if state.outcome is None or state.outcome.verdict != "impossible":
        title = f"Export the strategy of `{name}` as JSON"
        yield Offer(title, {"query": name, "format": STRATEGY_FORMAT})


def export_offers(source: Source, index: int, state: QueryState | None) -> Iterator[Offer]:
    """For one declaration; `state` is its own, if it is a query."""
    declaration = source.declarations[index]
    node, question = declaration.tree, state.query.question if state else None
    selector: dict[str, str] = {}
    what = f"the {'program' if source.checked.names.is_program else 'system'}'s transducer"
    if isinstance(node, tree.DefDeclaration | tree.RelationDeclaration):
        selector, what = {"definition": node.name.text}, f"`{node.name.text}`"
    elif state and question and opened(question).parameters:
        selector, what = {"query": state.query.name}, f"the body of `{state.query.name}`"
    elif declaration.keyword not in ("rule", "proc") and not (question and question.uses_rules):
        return
    own = (
        [o for o in _query_offers(source, state) if _is_served(source, o.options)] if state else []
    )
    is_game = any(offer.options["format"] == STRATEGY_FORMAT for offer in own)
    if not is_game and _is_served(source, {**selector, "format": "rprs"}):
        yield Offer(f"Show {what}", selector)
        for format in AUTOMATON_FORMATS:
            yield Offer(f"Export {what} as {FORMATS[format].title}", {**selector, "format": format})
    yield from own


def _has_errors(source: Source) -> bool:
    return any(fault.severity == "error" for fault in source.checked.faults)


def offers_expansion(source: Source, index: int) -> bool:
    """On what expanding removes: an import, a constant, a family or a part of a program."""
    declaration = source.declarations[index]
    node = declaration.tree
    has_family = isinstance(node, tree.RuleFamily) or (
        isinstance(node, tree.NameList) and any(isinstance(n, tree.Indexed) for n in node.names)
    )
    return (has_family or declaration.keyword in SHAPED_DECLARATIONS) and not _has_errors(source)


def expansion(source: Source) -> Expand | str:
    """For a program, a task. For rules, the text, which may take long to write."""
    if _has_errors(source):
        raise RefusalError("the spec cannot be expanded until its errors are mended")
    checked = source.checked
    return expansion_of(checked) if checked.names.is_program else unfolded(checked)


def plottable_at(source: Source, offset: int) -> str | None:
    """The number constant whose name or declaration is at an offset, if there is a query."""
    use, node = source.use_at(offset), source.declaration_at(offset)[1].tree
    names = [use.name] if use and use.space == "value" else []
    names += [node.name.text] if isinstance(node, tree.Setting) else []
    constants = source.checked.definitions.constants
    found = (name for name in names if name in constants and constants[name].kind == NUMBER)
    return next(found, None) if source.queries else None
