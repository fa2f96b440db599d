"""Programs as small trees that print as `.rprs` text, and seeded random programs and queries.

An expression is an int, a bool, a name, or a tuple: `(sign, left, right)`, `("not", e)`,
`("neg", e)`, `("index", list, i)`, `("list" | "min" | "max" | "abs", *parts)` or
`("call", name, *arguments)`; in a condition also `("done",)` and `("at", label)`.
A type is `"bool"`, a name, `("range", low, high)` or, in a declaration, `("enum", *members)`.
"""

from dataclasses import dataclass, field

from tests.support.search import Query, random_clauses

ANY, STAR = ("any",), ("star",)
COMPARISONS = ["==", "!=", "<", "<=", ">", ">="]
LEVELS = {"or": 1, "and": 2, "not": 3, "+": 5, "-": 5, "*": 6, "/": 6, "%": 6, "neg": 7}
LEVELS |= dict.fromkeys([*COMPARISONS, "in"], 4)


@dataclass(eq=False)
class Statement:
    """The forms are these, where a block is a list of statements:

    ("=" | "+=" | "-=", name, e)      ("local", name, type, e)      ("do", call)
    ("return", e or None)             ("skip" | "break" | "continue",)
    ("inc", counter, e or None)       ("reset", counter)            ("assume" | "assert", e)
    ("if", test, block, None or a block or the statement of an `else if`)
    ("while", test, block)            ("for", name, low, high, block)
    ("choose", [(e or None, block), …])
    """

    form: tuple
    label: str | None = None
    line: int = 0


@dataclass(eq=False)
class Procedure:
    name: str
    parameters: dict
    result: object
    body: list
    line: int = 0


@dataclass
class Program:
    """Making one prints it, which gives each procedure and statement its line."""

    counters: list
    procedures: dict
    globals: dict = field(default_factory=dict)
    """For each name, its type and its initial expression or `ANY`."""
    constants: dict = field(default_factory=dict)
    types: dict = field(default_factory=dict)
    sizes: dict = field(default_factory=dict)

    def __post_init__(self):
        self.lines = [f"counters {' '.join(self.counters)}"]
        self.statements = []
        for name, value in self.constants.items():
            self.lines.append(f"const {name} = {expression_text(value)}")
        for name, kind in self.types.items():
            self.lines.append(f"type {name} = {type_text(kind)}")
        for name, (kind, value) in self.globals.items():
            self.lines.append(f"var {name}: {type_text(kind)} = {expression_text(value)}")
        for name, value in self.sizes.items():
            self.lines.append(f"size {name} = {expression_text(value)}")
        for each in self.procedures.values():
            typed = [f"{name}: {type_text(kind)}" for name, kind in each.parameters.items()]
            result = f" -> {type_text(each.result)}" if each.result else ""
            each.line = len(self.lines) + 1
            self._print_block(f"proc {each.name}({', '.join(typed)}){result}", each.body, "")
        self.labels = sorted({each.label for each in self.statements if each.label})

    def __str__(self):
        return "\n".join(self.lines)

    def is_recursive(self):
        calls = {name: set(_callees(each.body)) for name, each in self.procedures.items()}
        while leaves := [name for name in calls if calls[name].isdisjoint(calls)]:
            del calls[leaves[0]]
        return bool(calls)

    def _print_block(self, head, block, indent):
        self.lines.append(f"{head} {{")
        for statement in block:
            self._print(statement, indent + "  ")
        self.lines.append(indent + "}")

    def _print(self, statement, indent, head=None):
        head = head or indent + (f"{statement.label}: " if statement.label else "")
        statement.line = len(self.lines) + 1
        self.statements.append(statement)
        match statement.form:
            case ("if", test, block, otherwise):
                self._print_block(f"{head}if {expression_text(test)}", block, indent)
                if isinstance(otherwise, Statement):
                    self._print(otherwise, indent, f"{self.lines.pop()} else ")
                elif otherwise is not None:
                    self._print_block(f"{self.lines.pop()} else", otherwise, indent)
            case ("while", test, block):
                self._print_block(f"{head}while {expression_text(test)}", block, indent)
            case ("for", name, low, high, block):
                ends = type_text(("range", low, high))
                self._print_block(f"{head}for {name} in {ends}", block, indent)
            case ("choose", cases):
                self.lines.append(f"{head}choose {{")
                for test, block in cases:
                    self._print_block(f"{indent}  case{_optional(test)}", block, indent + "  ")
                self.lines.append(indent + "}")
            case form:
                self.lines.append(head + _plain_text(form))


