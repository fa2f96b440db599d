"""A small-step interpreter for `programs.py`, from the contract. Nothing here comes from `rprs`.

Where the contract is silent: an empty procedure is a `skip` on its own line, which is also where
a missing `return` is reported; a `for` is a configuration only before it starts; the `if` of an
`else if` is a statement; `x += e` reads x first; arguments are checked once all are evaluated; and
`choose` evaluates all its conditions, so one that fails ends every run at the `choose`.
"""

import itertools
import json
import operator
from dataclasses import dataclass
from functools import partial
from math import inf
from typing import NamedTuple

from tests.support.programs import ANY, STAR, Combined, Entry, Statement, Where, atoms, entries
from tests.support.search import Answer, Move, Search, explore, follow

OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.floordiv,
    "%": operator.mod,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "in": lambda member, members: member in members,
    "not": operator.not_,
    "neg": operator.neg,
    "abs": abs,
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
    "list": lambda *values: values,
    "index": operator.getitem,
}


class Frame(NamedTuple):
    procedure: object
    todo: tuple
    """What remains of the procedure: statements, and the `End`s of the blocks that are open."""
    locals: tuple
    """The name, possible values and value of each variable in scope, oldest first."""
    log: tuple | None = None
    """In a statement that has made a call, each variable's value and each result it has read."""
    only_calls: bool = False
    """The call under way is the whole statement, so nothing remains to do after it."""


class End(NamedTuple):
    kept: int
    """How many locals outlive the block."""
    loop: Statement | None = None
    values: range | None = None
    """The values that a `for` has yet to take."""


class State(NamedTuple):
    globals: tuple
    frames: tuple
    """Top first."""

    def is_configuration(self):
        """False between a call's return and the rest of the calling statement."""
        return not self.frames or self.frames[0].log is None


class Fault(Exception):
    """A run-time error. With no line, it belongs to the statement being performed."""

    def __init__(self, kind, line=None):
        self.kind = kind
        self.line = line


class Entering(Exception):
    def __init__(self, name, arguments):
        self.name = name
        self.arguments = arguments


@dataclass
class Bounds:
    """Where a value lies, in the order of the numbers, then `unbounded`, then `impossible`."""

    low: int | str
    high: int | str

    def __contains__(self, value):
        def rank(each):
            return {"unbounded": (inf, 0), "impossible": (inf, 1)}.get(each, (each, 0))

        return rank(self.low) <= rank(value) <= rank(self.high)


@dataclass
class Replay:
    ends: set
    """Each pair of a first and a last `State` that fits the run."""
    peaks: dict
    faults: set
    """The lines of the run-time errors that the next step can have."""


def checked(value, values, kind):
    if value not in values:
        raise Fault(kind)
    return value


class Evaluation:
    """Evaluates the expressions of one statement, from left to right.

    A call raises `Entering`. Once it has returned, the statement is evaluated again from its
    beginning, taking what it had already read from the log, in the same order.
    """

    def __init__(self, interpreter, variables, log=(), facts=()):
        self.interpreter = interpreter
        self.variables = variables
        self.log = list(log)
        self.position = 0
        self.facts = facts

    def read(self, fresh):
        if self.position == len(self.log):
            self.log.append(fresh())
        self.position += 1
        return self.log[self.position - 1]

    def __call__(self, expression):
        match expression:
            case int():
                return expression
            case str() if expression in self.variables:
                return self.read(lambda: self.variables[expression])
            case str():
                return self.interpreter.named(expression)
            case ("done",) | ("at", _):
                return expression in self.facts
            case ("and", left, right):
                return self(left) and self(right)
            case ("or", left, right):
                return self(left) or self(right)
            case ("call", name, *parts):
                arguments = [self(part) for part in parts]

                def enter():
                    raise Entering(name, arguments)

                return self.read(enter)
        sign, values = expression[0], [self(part) for part in expression[1:]]
        if sign in ("/", "%") and values[1] == 0:
            raise Fault("division")
        if sign == "index":
            checked(values[1], range(len(values[0])), "index")
        return OPERATIONS[sign](*values)


