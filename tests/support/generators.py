"""Seeded random systems, relations and formulas. Variables are capital letters."""

from tests.support.reference import VIAS, Relation, System

SETS = ["a*", ".*", ".+", "b.*", "(ab)*", "(a+b)+", "()", "a?b?", "(aa)+", ".*b", "b|aa"]


def word(rng, symbols="ab", least=0, most=3):
    return "".join(rng.choices(symbols, k=rng.randint(least, most)))


def ops(rng, counters, kinds=("inc", "inc", "reset"), most=3):
    chosen = [(rng.choice(kinds), rng.choice(counters)) for _ in range(rng.randint(0, most))]
    return [(kind, c, rng.choice([1, 1, 2, 3]) if kind == "inc" else 1) for kind, c in chosen]


def system(rng, finite=False, counters=None):
    """With `finite`, no rule makes a word heavier, where `b` weighs twice as much as `a`."""
    counters = counters or rng.choice(["u", "u", "uv"])
    rules = [("p", "a", "", [("inc", "u", 1), *ops(rng, counters, most=1)])]
    for label in ["q", *rng.choices("pq-", k=rng.randint(1, 4))]:
        left = word(rng, least=1, most=rng.choice([1, 1, 2, 3]))
        right = word(rng)
        while finite and len(right) + right.count("b") > len(left) + left.count("b"):
            right = word(rng)
        rules.append((label, left, right, ops(rng, counters)))
    return System("ab", counters, rules)


def relation(rng, name, counters, left):
    arity, kind = rng.choice([1, 2, 2, 3]), rng.choice(["plain", "plain", "checked", "dual"])
    kinds = (
        ("inc", "inc", "reset") if kind == "plain" else ("inc", "inc", "reset", "check", "check")
    )
    size = rng.randint(1, 3)
    edges = []
    for _ in range(rng.randint(3, 5 + 2 * arity)):
        cells = "".join(rng.choices("ab.._", k=arity))
        is_silent = set(cells) == {"_"} or rng.random() < 0.08
        done = ops(rng, counters[:1] if is_silent else counters, kinds, 2)
        edges.append((rng.randrange(size), rng.randrange(size), "" if is_silent else cells, done))
    if rng.random() < 0.6:
        edges.append((0, 0, "." * arity, [("inc", counters[0], 1)]))
    final = rng.sample(range(size), rng.randint(1, size))
    return Relation(name, arity, kind, left, counters, final, edges)


def formula(rng, depth, scope="", relations=(), steps=True):
    def term():
        return rng.choice(scope[-2:] + scope) if scope and rng.random() < 0.85 else word(rng)

    def smaller():
        return formula(rng, depth - 1, scope, relations, steps)

    def atom():
        if relations and (not steps or rng.random() < 0.5):
            chosen = rng.choice(relations)
            return (chosen, *(term() for _ in range(chosen.arity)))
        ends = rng.sample(scope, 2) if len(scope) > 1 and rng.random() < 0.7 else (term(), term())
        return ("->*", *ends, rng.choice([None] * 6 + list(VIAS)))

    def guard():
        return rng.choice(
            [
                ("in", term(), rng.choice(SETS)),
                (rng.choice(["=", "!="]), term(), term()),
                ("possible", smaller() if depth else atom()),
                ("not", ("within", atom(), rng.randint(0, 2))),
            ]
        )

    roll = rng.random()
    if depth and len(scope) < 3 and (roll < 0.55 or not scope):
        variable = "XYZ"[len(scope)]
        body = formula(rng, depth - 1, scope + variable, relations, steps)
        return (rng.choice(["forall", "exists"]), variable, rng.choice([None] * 5 + SETS), body)
    if depth and roll < 0.85:
        return rng.choice(
            [
                (rng.choice(["and", "or"]), smaller(), smaller()),
                (rng.choice(["and", "implies"]), guard(), smaller()),
            ]
        )
    chosen = atom()
    # Most atoms fail somewhere, and would make nearly every `forall` impossible.
    return ("implies", ("possible", chosen), chosen) if rng.random() < 0.6 else chosen


def sentence(rng, **options):
    """Quantifiers in front, with each `forall` mostly confined to where its body is possible."""
    scope = "XYZ"[: rng.choice([1, 2, 2, 3])]
    body = formula(rng, rng.choice([0, 1, 1]), scope, **options)
    for variable in reversed(scope):
        domain = rng.choice([None, None, *SETS[:6]])
        if rng.random() < (0.85 if variable == "X" else 0.5):
            guarded = ("implies", ("possible", body), body) if rng.random() < 0.85 else body
            body = ("forall", variable, domain, guarded)
        else:
            body = ("exists", variable, domain, body)
    return body


def structure(rng, finite):
    """A system, the text of it and of some relations, and the options for `formula`."""
    rules = system(rng, finite)
    left = rng.random() < 0.2
    count = rng.choice([1, 2]) if left else rng.choice([0, 0, 1, 2])
    relations = [relation(rng, f"R{index}", rules.counters, left) for index in range(count)]
    text = "\n".join(map(str, [rules, *relations]))
    return rules, text, {"relations": relations, "steps": not left}