@dataclass(frozen=True)
class Entry:
    name: str

    def __str__(self):
        return f"{self.name}()"


@dataclass(frozen=True)
class Where:
    condition: object

    def __str__(self):
        return f"{{{expression_text(self.condition)}}}"


@dataclass(frozen=True)
class Combined:
    sign: str
    left: object
    right: object

    def __str__(self):
        def side(part):
            is_looser = isinstance(part, Combined) and (part.sign, self.sign) == ("|", "&")
            return f"({part})" if is_looser else str(part)

        return f"{side(self.left)} {self.sign} {side(self.right)}"


def atoms(configurations):
    """Each `Entry` and `Where` in a set."""
    if isinstance(configurations, Combined):
        return atoms(configurations.left) + atoms(configurations.right)
    return [] if configurations is None else [configurations]


def entries(query):
    named = {each.name for each in atoms(query.start) + atoms(query.goal) if type(each) is Entry}
    return sorted(named) or ["main"]


def _callees(tree):
    match tree:
        case Statement(form):
            yield from _callees(form)
        case ("call", name, *arguments):
            yield name
            yield from _callees(arguments)
        case [*parts]:
            for part in parts:
                yield from _callees(part)


def expression_text(expression, level=0):
    """The text, with only the brackets that an operand of that level needs."""
    match expression:
        case bool():
            return str(expression).lower()
        case int() | str():
            return str(expression)
        case ("any" | "done" as word,):
            return word
        case ("star",):
            return "*"
        case ("at", label):
            return f"at {label}"
        case ("list", *parts):
            return f"[{', '.join(map(expression_text, parts))}]"
        case ("call", name, *parts) | ("min" | "max" | "abs" as name, *parts):
            return f"{name}({', '.join(map(expression_text, parts))})"
        case ("index", sequence, index):
            return f"{expression_text(sequence, 8)}[{expression_text(index)}]"
        case ("not", operand):
            text = f"not {expression_text(operand, LEVELS['not'])}"
        case ("neg", operand):
            text = f"-{expression_text(operand, LEVELS['neg'])}"
        case (sign, left, right):
            left = expression_text(left, LEVELS[sign] + (LEVELS[sign] == LEVELS["in"]))
            text = f"{left} {sign} {expression_text(right, LEVELS[sign] + 1)}"
    return f"({text})" if LEVELS[expression[0]] < level else text


def type_text(kind):
    match kind:
        case ("range", low, high):
            return f"{expression_text(low)}..{expression_text(high)}"
        case ("enum", *members):
            return " | ".join(members)
    return kind


def _optional(expression):
    return "" if expression is None else f" {expression_text(expression)}"


def _plain_text(form):
    match form:
        case ("=" | "+=" | "-=" as sign, name, value):
            return f"{name} {sign} {expression_text(value)}"
        case ("local", name, kind, value):
            return f"local {name}: {type_text(kind)} = {expression_text(value)}"
        case ("do", call):
            return expression_text(call)
        case ("inc", counter, amount):
            return f"inc {counter}{_optional(amount)}"
        case ("return" | "assume" | "assert" as word, value):
            return word + _optional(value)
    return " ".join(form)


# Every random program declares these. `LAST` refers to a later constant.
CONSTANTS = {
    "LAST": ("-", "N", 1),
    "N": 3,
    "T": ("list", "LAST", 0, 1),
    "W": ("list", ("list", 0, 1), ("list", 2, -1), ("list", 1, 1)),
    "F": ("list", True, False, True),
    "M": ("list", "busy", "off", "idle"),
}
MEMBERS = ["idle", "busy", "off"]
TYPES = {"Small": ("range", 0, "LAST"), "Mode": ("enum", *MEMBERS), "Flag": "bool"}
RANGES = {
    "Small": (0, 2),
    ("range", 0, 1): (0, 1),
    ("range", -1, 1): (-1, 1),
    ("range", 1, "N"): (1, 3),
    ("range", ("neg", "LAST"), ("-", "N", 3)): (-2, 0),
}


def _sort(kind):
    return {"bool": "bool", "Flag": "bool", "Mode": "Mode"}.get(kind, "int")


@dataclass
class _Variable:
    sort: str
    ends: tuple | None
    is_fixed: bool = False


