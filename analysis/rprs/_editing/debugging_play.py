"""A run that is being played: where it starts, and how it grows by the engine's moves."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from rprs._editing import debugging_conditions as conditions
from rprs._editing.run_reading import Reader
from rprs._editing.shown_runs import Json, ShownRun
from rprs._model import plays, terms
from rprs._model.checker import Checked
from rprs._model.expressions import Value, shown, values_text
from rprs._model.kinds import Type
from rprs._model.plays import Key, Keys, Listed, Option, Played, Turn
from rprs._model.recording import Meaning, Moment, Move, Recording, names_of, snapshot_of
from rprs._model.requests import reach_parts, whole_program
from rprs._model.sets import SetResolver
from rprs._model.sites import Sites
from rprs._model.tasks import RefusalError
from rprs._model.typer import Typer, arity_message
from rprs._report import tables, wording
from rprs._syntax import code, tree
from rprs._syntax.declarations import parse_whole
from rprs._syntax.spelling import not_found

Perform = Callable[[plays.PlayTask], Awaitable[Any]]
"""Runs a task to its end, or raises a `RefusalError`."""
_LONGEST_HISTORY = 100_000
_SYMBOLS_SHOWN = 12
_CALL_FORM = "write a call, with any globals before it, as in `x = 3; main()`"


def free_question(checked: Checked) -> terms.Question:
    """What is played without a query."""
    if any(fault.severity == "error" for fault in checked.faults):
        raise RefusalError("mend the errors in the text first")
    program = whole_program(checked) if checked.names.is_program else None
    return terms.Question(terms.Step("x", "y", None), uses_rules=True, program=program)


def playable(question: terms.Question) -> terms.Question:
    """A formula that is a `reach` becomes one, which has a goal."""
    origin, goal, via = reach_parts(question) or (None, None, None)
    if isinstance(question.body, terms.Reach) or origin is None or goal is None:
        return question
    return replace(question, body=terms.Reach(origin, goal, via))


def costs_counters(question: terms.Question) -> bool:
    return isinstance(question.body, terms.Reach | terms.Worst)


def _tree_of(text: str) -> tree.Tree | None:
    declaration = parse_whole(text)
    if declaration.fault:
        raise RefusalError(declaration.fault.message)
    return declaration.tree


def _value(checked: Checked, node: tree.Node, name: str, wanted: Type) -> Value:
    typer = Typer(checked.definitions)
    value = typer.value(node, wanted.kind, f"a value for `{name}`")
    conditions.require_sound(typer)
    if value not in wanted.values:
        own = values_text(wanted.values)
        raise RefusalError(f"{shown(value)} is outside the type of `{name}`, {own}")
    return value


def _typed_call(checked: Checked, text: str) -> plays.Call:
    node, known = _tree_of(f"proc it() {{\n{text}\n}}"), checked.definitions
    *settings, last = (node.body.statements if isinstance(node, code.Procedure) else ()) or [None]
    if not isinstance(last, code.CallStatement):
        raise RefusalError(_CALL_FORM)
    shared = []
    for each in settings:
        if not (isinstance(each, code.Assignment) and each.sign == "="):
            raise RefusalError(_CALL_FORM)
        if (name := each.target.text) not in known.globals:
            raise RefusalError(not_found("variable", name, list(known.globals)))
        shared.append((name, _value(checked, each.value, name, known.globals[name])))
    name, arguments = last.call.name.text, last.call.arguments
    if name not in known.signatures:
        raise RefusalError(not_found("procedure", name, list(known.signatures)))
    parameters = known.signatures[name].parameters
    if len(arguments) != len(parameters):
        raise RefusalError(arity_message(name, len(parameters), len(arguments)))
    values = [_value(checked, a, *own) for a, own in zip(arguments, parameters, strict=True)]
    return plays.Call(name, tuple(values), tuple(shared))


def starts_task(
    checked: Checked, question: terms.Question, text: str | None
) -> tuple[terms.Question, plays.ListStarts | None]:
    """For a typed start, or else the query's own, if it has some. The question gains the
    procedures that are needed.
    """
    program, body = question.program, question.body
    if checked.names.is_program and text is not None:
        call = _typed_call(checked, text)
        entries = [*(program.entries if program else ()), call.procedure]
        if program is None or all(call.procedure != each.name for each in program.procedures):
            program = checked.parts.reachable_from(entries)
        if program is None:
            raise RefusalError(f"mend the errors in `{call.procedure}` and its callees first")
        return replace(question, program=program), plays.ListStarts(program, (call,))
    if checked.names.is_program:
        calls = tuple(map(plays.Call, program.entries if program else ()))
        return question, plays.ListStarts(program, calls) if calls else None
    if text is None and isinstance(body, terms.Reach | terms.Worst | terms.Deepest):
        return question, plays.ListStarts(None, body.origin)
    if text is None:
        return question, None
    node, resolver = _tree_of(f"set it = {text}"), SetResolver(checked.meanings)
    assert isinstance(node, tree.SetDeclaration)
    origin = resolver.regex(node.language)
    conditions.require_sound(resolver)
    return question, plays.ListStarts(None, origin)


def start_labels(listed: Listed) -> list[str]:
    """Each as it could be typed, unless it is long."""
    labels = []
    for word in listed.words:
        meanings = [listed.meanings[key] for key in word]
        if snapshot := snapshot_of(meanings):
            name, _, own = snapshot.frames[0]
            call = f"{name}({', '.join(shown(value) for _, value in own)})"
            labels.append("; ".join([*[wording.bindings_text((g,)) for g in snapshot[0]], call]))
        else:
            labels.append(wording.pattern_text(names_of(meanings), _SYMBOLS_SHOWN))
    return labels


class Stretch(NamedTuple):
    """A play up to some choice, and what the engine says about its end."""

    reader: Reader
    played: Played


class Player:
    def __init__(self, sites: Sites, perform: Perform, has_strategy: bool) -> None:
        self._sites = sites
        self._perform = perform
        self._has_strategy = has_strategy
        self._keys: dict[int, Key] = {}
        self._symbols: dict[Key, int] = {}
        self._meanings: dict[int, Meaning] = {}
        self._first_free = 0

    def _learn(self, meanings: dict[Key, Meaning]) -> None:
        for key in meanings.keys() - self._symbols.keys():
            symbol = self._symbols[key] = self._first_free + len(self._keys)
            self._keys[symbol], self._meanings[symbol] = key, meanings[key]

    async def begin(self, listed: Listed, index: int) -> Stretch:
        self._learn(listed.meanings)
        start = tuple(self._symbols[key] for key in listed.words[index])
        zeros = (0,) * len(self._sites.checked.system.counters)
        return await self.extend(Recording(start, zeros, self._meanings, [], [], None), ())

    async def branch(self, run: Reader, position: int) -> Stretch:
        """Keep a run up to a position. It loses the stack's size, if it has that as a counter."""
        program, count = self._sites.program, len(self._sites.checked.system.counters)
        symbols = tuple(run.meanings.items())
        self._meanings, self._first_free = dict(symbols), max(run.meanings, default=0) + 1
        self._keys = dict(
            await self._perform(plays.NameSymbols(program, symbols)) if program else symbols
        )
        self._symbols = {key: symbol for symbol, key in self._keys.items()}
        moves = [m._replace(ops=tuple(op for op in m.ops if op[1] < count)) for m in run.moves]
        kept = Recording(run.start, run.initial[:count], self._meanings, moves, run.halves, None)
        return await self.extend(_joined(kept, [], run.parts(0, position) if position else []), ())

    def _with(self, run: Recording, turns: Sequence[Turn]) -> Recording:
        moves = [
            Move(site, popped, tuple(self._symbols[key] for key in pushed), ops)
            for site, popped, pushed, ops in turns
        ]
        return _joined(run, moves, [-1 - len(run.moves) - i for i in range(len(moves))])

    async def extend(self, run: Recording, option: Option) -> Stretch:
        """By one step, and then up to the next choice."""
        assert self._sites.question is not None
        run, history = self._with(run, option), None
        if self._has_strategy and run.length > _LONGEST_HISTORY:
            raise RefusalError("this play is too long for the strategy to follow")
        if self._has_strategy:
            moves = [run.moves[-1 - p] for p in run.walk([] if run.root is None else [run.root])]
            history = tuple(Turn(m.site, m.popped, self._word(m.pushed), m.ops) for m in moves)
        word = self._word(run.start if self._has_strategy else run.stack_after(run.length))
        played: Played = await self._perform(plays.Play(self._sites.question, word, history))
        self._learn(played.meanings)
        return Stretch(Reader(self._with(run, played.forced)), played)

    def _word(self, symbols: Sequence[int]) -> Keys:
        return tuple([self._keys[symbol] for symbol in symbols])

    def choices(self, run: ShownRun, played: Played) -> list[Json]:
        before = run.moment(run.reader.length)
        return [self._choice(run, before, option, played) for option in played.options]

    def _choice(self, run: ShownRun, before: Moment, option: Option, played: Played) -> Json:
        stack, site = before.stack, option[0].site
        for turn in option:
            stack = tuple(played.meanings[key] for key in turn.pushed) + stack[turn.popped :]
        owner, snapshot = self._sites.owner(site), snapshot_of(stack)
        if owner == "controller" and self._has_strategy:
            owner = "the strategy's move"
        if snapshot is None:
            counters = self._sites.checked.system.counters
            ops = [f"{k} {counters[c]}" + f" {by}" * (k == "inc") for k, c, by in option[0].ops]
            word = wording.pattern_text(names_of(stack), _SYMBOLS_SHOWN)
            detail = f"→ {word}" + f" [{', '.join(ops)}]" * bool(ops)
            return {"label": run.name(site), "detail": detail, "owner": owner}
        onward = "the entry returns"
        if snapshot.frames:
            onward = f"on to {wording.site_name(self._sites, snapshot.frames[0].site, str)}"
        changes = tables.changes(before, before._replace(stack=stack))
        node = self._sites.statement(site).node
        if isinstance(node, code.Assignment | code.Local):
            name = (node.target if isinstance(node, code.Assignment) else node.variable.name).text
            own = snapshot.globals + (snapshot.frames[0].locals if snapshot.frames else ())
            if chosen := tuple(each for each in own if each[0] == name):
                return {"label": wording.bindings_text(chosen), "detail": onward, "owner": owner}
        if isinstance(node, code.Branch | code.WhileLoop):
            return {"label": shown(option is played.options[0]), "detail": onward, "owner": owner}
        return {"label": onward, "detail": changes, "owner": owner}


def _joined(run: Recording, moves: list[Move], parts: list[int]) -> Recording:
    """The run, with more moves to draw on, and then some parts."""
    halves, parts = list(run.halves), [run.root, *parts] if run.root is not None else parts
    while len(parts) > 1:
        first = len(halves)
        halves += zip(parts[::2], parts[1::2], strict=False)
        parts = [*range(first, len(halves)), *parts[-1:] * (len(parts) % 2)]
    root = parts[0] if parts else None
    return Recording(run.start, run.initial, run.meanings, run.moves + moves, halves, root)
