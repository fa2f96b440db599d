"""Hovers. What must be computed is asked of a worker, and waited for only a moment."""

from collections.abc import Callable
from typing import Any

from lsprotocol import types

from rprs._model.tasks import DescribeSet, PopCosts, Solve, Task
from rprs._model.terms import Question
from rprs._report import wording
from rprs._syntax import tree
from rprs._syntax.tokens import Token, significant, spell
from rprs._syntax.values import Rule
from rprs_server._analysis import HOVER_PRIORITY, Analysis
from rprs_server._documents import Use
from rprs_server._features.query_page import describe_query
from rprs_server._keywords import MEANINGS
from rprs_server._markup import Page
from rprs_server._server import Server

_PATIENCE_WHEN_IDLE = 0.4
_PATIENCE_WHEN_BUSY = 0.015
_MOST_SYMBOLS = 24
_FORMULAS = (
    *(tree.Connective, tree.Within, tree.Quantifier, tree.Call, tree.Membership),
    *(tree.Comparison, tree.Step, tree.Reach, tree.Worst),
)
_NOUNS = {"counter": "counter", "state": "state", "variable": "variable", "word": "symbol"}


class _Hover:
    def __init__(self, server: Server, analysis: Analysis, offset: int) -> None:
        self.page = Page(server.client.reads_markdown)
        self._server = server
        self._analysis = analysis
        self._checked = analysis.document.checked
        self._index, self._declaration, base = analysis.document.declaration_at(offset)
        self._base, self._inner = base, offset - base

    async def _computed(self, task: Task) -> Any:
        """The answer, or None with a line on the page that says why there is none."""
        is_busy = any(analysis.is_busy for analysis in self._server.analyses.values())
        work = self._analysis.ask(task, HOVER_PRIORITY)
        if not await work.wait(_PATIENCE_WHEN_BUSY if is_busy else _PATIENCE_WHEN_IDLE):
            self.page.add("Still computing; hover again in a moment.")
        elif work.stopped:
            self.page.add(self.page.plain(f"Unknown: {work.stopped}."))
        return None if work.is_running or work.stopped else work.value

    async def _add_value(self, question: Question | None, what: str) -> None:
        if (
            question
            and not question.parameters
            and (outcome := await self._computed(Solve(question)))
        ):
            self.page.add(f"{what}: {self.page.quote(wording.headline(outcome))}")

    async def _add_enclosing_value(self) -> None:
        root = self._declaration.tree
        nodes = tree.walk(root) if isinstance(root, tree.Node) else ()
        around = [n for n in nodes if isinstance(n, _FORMULAS) and n.start <= self._inner < n.end]
        if around:
            await self._add_value(
                self._checked.question_of(self._index, around[-1]), "This formula"
            )

    def _add_rule(self, rule: Rule) -> None:
        page = self.page
        left, right = (
            wording.pattern_text(side, _MOST_SYMBOLS) for side in (rule.left, rule.right)
        )
        page.add(f"Replaces {page.quote(left)} on top of the stack by {page.quote(right)}.")
        effects: dict[str, list[str]] = {}
        for kind, counter, amount in rule.ops:
            effects.setdefault(counter, []).append(f"+{amount}" if kind == "inc" else "reset to 0")
        page.add_list(
            [f"{page.quote(name)}: {', then '.join(done)}" for name, done in effects.items()]
        )
        if not effects:
            page.add("It changes no counter.")

    async def _add_symbol(self, name: str) -> None:
        page = self.page
        page.add(f"symbol {page.quote(name)}")
        if not self._checked.meanings.rules_are_sound or "symbols" in self._checked.names.broken:
            return
        pops = await self._computed(PopCosts(name))
        if pops == []:
            page.add("It is a control state: it heads configurations, and is never popped.")
        lines = []
        for start, end, run in pops or ():
            ends = [page.quote(wording.pattern_text(word)) for word in (start, end)]
            way = (
                f"cost {run.cost}, {wording.counted(run.length, 'step')} to {ends[1]}"
                if run
                else "impossible"
            )
            lines.append(f"from {ends[0]}: {way}")
        if lines:
            page.add("The cheapest way to pop it:")
            page.add_list(lines)

    async def _add_set(self, name: str) -> None:
        page, regex = self.page, self._checked.meanings.sets.get(name)
        page.add(f"set {page.quote(name)}")
        if regex and (facts := await self._computed(DescribeSet(regex))):
            members = ", ".join(
                page.quote(wording.pattern_text(w, _MOST_SYMBOLS)) for w in facts.shortest
            )
            size = "It is finite." if facts.is_finite else "It is infinite."
            listed = f"{size} Its {'' if facts.is_complete else 'shortest '}members: {members}"
            page.add(listed if members else "It is empty.")

    async def _add_predicate(self, name: str, keyword: str, is_call: bool) -> None:
        predicate = self._checked.meanings.predicates.get(name)
        parameters = f"({', '.join(map(spell, predicate.parameters))})" if predicate else ""
        note = "" if predicate is None else ", has a cost" if predicate.has_cost else ", cost-free"
        self.page.add(f"{keyword} {self.page.quote(spell(name) + parameters)}{note}")
        if is_call:
            await self._add_enclosing_value()
        else:
            await self._add_value(self._checked.question_of_predicate(name), "Its value")

    async def of_name(self, use: Use) -> None:
        space, name = use.occurrence[:2]
        declared = self._checked.names.spaces.get(space, {}).get(name)
        if space == "query":
            document = self._analysis.document
            if (query := document.query_named(name)) and query.declaration == use.declaration:
                state = self._analysis.state(query)
                describe_query(self.page, document, state, self._server.client.has_views)
        elif space == "label" and isinstance(self._declaration.tree, Rule):
            self._add_rule(self._declaration.tree)
        elif space == "label":
            count = sum(rule.label == name for rule in self._checked.system.rules)
            self.page.add(
                f"label {self.page.quote(name)}"
                + f" of {wording.counted(count, 'rule')}" * (count > 0)
            )
        elif space in ("variable", "state") or (declared and space == "counter"):
            self.page.add(f"{_NOUNS[space]} {self.page.quote(name)}")
        elif declared and space == "predicate":
            await self._add_predicate(name, declared.keyword, not use.occurrence.declares)
        elif declared:
            await (self._add_set if declared.keyword == "set" else self._add_symbol)(name)

    async def of_token(self) -> tuple[int, int] | None:
        tokens = significant(self._declaration.text)
        token: Token | None = next((t for t in tokens if t.start <= self._inner < t.end), None)
        if token is None:
            return None
        keyword = self._declaration.keyword
        if token.kind in MEANINGS and not (token.kind == "->" and keyword in ("rule", "relation")):
            self.page.add(f"{self.page.quote(token.kind)}: {MEANINGS[token.kind]}")
        if isinstance(self._declaration.tree, Rule):
            self._add_rule(self._declaration.tree)
        await self._add_enclosing_value()
        return self._base + token.start, self._base + token.end


async def hover(ls: Server, params: types.HoverParams) -> types.Hover | None:
    analysis = ls.analysis(params.text_document.uri)
    document = analysis.document
    offset, lines = document.offset(params.position), document.lines
    builder, use = _Hover(ls, analysis, offset), document.use_at(offset)
    span = None if use and offset < use.end else await builder.of_token()
    if use and not builder.page and document.lines is lines:
        await builder.of_name(use)
        span = use.start, use.end
    if not span or not builder.page or document.lines is not lines:
        return None
    return types.Hover(builder.page.content(), document.range(*span))


HANDLERS: dict[str, Callable[..., Any]] = {types.TEXT_DOCUMENT_HOVER: hover}