def _variable(kind):
    return _Variable(_sort(kind), RANGES.get(kind))


class _Writer:
    """Random code. A number comes with an interval that holds it, so it can be made to fit.

    `risk` is the chance of leaving out a precaution against a run-time error.
    """

    def __init__(self, rng, variables, counters=(), risk=0):
        self.rng = rng
        self.globals = {name: _variable(kind) for name, (kind, _) in variables.items()}
        self.scope = dict(self.globals)
        self.counters = counters
        self.risk = risk
        self.callees = []
        self.calls_left = 0
        self.statements_left = 0
        self.result = None

    def chance(self, probability):
        return self.rng.random() < probability

    def pick(self, **weights):
        return self.rng.choices(list(weights), list(weights.values()))[0]

    def names(self, sort):
        return [name for name, each in self.scope.items() if each.sort == sort]

    def call(self, sort, depth):
        """A call with a result of that sort, or of any, and its callee; or none."""
        fitting = [
            each
            for each in self.callees
            if sort is None or (each.result and _sort(each.result) == sort)
        ]
        if not fitting or self.calls_left <= 0:
            return None
        self.calls_left -= 1
        callee = self.rng.choice(fitting)
        arguments = [self.value(_variable(kind), depth) for kind in callee.parameters.values()]
        return ("call", callee.name, *arguments), callee

    def without_calls(self, write):
        saved, self.calls_left = self.calls_left, 0
        written = write()
        self.calls_left = saved
        return written

    def value(self, variable, depth):
        if variable.sort == "int":
            return self.fitted(*variable.ends, depth)
        return self.truth(depth) if variable.sort == "bool" else self.member(depth)

    def fitted(self, low, high, depth):
        expression, least, most = self.number(depth)
        if (low <= least and most <= high) or self.chance(self.risk):
            return expression
        if least == most:
            return self.rng.randint(low, high)
        if self.chance(0.6):
            wrapped = ("%", expression, high - low + 1)
            return ("+", wrapped, low) if low else wrapped
        expression = ("min", expression, high) if most > high else expression
        return ("max", low, expression) if least < low else expression

    def number(self, depth):
        """An expression, and two numbers between which it lies."""
        rng = self.rng
        if self.chance(0.35) and (found := self.call("int", depth - 1)):
            call, (low, high) = found[0], RANGES[found[1].result]
            if self.chance(0.55):
                return call, low, high
            least, most = self.globals["g"].ends
            return ("+", *rng.sample(["g", call], 2)), low + least, high + most
        if depth <= 0 or self.chance(0.25):
            if self.names("int") and self.chance(0.7):
                name = rng.choice(self.names("int"))
                return name, *self.scope[name].ends
            expression, value = rng.choice([("N", 3), ("LAST", 2), *((n, n) for n in range(-1, 3))])
            return expression, value, value
        sign = rng.choice(["+", "+", "-", "-", "*", "/", "%", "neg", "abs", "min", "max", "T", "W"])
        if sign == "T":
            return ("index", "T", self.fitted(0, 2, depth - 1)), 0, 2
        if sign == "W":
            row = ("index", "W", self.fitted(0, 2, depth - 1))
            return ("index", row, self.fitted(0, 1, 0)), -1, 2
        left, low, high = self.number(depth - 1)
        far = max(abs(low), abs(high))
        if sign == "neg":
            return (sign, left), -high, -low
        if sign == "abs":
            return (sign, left), 0, far
        if sign == "/":
            return (sign, left, self.divisor()), -far, far
        if sign == "%":
            return (sign, left, self.divisor()), -2, 2
        if sign in ("min", "max"):
            others = [self.number(depth - 1) for _ in range(rng.choice([1, 1, 2]))]
            parts, lows, highs = zip((left, low, high), *others, strict=True)
            best = min if sign == "min" else max
            return (sign, *parts), best(lows), best(highs)
        right, *ends = self.number(depth - 1)
        corners = [{"+": a + b, "-": a - b, "*": a * b}[sign] for a in (low, high) for b in ends]
        return (sign, left, right), min(corners), max(corners)

    def divisor(self):
        if self.chance(2 * self.risk):
            return self.number(0)[0]
        return self.fitted(*self.rng.choice([(1, 3), (2, 3), (-3, -1), (-3, -2)]), 0)

    def member(self, depth):
        if self.chance(0.35) and (found := self.call("Mode", depth - 1)):
            return found[0]
        if depth > 0 and self.chance(0.3):
            return ("index", "M", self.fitted(0, 2, depth - 1))
        return self.rng.choice(MEMBERS + 3 * self.names("Mode"))

    def truth(self, depth):
        rng = self.rng
        if self.chance(0.35) and (found := self.call("bool", depth - 1)):
            return found[0]
        form = self.pick(
            joined=4 * (depth > 0),
            negated=1.5 * (depth > 0),
            equal=0.4 * (depth > 0),
            compared=4,
            name=3 * bool(self.names("bool")),
            mode=2 if self.names("Mode") else 0.3,
            contained=1.2,
            guarded=0.4 * bool(self.names("int")),
            indexed=0.4,
            literal=0.3,
        )
        match form:
            case "joined":
                return (rng.choice(["and", "or"]), self.truth(depth - 1), self.truth(depth - 1))
            case "negated":
                return ("not", self.truth(depth - 1))
            case "equal":
                return (rng.choice(["==", "!="]), self.truth(depth - 1), self.truth(depth - 1))
            case "compared":
                return (rng.choice(COMPARISONS), self.number(depth - 1)[0], self.number(0)[0])
            case "name":
                return rng.choice(self.names("bool"))
            case "mode" if self.chance(0.25):
                return ("in", self.member(depth), ("list", *rng.sample(MEMBERS, 2)))
            case "mode":
                return (rng.choice(["==", "!="]), self.member(depth), self.member(0))
            case "contained" if self.chance(0.4):
                return ("in", ("list", self.number(0)[0], self.number(0)[0]), "W")
            case "contained":
                row = ("index", "W", rng.randrange(3))
                options = ["T", row, ("list", *rng.sample(range(-1, 3), 2))]
                return ("in", self.number(depth - 1)[0], rng.choice(options))
            case "guarded":
                name = rng.choice(self.names("int"))
                sign, guard = rng.choice([("and", "!="), ("or", "==")])
                return (sign, (guard, name, 0), (">", ("/", 2, name), rng.randint(-2, 1)))
            case "indexed":
                return ("index", "F", self.fitted(0, 2, depth - 1))
        return self.chance(0.6)

    def test(self, free):
        return STAR if self.chance(free) else self.truth(2)

    def block(self, depth, in_loop, length=None, variables=None, result=None):
        """Statements with more variables in scope, and a last `return` if there is a result."""
        outer = self.scope
        self.scope = outer | (variables or {})
        if length is None:
            length = self.rng.choices([0, 1, 2, 3], [1, 8, 7, 3])[0]
        block = []
        for index in range(length):
            may_jump = index == length - 1 or self.chance(0.1)
            block.append(self.labelled(self.form(depth, in_loop, may_jump and depth > 0)))
        if result:
            block.append(self.labelled(self.returning()))
        self.scope = outer
        return block

    def labelled(self, form):
        is_choice = form[0] == "choose" or ANY in form or STAR in form
        has_label = self.chance(0.65 if is_choice else 0.1)
        return Statement(form, self.rng.choice("pqr") if has_label else None)

    def returning(self):
        return ("return", self.value(_variable(self.result), 1) if self.result else None)

    def fresh(self):
        """A name that hides no other, and that neighbouring blocks use again."""
        return f"x{len(self.scope) - len(self.globals)}"

    def form(self, depth, in_loop, may_jump):
        rng = self.rng
        self.statements_left -= 1
        may_nest = depth < 3 and self.statements_left > 0
        assignable = [name for name, each in self.scope.items() if not each.is_fixed]
        numbers = [name for name in assignable if self.scope[name].sort == "int"]
        kind = self.pick(
            inc=7,
            reset=2,
            assign=3.5 * bool(assignable),
            add=1.3 * bool(numbers),
            local=1.5 * (len(self.scope) - len(self.globals) < 3),
            call=3,
            dilemma=1.2 * (len(self.counters) > 1),
            skip=0.2,
            assume=0.4,
            check=0.3 + 3 * self.risk,
            leave=1.2 * may_jump,
            jump=5 * (may_jump and in_loop),
            branch=3.5 * may_nest,
            loop=1.6 * may_nest,
            count=1.2 * (may_nest and not in_loop) + 0.2 * may_nest,
            choose=1.8 * may_nest,
        )
        match kind:
            case "reset":
                return ("reset", rng.choice(self.counters))
            case "assign":
                name = rng.choice(assignable)
                return ("=", name, ANY if self.chance(0.2) else self.value(self.scope[name], 2))
            case "add":
                return self.addition(rng.choice(numbers))
            case "local":
                name, declared = self.fresh(), _random_type(rng)
                value = ANY if self.chance(0.3) else self.value(_variable(declared), 1)
                self.scope[name] = _variable(declared)
                return ("local", name, declared, value)
            case "call" if found := self.call(None, 1):
                return ("do", found[0])
            case "dilemma":
                return self.dilemma()
            case "skip":
                return ("skip",)
            case "assume":
                return ("assume", ("or", self.truth(1), self.truth(0)))
            case "check" if self.chance(4 * self.risk):
                return ("assert", self.truth(1))
            case "check":
                expression, low, _ = self.number(1)
                return ("assert", (">=", expression, low))
            case "leave":
                return self.returning()
            case "jump":
                return (rng.choice(["break", "continue"]),)
            case "branch":
                return self.branch(depth, in_loop)
            case "loop":
                test = True if self.chance(0.05) else self.test(0.6)
                body = self.block(depth + 1, True)
                if test is not STAR and self.chance(0.7):
                    body.append(self.labelled(("if", STAR, [Statement(("break",))], None)))
                return ("while", test, body)
            case "count":
                low = self.without_calls(lambda: self.fitted(-1, 1, 0))
                high = self.without_calls(lambda: self.fitted(0, 2, 1))
                name = self.fresh()
                variables = {name: _Variable("int", (-1, 2), is_fixed=True)}
                return ("for", name, low, high, self.block(depth + 1, True, variables=variables))
            case "choose":
                return ("choose", [self.case(depth, in_loop) for _ in range(rng.randint(1, 3))])
        amount = self.pick(none=2, literal=3, computed=4)
        amounts = {"none": None, "literal": rng.choice([0, 1, 2, 2, 3, 3, 4])}
        amount = self.fitted(rng.randint(0, 1), 4, 2) if amount == "computed" else amounts[amount]
        return ("inc", rng.choice(self.counters), amount)

    def dilemma(self):
        """A choice of the counter to spend, which gives a front more than one point."""
        first, second = (
            [Statement(("inc", counter, self.rng.randint(1, 4)))]
            for counter in self.rng.sample(self.counters, 2)
        )
        return ("if", STAR, first, second)

    def addition(self, name):
        low, high = self.scope[name].ends
        sign, room = self.rng.choice([("+=", ("<", name, high)), ("-=", (">", name, low))])
        amount = 1 if self.chance(0.3) else self.fitted(0, 1, 1)
        if self.chance(0.5) and (found := self.call("int", 0)):
            amount = found[0] if RANGES[found[1].result] == (0, 1) else ("%", found[0], 2)
        form = (sign, name, amount)
        return form if self.chance(2 * self.risk) else ("if", room, [self.labelled(form)], None)

    def branch(self, depth, in_loop):
        test, block = self.test(0.45), self.block(depth + 1, in_loop)
        match self.pick(none=4, block=4, chained=1.5):
            case "block":
                return ("if", test, block, self.block(depth + 1, in_loop))
            case "chained":
                return ("if", test, block, Statement(self.branch(depth + 1, in_loop)))
        return ("if", test, block, None)

    def case(self, depth, in_loop):
        test = self.without_calls(lambda: self.truth(1)) if self.chance(0.4) else None
        return test, self.block(depth + 1, in_loop)

    def body(self, procedure, callees, length):
        self.callees, self.result = callees, procedure.result
        self.calls_left, self.statements_left = self.rng.randint(3, 6), length + 4
        variables = {name: _variable(kind) for name, kind in procedure.parameters.items()}
        result = None if self.chance(self.risk / 2) else procedure.result
        body = self.block(0, False, length, variables, result)
        if result and self.chance(0.75):
            # A side effect makes the order of evaluation matter to the callers.
            name = self.rng.choice(["g", "g", *self.globals])
            body.insert(0, Statement(("=", name, self.next_value(name))))
        return body

    def next_value(self, name):
        variable = self.globals[name]
        if variable.sort == "int":
            low, high = variable.ends
            return ("+", ("%", ("-", name, low - 1), high - low + 1), low)
        return ("not", name) if variable.sort == "bool" else self.rng.choice(MEMBERS)


