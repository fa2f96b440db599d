"""Mistakes that people often make, recognised by the tokens around a syntax error."""

from collections.abc import Iterator

from rprs._syntax.tokens import CLAUSES, DECLARATIONS, RESERVED, Token

_CLOSERS = {"(": ")", "[": "]", "{": "}", "<": ">"}
_FOREIGN = {"&&": "and", "||": "or", "=>": "implies", "&": "and", "|": "or", "==": "=", "~": "not"}


def advice(tokens: list[Token], index: int, acceptable: set[str]) -> str | None:
    """What to do about `tokens[index]`, where only the `acceptable` kinds can stand."""
    keyword = tokens[0].kind
    specific = {"rule": _in_rule, "query": _in_formula, "def": _in_formula}.get(keyword)
    slips = [
        *(specific(tokens, index, acceptable) if specific else ()),
        *_anywhere(tokens, index, acceptable),
    ]
    return next((message for applies, message in slips if applies), None)


def sign_at(tokens: list[Token], index: int) -> str:
    """A sign of another language, which scans as two of ours that touch, or as one."""
    for first, second in (
        (tokens[index : index + 2], tokens[index - 1 : index + 1])
        if index + 1 < len(tokens)
        else ()
    ):
        if first.end == second.start and first.text + second.text in _FOREIGN:
            return first.text + second.text
    return tokens[index].kind


_Slips = Iterator[tuple[bool, str]]


def _in_rule(tokens: list[Token], index: int, acceptable: set[str]) -> _Slips:
    token = tokens[index]
    wants_op = "inc" in acceptable and "name" not in acceptable
    yield (
        wants_op and token.text.startswith("dec"),
        "a counter cannot be decremented, only raised with `inc` or `reset` to 0",
    )
    yield wants_op, "an op is `inc counter`, `inc counter 2` or `reset counter`"
    yield (
        token.kind == "eps",
        "`eps` is the empty word, and stands alone on the right side of a rule",
    )
    yield (
        token.kind == "any",
        "a rule names its symbols, so `any` cannot stand here; write one rule for each",
    )
    yield (
        token.kind in ("<", "<=", ">", "==", "!=")
        and "->" in [each.kind for each in tokens[:index]],
        "a rule cannot test a counter; to count only the runs that keep one low, write"
        " `given counter <= 90` before the colon of a query",
    )
    yield token.kind == "<", "the sides of a rule are plain symbols, without angle brackets"
    yield (
        token.kind == "|",
        "a rule has one left and one right side; write one rule for each choice",
    )


def _in_formula(tokens: list[Token], index: int, acceptable: set[str]) -> _Slips:
    token, before, sign = tokens[index], tokens[index - 1], sign_at(tokens, index)
    kinds = [each.kind for each in tokens[:index]]
    wants_set, wants_term = "~" in acceptable, "<" in acceptable and "forall" not in acceptable
    yield (
        index == 1 and token.kind in RESERVED and tokens[2].kind not in (":", "("),
        f"a {tokens[0].kind} starts with its name, as in `query name: reach goal from start`",
    )
    yield (
        sign in _FOREIGN and (sign != token.kind or _FOREIGN[sign] in acceptable),
        f"write `{_FOREIGN.get(sign)}` in place of `{sign}` in a formula",
    )
    yield (
        token.kind in ("<=", ",", ":") and ":" in kinds and tokens[index - 2].text in CLAUSES,
        f"`{tokens[index - 2].text}` stands before the colon, as in"
        f" `query name {tokens[index - 2].text} …: …`",
    )
    yield (
        token.kind == "<=" and "within" in acceptable,
        "a bound is written `within 5` in a formula, or `expect <= 5` after it",
    )
    yield (
        before.kind == "expect" and token.kind in ("true", "false"),
        "write `expect bounded` for a true formula, and `expect impossible` for a false one",
    )
    yield (
        "worst" in kinds and "from" in acceptable and token.kind in ("end", "expect", "via"),
        "the form is `worst from start`, or `worst goal from start` for the runs that arrive",
    )
    yield (
        "deepest" in kinds and token.kind == "via",
        "`deepest` covers all rules, and takes no `via`",
    )
    yield (
        token.text in CLAUSES and ":" in kinds,
        f"`{token.text}` stands before the colon, as in `query name {token.text} …: …`",
    )
    yield (
        "given" in kinds and ":" not in kinds and "<=" in acceptable and "%" not in acceptable,
        "a limit is written `given counter <= 5`",
    )
    yield (
        token.is_name and "," in acceptable and "given" in acceptable and "%" not in acceptable,
        f"put a `,` before `{token.text}`, or a `:` if the question starts here",
    )
    yield (
        before.kind == "reach" and token.kind == "from",
        "the goal comes first: `reach goal from start`",
    )
    yield wants_set and token.kind == "<", "a set is written without angle brackets, as in `a b*`"
    yield wants_term and token.kind == "eps", "as a term, the empty word is written `<>`"
    yield (
        before.is_name and token.is_name and "->*" in acceptable,
        f"expected `->*`, `->`, `in`, `=` or `!=` after `{before.text}`; a word of symbols"
        " goes between angle brackets, as in `<a b>`",
    )
    yield (
        "." in acceptable and (token.kind in RESERVED or token.kind in ("->*", "->", ":", "=")),
        "a quantifier needs a `.` before its body, as in `forall x in A. x ->* <>`",
    )


def _anywhere(tokens: list[Token], index: int, acceptable: set[str]) -> _Slips:
    token = tokens[index]
    yield (
        token.kind in DECLARATIONS and "end" in acceptable,
        f"`{token.text}` is reserved and starts a declaration, so it must be first on its"
        " line; as a name it needs backticks",
    )
    yield (
        tokens[0].kind == "counters" and token.kind in ("<=", "<", "=", ":"),
        "a counter has no limit or start of its own; write `expect <= 5` after a query to check a"
        " limit, or `given counter <= 5` before its colon to assume one",
    )
    yield token.kind == "_", "a lone `_` is padding, which only a relation's edges read"
    names_only = tokens[0].kind in ("symbols", "counters", "rule", "proc", "type") or index == 1
    names_only &= "true" not in acceptable
    yield (
        token.kind in RESERVED and "name" in acceptable and names_only,
        f"`{token.text}` is a reserved word; as a name it needs backticks",
    )
    for opener, closer in _CLOSERS.items():
        yield (
            token.kind == "end" and closer in acceptable,
            f"a `{opener}` is still open here; close it with `{closer}`",
        )
