"""What to say of the name or token at an offset. What must be computed is asked of the caller."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from rprs._editing import rule_page
from rprs._editing.colouring import tokens_of
from rprs._editing.diagnostics import model_errors
from rprs._editing.keywords import BUILT_IN, GUARD, IN_EXPRESSIONS, MEANINGS
from rprs._editing.page import Page
from rprs._editing.program_page import ProgramPage, facts_task
from rprs._editing.query_page import describe_error, describe_query
from rprs._editing.query_states import QueryState
from rprs._editing.scheduling import Ask
from rprs._editing.signatures import signature_of, written
from rprs._editing.source import Place, Source, Use
from rprs._model.checker import CheckedQuery
from rprs._model.expressions import count_of, shown, values_text
from rprs._model.names import Declared
from rprs._model.procedures import Site
from rprs._model.requests import whole_program
from rprs._model.tasks import DescribeSet, PopCosts, Solve, Task
from rprs._model.terms import Question
from rprs._report import wording
from rprs._syntax import code, tree
from rprs._syntax.tokens import SHAPED_DECLARATIONS, Token, spell
from rprs._syntax.values import Rule

_FORMULAS = (
    *(tree.Connective, tree.Within, tree.Quantifier, tree.Call, tree.Membership),
    *(tree.Comparison, tree.Step, tree.Reach, tree.Worst, tree.Deepest),
)
_CODE = (code.Chain, code.Prefixed, code.Interval, tree.Condition, tree.Typed)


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
        root = self._declaration.tree or self._declaration.salvaged
        self._nodes = list(tree.walk(root)) if isinstance(root, tree.Node) else []
        self._around = [node for node in self._nodes if node.start <= self._inner < node.end]
        self._procedure = root.name.text if isinstance(root, code.Procedure) else ""

    async def _computed(self, task: Task) -> Any:
        """The answer, or None with a line on the page that says why there is none."""
        answer = await self._context.ask(task)
        if answer.is_running:
            self.page.add("Still computing; hover again in a moment.")
        elif answer.stopped:
            self.page.add(self.page.sentence(f"Unknown: {answer.stopped}."))
        return None if answer.is_running or answer.stopped else answer.value

    async def _add_value(self, question: Question | None, what: str) -> None:
        if question is None or question.parameters:
            return
        if (outcome := await self._computed(Solve(question))) and not outcome.faults:
            self.page.add(f"{what}: {self.page.quote(wording.headline(outcome))}")

    async def _add_enclosing_value(self) -> None:
        if around := [node for node in self._around if isinstance(node, _FORMULAS)]:
            question = self._checked.question_of(self._index, around[-1])
            await self._add_value(question, "This formula")

    async def _program_page(self) -> ProgramPage | None:
        """None while the program has an error, since that may hide a call."""
        checked = self._checked
        is_sound = not any(fault.severity == "error" for fault in checked.faults)
        program = whole_program(checked) if is_sound else None
        facts = await self._computed(facts_task(program)) if program else None
        return (
            ProgramPage(self.page, checked.system.counters, program, facts)
            if program and facts
            else None
        )

    def _site_at(self, inner: int) -> tuple[int, Site] | None:
        """The innermost statement or case that has an offset of the procedure before its blocks."""
        sites = [] if self._declaration.fault else self._checked.sites.get(self._procedure, [])
        found = [(n, site) for n, site in enumerate(sites) if site.start <= inner < site.head_end]
        return found[-1] if found else None

    def add_errors(self) -> bool:
        """Whether a run fails in the statement under the cursor."""
        if (found := self._site_at(self._inner)) is None:
            return False
        states = map(self._context.state_of, self._source.queries)
        errors = model_errors(self._source, states)
        own = [error for error in errors if error.fault.start == self._base + found[1].start]
        for error in own:
            describe_error(self.page, self._source, error)
        return bool(own)

    async def _add_statement(self) -> None:
        found = self._site_at(self._inner)
        if (
            found
            and not isinstance(found[1].node, code.Case)
            and (own := await self._program_page())
        ):
            if found[0]:
                own.add_statement(self._procedure, found[0])
            else:
                own.add_procedure(self._procedure)

    async def _add_symbol(self, name: str) -> None:
        checked = self._checked
        if name in checked.names.families:
            rule_page.add_symbol_family(self.page, self._source, name)
            return
        self.page.add(f"symbol {self.page.quote(name)}")
        is_sound = checked.meanings.rules_are_sound and "symbols" not in checked.names.broken
        if is_sound and (pops := await self._computed(PopCosts(name))) is not None:
            rule_page.add_pops(self.page, pops)

    async def _add_set(self, name: str) -> None:
        page, regex = self.page, self._checked.meanings.sets.get(name)
        page.add(
            f"set {page.quote(name)}" + " of labels" * (name in self._checked.names.label_sets)
        )
        is_of_words = not self._checked.names.is_program
        if regex and is_of_words and (facts := await self._computed(DescribeSet(regex))):
            rule_page.add_members(page, facts)

    async def _add_predicate(self, name: str, keyword: str, is_call: bool) -> None:
        predicate = self._checked.meanings.predicates.get(name)
        parameters = f"({', '.join(map(spell, predicate.parameters))})" if predicate else ""
        note = "" if predicate is None else ", has a cost" if predicate.has_cost else ", cost-free"
        self.page.add(f"{keyword} {self.page.quote(spell(name) + parameters)}{note}")
        if is_call:
            await self._add_enclosing_value()
        else:
            await self._add_value(self._checked.question_of_predicate(name), "Its value")

    async def _add_declared_value(self, name: str, declared: Declared) -> None:
        page, definitions, head = self.page, self._checked.definitions, spell(name)
        node = self._source.declarations[declared.declaration].tree
        if declared.keyword == "const":
            own = definitions.constants.get(name)
            value = own.expression.detail if own else None
            items = f", {wording.counted(len(value), 'item')}" if isinstance(value, tuple) else ""
            page.add(f"constant {page.quote(f'{head} = {shown(value)}' if own else head)}{items}")
        elif declared.keyword == "member" and isinstance(node, tree.TypeDeclaration):
            page.add(f"member {page.quote(head)} of {page.quote(spell(node.name.text))}")
        elif declared.keyword == "type" and (known := definitions.types.get(name)):
            count = wording.counted(count_of(known.values), "value")
            page.add(f"type {page.quote(f'{head} = {values_text(known.values)}')}, {count}")
        elif declared.keyword == "var":
            known = definitions.globals.get(name)
            head += f": {values_text(known.values)}" if known else ""
            page.add(f"variable {page.quote(head)}")
            if facts := await self._program_page():
                facts.add_variable("", name, 0)
        elif declared.keyword == "proc":
            signature = signature_of(self._source, "value", name)
            page.add(f"procedure {page.quote(signature.label if signature else head)}")
            if facts := await self._program_page():
                facts.add_procedure(name)

    async def _add_local(self, use: Use) -> None:
        binder = use.occurrence.binder or 0
        typed = [n for n in self._nodes if isinstance(n, tree.Typed) and n.name.start == binder]
        head = written(self._source, self._index, typed[0]) if typed else spell(use.name)
        found = self._site_at(binder)
        is_parameter = not self._procedure or (found is not None and found[0] == 0)
        self.page.add(f"{'parameter' if is_parameter else 'variable'} {self.page.quote(head)}")
        if found and (facts := await self._program_page()):
            facts.add_variable(self._procedure, use.name, found[0])

    async def of_name(self, use: Use) -> None:
        page, source, space, name = self.page, self._source, use.space, use.name
        declared = self._checked.names.spaces.get(space, {}).get(name)
        if space == "query":
            if (query := source.query_named(name)) and query.declaration == use.declaration:
                describe_query(page, source, self._context.state_of(query), self._context.has_views)
        elif space == "label" and self._declaration.keyword == "rule" and self._declaration.tree:
            rule_page.add_rule(page, source, self._index)
        elif space == "label" or (declared and space == "counter"):
            count = sum(rule.label == name for rule in source.system.rules) * (space == "label")
            page.add(
                f"{space} {page.quote(name)}"
                + f" of {wording.counted(count, 'rule')}" * (count > 0)
            )
            await self._add_statement()
        elif space == "local":
            await self._add_local(use)
        elif space in ("variable", "state"):
            page.add(f"{space} {page.quote(name)}")
        elif space == "value" and declared:
            await self._add_declared_value(name, declared)
        elif space == "value" and name in BUILT_IN:
            page.add(f"{page.quote(name)}: {BUILT_IN[name]}")
        elif declared and space == "predicate":
            await self._add_predicate(name, declared.keyword, not use.occurrence.declares)
        elif declared:
            await (self._add_set if declared.keyword == "set" else self._add_symbol)(name)

    def _is_in_code(self) -> bool:
        is_inside = any(isinstance(node, _CODE) for node in self._around)
        return is_inside or self._declaration.keyword in SHAPED_DECLARATIONS

    def _meaning(self, token: Token) -> str | None:
        keyword, kind = self._declaration.keyword, token.kind
        if keyword == "rule" and kind == "if":
            return GUARD
        if kind in IN_EXPRESSIONS and (self._is_in_code() or (keyword, kind) == ("rule", "true")):
            return IN_EXPRESSIONS[kind]
        return None if kind == "->" and keyword in ("rule", "relation") else MEANINGS.get(kind)

    async def of_token(self) -> Place | None:
        tokens = [t for t in tokens_of(self._declaration) if t.kind not in ("comment", "newline")]
        token = next((t for t in tokens if t.start <= self._inner < t.end), None)
        if token is None:
            return None
        if meaning := self._meaning(token):
            self.page.add(f"{self.page.quote(token.kind)}: {meaning}")
        if isinstance(self._declaration.tree, Rule | tree.RuleFamily):
            rule_page.add_rule(self.page, self._source, self._index)
        if not self._is_in_code():
            await self._add_enclosing_value()
        await self._add_statement()
        return self._source.place(self._base + token.start, self._base + token.end)


async def hover_at(source: Source, offset: int, context: HoverContext) -> Hover | None:
    """Just after a name, the token there comes first, and the name if that has nothing to say."""
    writer, use = _Writer(source, offset, context), source.use_at(offset)
    if writer.add_errors():
        return Hover(use.place if use else source.place(offset, offset + 1), writer.page)
    place = None if use and offset < use.place.end else await writer.of_token()
    if use and not writer.page:
        await writer.of_name(use)
        place = use.place
    return Hover(place, writer.page) if place and writer.page else None
