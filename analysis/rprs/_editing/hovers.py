"""What to say of the name or token at an offset. What must be computed is asked of the caller."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from rprs._editing.keywords import MEANINGS
from rprs._editing.kinds import LOCAL_SPACES
from rprs._editing.page import Page
from rprs._editing.query_page import describe_query
from rprs._editing.query_states import QueryState
from rprs._editing.scheduling import Ask
from rprs._editing.source import Place, Source, Use
from rprs._model.checker import CheckedQuery
from rprs._model.tasks import DescribeSet, PopCosts, Solve, Task
from rprs._model.terms import Question
from rprs._report import wording
from rprs._syntax import tree
from rprs._syntax.tokens import Token, significant, spell
from rprs._syntax.values import Rule

_MOST_SYMBOLS = 24
_FORMULAS = (
    *(tree.Connective, tree.Within, tree.Quantifier, tree.Call, tree.Membership),
    *(tree.Comparison, tree.Step, tree.Reach, tree.Worst),
)


@dataclass(frozen=True)
class HoverContext:
    """What a hover needs beyond the text."""

    ask: Ask
    state_of: Callable[[CheckedQuery], QueryState]
    reads_markdown: bool
    has_views: bool


class Hover(NamedTuple):
    place: Place
    page: Page


class _Writer:
    def __init__(self, source: Source, offset: int, context: HoverContext) -> None:
        self.page = Page(context.reads_markdown)
        self._source = source
        self._context = context
        self._checked = source.checked
        self._index, self._declaration, base = source.declaration_at(offset)
        self._base, self._inner = base, offset - base

    async def _computed(self, task: Task) -> Any:
        """The answer, or None with a line on the page that says why there is none."""
        answer = await self._context.ask(task)
        if answer.is_running:
            self.page.add("Still computing; hover again in a moment.")
        elif answer.stopped:
            self.page.add(self.page.plain(f"Unknown: {answer.stopped}."))
        return None if answer.is_running or answer.stopped else answer.value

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
            source = self._source
            if (query := source.query_named(name)) and query.declaration == use.declaration:
                state = self._context.state_of(query)
                describe_query(self.page, source, state, self._context.has_views)
        elif space == "label" and isinstance(self._declaration.tree, Rule):
            self._add_rule(self._declaration.tree)
        elif space == "label":
            count = sum(rule.label == name for rule in self._checked.system.rules)
            self.page.add(
                f"label {self.page.quote(name)}"
                + f" of {wording.counted(count, 'rule')}" * (count > 0)
            )
        elif space in LOCAL_SPACES or (declared and space == "counter"):
            self.page.add(f"{space} {self.page.quote(name)}")
        elif declared and space == "predicate":
            await self._add_predicate(name, declared.keyword, not use.occurrence.declares)
        elif declared:
            await (self._add_set if declared.keyword == "set" else self._add_symbol)(name)

    async def of_token(self) -> Place | None:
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
        return self._source.place(self._base + token.start, self._base + token.end)


async def hover_at(source: Source, offset: int, context: HoverContext) -> Hover | None:
    """Just after a name, the token there comes first, and the name if that has nothing to say."""
    writer, use = _Writer(source, offset, context), source.use_at(offset)
    place = None if use and offset < use.place.end else await writer.of_token()
    if use and not writer.page:
        await writer.of_name(use)
        place = use.place
    return Hover(place, writer.page) if place and writer.page else None