class Interpreter:
    """A recursive program is explored up to `depth` frames and `states` states; others in full."""

    def __init__(self, program, depth=6, states=1500):
        self.program = program
        self.depth, self.states = (depth, states) if program.is_recursive() else (inf, inf)
        self.members = {
            member for kind in program.types.values() if kind[0] == "enum" for member in kind[1:]
        }
        self.bodies = {
            name: tuple(each.body) or (Statement(("skip",), line=each.line),)
            for name, each in program.procedures.items()
        }
        self.domains = {name: self.domain(kind) for name, (kind, _) in program.globals.items()}
        self.sizes = {name: self.constant(size) for name, size in program.sizes.items()}
        initial = [
            self.domains[name] if value == ANY else [self.constant(value)]
            for name, (_, value) in program.globals.items()
        ]
        self.initial = list(itertools.product(*initial))
        self.steps = {}
        self.graphs = {}

    def named(self, name):
        return name if name in self.members else self.constant(self.program.constants[name])

    def constant(self, expression):
        return Evaluation(self, {})(expression)

    def domain(self, kind):
        match kind:
            case "bool":
                return (False, True)
            case ("range", low, high):
                return range(self.constant(low), self.constant(high) + 1)
            case ("enum", *members):
                return tuple(members)
        return self.domain(self.program.types[kind])

    def globals_of(self, state):
        return dict(zip(self.domains, state.globals, strict=True))

    def enter(self, name, arguments=()):
        procedure = self.program.procedures[name]
        domains = [self.domain(kind) for kind in procedure.parameters.values()]
        values = [checked(*pair, "parameter") for pair in zip(arguments, domains, strict=True)]
        variables = tuple(zip(procedure.parameters, domains, values, strict=True))
        return Frame(procedure, self.bodies[name], variables)

    def starts(self, name):
        return [State(values, (self.enter(name),)) for values in self.initial]

    def step(self, state):
        """The moves from a state, and the line and kind of each run-time error in trying."""
        if not state.frames:
            return [], []
        if state not in self.steps:
            statement = state.frames[0].todo[0]
            moves, faults = [], []
            try:
                outcomes = self.perform(state)
            except Fault as fault:
                outcomes, faults = [], [(statement.line, fault.kind)]
            for after, ops in outcomes:
                try:
                    moves.append(Move(self.settle(after), ops, statement.label))
                except Fault as fault:
                    faults.append((fault.line, fault.kind))
            self.steps[state] = moves, faults
        return self.steps[state]

    def perform(self, state):
        """Each state just after the next statement, or in its next call, with the ops done."""
        frame, callers = state.frames[0], state.frames[1:]
        variables = self.globals_of(state) | {name: value for name, _, value in frame.locals}
        evaluate = Evaluation(self, variables, frame.log or ())
        try:
            return self.outcomes(state, evaluate)
        except Entering as call:
            waiting = frame._replace(log=tuple(evaluate.log))
            callee = self.enter(call.name, call.arguments)
            return [(State(state.globals, (callee, waiting, *callers)), ())]

    def outcomes(self, state, evaluate):
        frame, callers = state.frames[0], state.frames[1:]
        statement, rest, kept = frame.todo[0], frame.todo[1:], len(frame.locals)

        def go(todo=rest, variables=frame.locals, values=state.globals, ops=()):
            return State(values, (Frame(frame.procedure, todo, variables), *callers)), ops

        def run(block):
            return go((*block, End(kept), *rest))

        def truths(test):
            return [True, False] if test == STAR else [evaluate(test)]

        def options(expression, domain):
            if expression == ANY:
                return domain
            return [checked(evaluate(expression), domain, "variable")]

        def assign(name, expression):
            if name in self.domains:
                changed = options(expression, self.domains[name])
                old = self.globals_of(state)
                return [go(values=tuple((old | {name: new}).values())) for new in changed]
            index = [each[0] for each in frame.locals].index(name)
            before, (_, domain, _) = frame.locals[:index], frame.locals[index]
            return [
                go(variables=(*before, (name, domain, new), *frame.locals[index + 1 :]))
                for new in options(expression, domain)
            ]

        match statement.form:
            case ("skip",):
                return [go()]
            case ("=", name, expression):
                return assign(name, expression)
            case ("+=" | "-=" as sign, name, expression):
                return assign(name, (sign[0], name, expression))
            case ("local", name, kind, expression):
                domain = self.domain(kind)
                values = options(expression, domain)
                return [go(variables=(*frame.locals, (name, domain, new))) for new in values]
            case ("do", ("call", name, *parts)):
                callee = self.enter(name, [evaluate(part) for part in parts])
                waiting = frame._replace(log=(), only_calls=True)
                return [(State(state.globals, (callee, waiting, *callers)), ())]
            case ("return", expression):
                result = None
                if frame.procedure.result:
                    if expression is None:
                        raise Fault("return")
                    domain = self.domain(frame.procedure.result)
                    result = checked(evaluate(expression), domain, "result")
                return [(self.leave(state, result), ())]
            case ("break" | "continue" as word,):
                index = next(i for i, each in enumerate(rest) if type(each) is End and each.loop)
                end = rest[index] if word == "continue" else End(rest[index].kept)
                return [go((end, *rest[index + 1 :]))]
            case ("inc", counter, expression):
                amount = 1 if expression is None else evaluate(expression)
                if amount < 0:
                    raise Fault("increment")
                return [go(ops=(("inc", counter, amount),))]
            case ("reset", counter):
                return [go(ops=(("reset", counter, 0),))]
            case ("assume", test):
                return [go()] if evaluate(test) else []
            case ("assert", test):
                checked(evaluate(test), [True], "assert")
                return [go()]
            case ("if", test, block, otherwise):
                otherwise = [otherwise] if isinstance(otherwise, Statement) else otherwise or []
                return [run(block if holds else otherwise) for holds in truths(test)]
            case ("while", test, block):
                again = (*block, End(kept, statement), *rest)
                return [go(again if holds else rest) for holds in truths(test)]
            case ("for", _, low, high, _):
                values = range(evaluate(low), evaluate(high) + 1)
                return [go((End(kept, statement, values), *rest))]
            case ("choose", cases):
                return [run(block) for test, block in cases if test is None or evaluate(test)]
        raise AssertionError(statement)

    def leave(self, state, result):
        """Return from the top frame, to a caller that has work left unless it only called."""
        if len(state.frames) == 1:
            return State(state.globals, ())
        caller, below = state.frames[1], state.frames[2:]
        if caller.only_calls:
            caller = Frame(caller.procedure, caller.todo[1:], caller.locals)
        else:
            caller = caller._replace(log=(*caller.log, result))
        return State(state.globals, (caller, *below))

    def settle(self, state):
        """Pass the ends of blocks and procedures, up to the next statement."""
        while state.frames:
            (procedure, todo, variables, *_), callers = state.frames[0], state.frames[1:]
            if not todo:
                if procedure.result:
                    raise Fault("return", procedure.line)
                state = self.leave(state, None)
                continue
            if type(todo[0]) is Statement:
                break
            (kept, loop, values), todo = todo[0], todo[1:]
            variables = variables[:kept]
            if loop and values is None:
                todo = (loop, *todo)
            elif values:
                _, name, _, _, block = loop.form
                variables = (*variables, (name, None, values[0]))
                todo = (*block, End(kept, loop, values[1:]), *todo)
            state = State(state.globals, (Frame(procedure, todo, variables), *callers))
        return state

    def graph(self, names):
        """The graph of the states that some entries reach, and those at which it is cut off."""
        key = tuple(sorted(names))
        if key not in self.graphs:
            cut, count = set(), itertools.count(1)

            def moves(state):
                if state.frames and (len(state.frames) > self.depth or next(count) > self.states):
                    cut.add(state)
                    return []
                return self.step(state)[0]

            starts = [state for name in key for state in self.starts(name)]
            self.graphs[key] = explore(starts, moves), cut
        return self.graphs[key]

    def is_exact(self, names=("main",)):
        """Whether all runs from these entries were explored."""
        return not self.graph(names)[1]

    def faults(self, names=("main",)):
        """The line and kind of each reachable run-time error; unless `is_exact`, of some."""
        return {fault for state in self.graph(names)[0] for fault in self.step(state)[1]}

    def errors(self, names=("main",)):
        """The lines with a reachable run-time error; unless `is_exact`, some of them."""
        return {line for line, _ in self.faults(names)}

    def contains(self, configurations, state):
        """Whether a set holds a state that the query's entries reach. `None` holds them all."""
        match configurations:
            case _ if not state.is_configuration():
                return False
            case Entry(name):
                return len(state.frames) == 1 and state in self.starts(name)
            case Where(condition):
                fact = ("at", state.frames[0].todo[0].label) if state.frames else ("done",)
                return Evaluation(self, self.globals_of(state), facts=[fact])(condition)
            case Combined(sign, left, right):
                sides = [self.contains(left, state), self.contains(right, state)]
                return any(sides) if sign == "|" else all(sides)
        return True

    def size(self, state):
        default = 0 if self.sizes else 1
        return sum(self.sizes.get(frame.procedure.name, default) for frame in state.frames)

    def search(self, query, also_goal=()):
        graph, _ = self.graph(entries(query))
        starts = [state for state in graph if self.contains(query.start, state)]
        goal = [state for state in graph if self.contains(query.goal, state)]
        counters = self.program.counters
        return Search(query, graph, starts, [*goal, *also_goal], counters, self.size).answer()

    def answer(self, query):
        """The exact `Answer`. Where the search is cut off, ask for `bounds` instead."""
        if self.errors(entries(query)):
            return Answer("blocked")
        assert self.is_exact(entries(query)), "the search was cut off"
        return self.search(query)

    def bounds(self, query):
        """`Bounds` on the value of a query that is not blocked. They meet if `is_exact`.

        Fewer starts and runs only lower `worst` and `deepest`. For `reach`, to win at the cut
        gives a lower bound, and to lose there an upper one, provided that no start is missing.
        """
        cut = self.graph(entries(query))[1]
        value = self.search(query).value
        if not cut:
            return Bounds(value, value)
        if query.kind != "reach":
            return Bounds(value, "unbounded")
        has_all_starts = all(type(each) is Entry for each in atoms(query.start))
        return Bounds(self.search(query, cut).value, value if has_all_starts else "impossible")

    def view(self, state):
        """The globals and frames of a state, as the JSON has them."""
        frames = [
            {
                "proc": frame.procedure.name,
                "line": frame.todo[0].line,
                "locals": {name: value for name, _, value in frame.locals},
            }
            for frame in state.frames
        ]
        return self.globals_of(state), frames

    def shows(self, state, values, frames):
        """Whether the JSON describes a state. As text, `true` differs from 1."""
        frames = [{key: frame[key] for key in ("proc", "line", "locals")} for frame in frames]
        ours = self.view(state)
        return ours == (values, frames) and (
            json.dumps(ours, sort_keys=True) == json.dumps((values, frames), sort_keys=True)
        )

    def candidates(self, names, values, frames):
        """The configurations that the entries reach and the JSON describes.

        A run to one may stray `depth` frames from the stack sought, however high that is.
        """

        def moves(stray, state):
            pairs = zip(reversed(self.view(state)[1]), reversed(frames), strict=False)
            shared = len(list(itertools.takewhile(lambda pair: pair[0] == pair[1], pairs)))
            return self.step(state)[0] if len(state.frames) - shared <= stray else []

        starts = [state for name in names for state in self.starts(name)]
        for stray in [inf] if self.depth == inf else range(1, self.depth + 1):
            reached = filter(State.is_configuration, explore(starts, partial(moves, stray)))
            yield [state for state in reached if self.shows(state, values, frames)]

    def replay(self, run, names=None):
        """Assert that a run from the JSON is real, and starts where some of the entries get to.

        By default any procedure without parameters is an entry. Of a truncated run, this checks
        the steps that are listed.
        """
        if names is None:
            names = [name for name, each in self.program.procedures.items() if not each.parameters]
        problem = "no reachable configuration is the run's start"
        for starts in self.candidates(names, run["start_globals"], run["start_frames"]):
            ends, peaks, index = self.track(starts, run["steps"])
            if ends:
                break
            problem = f"step {index} is not possible: {run['steps'][index]}" if starts else problem
        assert ends, problem
        if run["truncated"]:
            assert run["length"] > len(run["steps"])
            assert all(run["peaks"][counter] >= peak for counter, peak in peaks.items())
        else:
            assert run["length"] == len(run["steps"])
            assert run["peaks"] == peaks, f"the peaks are {peaks}"
        return Replay(ends, peaks, {line for _, end in ends for line, _ in self.step(end)[1]})

    def track(self, starts, steps):
        """Each start and end that fit the steps, the peaks, and the last step tried."""
        values = peaks = dict.fromkeys(self.program.counters, 0)
        ends, index = {(state, state) for state in starts}, -1
        while ends and (index := index + 1) < len(steps):
            step = steps[index]
            ends = {
                (start, move.target)
                for start, state in ends
                for move in self.step(state)[0]
                if state.frames[0].todo[0].line == step["rule_line"]
                and self.shows(move.target, step["globals"], step["frames"])
                and step["counters"] == {c: follow(move.ops, c, v)[0] for c, v in values.items()}
            }
            values = step["counters"]
            peaks = {counter: max(peak, values.get(counter, 0)) for counter, peak in peaks.items()}
        return ends, peaks, index

    def witnessed(self, query, run):
        """Assert that a whole run counts for a query. Return its cost, or its depth at the end."""
        assert not run["truncated"]
        replay = self.replay(run, entries(query))
        ends = [end for start, end in replay.ends if self.contains(query.start, start)]
        assert ends, "the run starts outside its set"
        assert any(self.contains(query.goal, end) for end in ends), "the run ends outside its goal"
        assert all(replay.peaks[counter] <= limit for counter, limit in query.given.items())
        if query.kind == "deepest":
            return self.size(ends[0])
        return max((replay.peaks[c] for c in query.measured(self.program.counters)), default=0)