def _random_type(rng):
    return rng.choice([*RANGES, "Small", ("range", 0, 1), "bool", "bool", "bool", "Flag", "Mode"])


def _random_globals(rng):
    variables = {}
    kinds = [rng.choice(list(RANGES)), rng.choice(["bool", "bool", "Mode"]), _random_type(rng)]
    for name, kind in list(zip("ghk", kinds, strict=True))[: rng.choice([1, 2, 2, 2, 3])]:
        value = _Writer(rng, {}).value(_variable(kind), 0)
        variables[name] = (kind, ANY if rng.random() < 0.25 else value)
    return variables


def _random_signature(rng, name):
    parameters = {f"n{index}": _random_type(rng) for index in range(rng.choice([0, 0, 1, 1, 2]))}
    result = rng.choice([None, None, "bool", "bool", "Small", ("range", 0, 1), _random_type(rng)])
    return Procedure(name, parameters, result, [])


def random_program(rng, recursive=False, faulty=False):
    """A program with `main()`. It can have run-time errors only if `faulty`, and about half do."""
    counters = list(rng.choice(["u", "u", "uv", "uv", "uv", "uvw"]))
    variables = _random_globals(rng)
    writer = _Writer(rng, variables, counters, rng.choice([0.04, 0.1, 0.2]) if faulty else 0)
    helpers = [_random_signature(rng, f"f{index}") for index in range(rng.choice([1, 2, 3, 3]))]
    procedures = [Procedure("main", {}, None, []), *helpers]
    for index, each in enumerate(procedures):
        callees = helpers if recursive and rng.random() < 0.4 else procedures[index + 1 :]
        length = rng.choice([0, 1, 1, 2, 2, 2, 3, 3, 3, 4]) if index else rng.randint(4, 7)
        each.body = writer.body(each, callees, length)

    def add_call(caller, callee, is_optional):
        writer.scope = writer.globals | {n: _variable(k) for n, k in caller.parameters.items()}
        writer.callees, writer.calls_left = [callee], 1
        form = ("do", writer.call(None, 1)[0])
        if is_optional:
            form = ("if", STAR if rng.random() < 0.7 else writer.truth(1), [Statement(form)], None)
        caller.body.insert(rng.randrange(len(caller.body) or 1), writer.labelled(form))

    if helpers[0].name not in _callees(procedures[0].body):
        add_call(procedures[0], helpers[0], is_optional=False)
    if recursive:
        add_call(helpers[0], rng.choice([helpers[0]] * 5 + procedures[:1]), is_optional=True)
    sized = rng.sample(procedures, rng.choice([0, len(procedures) - 1, len(procedures)]))
    sizes = {each.name: rng.choice([0, 1, 8, 20, ("*", "N", 4)]) for each in sized}
    rng.shuffle(procedures)
    named = {each.name: each for each in procedures}
    return Program(counters, named, variables, CONSTANTS, TYPES, sizes)


def random_query(rng, program):
    """A query on a random program. Its conditions cannot fail, and a game's starts are finite."""
    writer = _Writer(rng, program.globals)
    startable = [name for name, each in program.procedures.items() if not each.parameters]

    def condition(**weights):
        match writer.pick(**weights):
            case "true":
                return True
            case "done":
                return ("done",)
            case "at" if program.labels:
                return ("at", rng.choice(program.labels))
            case "negated":
                return ("not", condition(done=1, at=1))
            case "joined":
                first = condition(done=2, at=2, negated=1)
                return (rng.choice(["and", "or"]), first, condition(state=3, at=1))
        return writer.truth(1)

    def configurations(entry, **weights):
        if rng.random() < 0.15:
            parts = [configurations(max(entry, 0.25), **weights), configurations(entry, **weights)]
            return Combined(rng.choice("||&"), *parts)
        if rng.random() < entry:
            return Entry(rng.choice(["main"] * 3 + startable))
        return Where(condition(**weights))

    kind = writer.pick(worst=4, reach=5, deepest=1)
    start = configurations(0.65, true=3, state=2, at=2, done=0.2, negated=1, joined=1)
    has_goal = kind == "reach" or (kind == "worst" and rng.random() < 0.55)
    goal = (
        configurations(0.03, done=9, at=2, state=0.7, negated=0.1, joined=1.5) if has_goal else None
    )
    is_finite = not program.is_recursive() or all(type(each) is Entry for each in atoms(start))
    labels = program.labels if is_finite else ()
    return Query(kind, start, goal, **random_clauses(rng, kind, program.counters, labels))
