"""Puts a syntax error into plain words."""

import unicodedata

from rprs._syntax import habits, slips
from rprs._syntax.faults import Fault, Fix
from rprs._syntax.spelling import nearest
from rprs._syntax.tokens import CLAUSES, CONTEXTUAL, RESERVED, UNRESERVED, Token

_SHAPES = {
    "symbols": "symbols a b c",
    "counters": "counters battery heat",
    "rule": "rule label: a b -> c [inc counter]",
    "set": "set Name = a b* | c",
    "relation": "relation Name(x) { initial q; final q; q -> q on a }",
    "def": "def name(x) = x ->* <a>",
    "query": "query name: reach goal from start",
    "import": 'import "file.rprs"',
    "const": "const N = 10",
    "size": "size name = 96",
    "type": "type Name = 0..9",
    "var": "var name: 0..9 = 0",
    "proc": "proc name(n: 0..9) -> bool { … }",
}
_OPERATORS = {"+", "-", "*", "/", "%", "==", "!=", "<", "<=", ">", ">=", "in", "not", "["}
_CONTINUATIONS = {"*", "+", "?", "|", "&", "within", "via", "and", "or", "implies"}


def explain(text: str, tokens: list[Token], index: int, acceptable: set[str]) -> Fault:
    """Why `tokens[index]` cannot stand where only the `acceptable` kinds can."""
    token, before = tokens[index], tokens[max(0, index - 1)]
    if fault := habits.recognise(text, tokens, index, acceptable):
        return fault
    is_stray = token.kind in ("-", "/", "%") and not habits.is_code(tokens, acceptable)
    if token.kind == "invalid" or is_stray:
        return _invalid(token)
    if fault := _rule_side(tokens, index) or _misspelling(tokens, index, acceptable):
        return fault
    place = before if token.kind in ("end", "newline") else token
    message = slips.advice(tokens, index, acceptable)
    if message is None:
        found = {"end": "the declaration ends", "newline": "the line ends"}.get(token.kind)
        message = f"expected {_in_words(acceptable)} after `{before.text.strip() or ';'}`, but "
        message += found or f"found `{token.text}`"
        is_short = tokens[0].kind in ("rule", "var", "type")
        if (index <= 3 or is_short) and tokens[0].kind in _SHAPES:
            message += f"; the form is `{_SHAPES[tokens[0].kind]}`"
    return Fault("syntax", message, place.start, place.end)


def _invalid(token: Token) -> Fault:
    if token.text == "``":
        message = "a name between backticks cannot be empty"
    elif token.text.startswith("`"):
        message = "this backtick is not closed on its line"
    else:
        title = unicodedata.name(token.text, "unnamed").lower()
        shown = f"`{token.text}` " if token.text.isprintable() else ""
        message = f"unexpected character {shown}(U+{ord(token.text):04X}, {title}); " + {
            "!": "write `not`, or `!=` for words that differ",
            "%": "a comment starts with `#` or `//`",
            "/": "a comment starts with `#` or `//`",
            "-": "an arrow is `->`, no number is negative, and a name with `-` needs backticks",
            "–": "an arrow is `->`, with a plain hyphen",
            "—": "an arrow is `->`, with a plain hyphen",
            '"': "a path between quotes must end on its line",
            "^": "a power is written `a{3}`",
            "’": "a prime is the plain `'`",
        }.get(token.text, "a name with such a character goes between backticks")
    return Fault("invalid-character", message, token.start, token.end)


def _rule_side(tokens: list[Token], index: int) -> Fault | None:
    token, before = tokens[index], tokens[index - 1]
    if tokens[0].kind != "rule":
        return None
    if before.kind in ("rule", ":") and token.kind in ("->", "eps"):
        message = "the left side of a rule cannot be empty: name the symbols that it replaces"
        return Fault("empty-left-side", message, token.start, token.end)
    if slips.sign_at(tokens, index) == "=>" and token.kind == "=":
        fix = Fix("Change to `->`", token.start, token.end + 1, "->")
        return Fault("syntax", "a rule's arrow is `->`, not `=>`", fix.start, fix.end, (fix,))
    if before.kind == "->" and token.kind in ("end", "["):
        fix = Fix("Write `eps`", before.end, before.end, " eps")
        message = "the right side is missing; write `eps` for the empty word"
        return Fault("syntax", message, before.start, before.end, (fix,))
    return None


def _misspelling(tokens: list[Token], index: int, acceptable: set[str]) -> Fault | None:
    """A keyword in the wrong case or with a slip, here or read as a name just before."""
    token = tokens[index]
    # Nearly any name is close to a keyword of two letters.
    words = {
        word
        for word in acceptable & (RESERVED | UNRESERVED | CONTEXTUAL)
        if len(token.text) <= len(word) + 1 or len(word) > 2
    }
    candidates = [(token, words - {"check"} if tokens[0].kind == "rule" else words)]
    if "name" in acceptable:
        candidates = []
    for earlier in reversed(tokens[max(2, index - 8) : index + 1]):
        # A mistyped keyword reads as a name, so the error shows only further on.
        if earlier.text.lower() in RESERVED and (earlier is not token or not candidates):
            candidates.append((earlier, {earlier.text.lower()}))
        elif len(earlier.text) > 3:
            candidates.append((earlier, acceptable & {"from", "expect", "within", "implies"}))
    if index >= 3 and tokens[index - 1].kind == "name" and "->*" in acceptable:
        candidates.append(
            (tokens[index - 1], {"forall", "exists", "reach", "possible", "worst", "deepest"})
        )
    for suspect, words in candidates:
        if suspect.kind == "name" and (word := nearest(suspect.text, words)):
            if word == suspect.text:
                continue
            fix = Fix(f"Change to `{word}`", suspect.start, suspect.end, word)
            message = f"`{suspect.text}` is no keyword; did you mean `{word}`?"
            return Fault("misspelt-keyword", message, suspect.start, suspect.end, (fix,))
    return None


def _in_words(acceptable: set[str]) -> str:
    kinds = set(acceptable)
    words = []
    if "forall" in kinds:
        return "a formula"
    if "local" in kinds:
        return "a statement or `}`"
    if "true" in kinds:
        return "an expression"
    if "%" in kinds:
        kinds -= {*_OPERATORS, "(", "and", "or"}
        words.append("an operator")
    kinds -= {"index", "()", *CLAUSES}
    if "name" in kinds:
        words.append("a set of words" if "~" in kinds else "a name")
        kinds -= {"name", "number", *UNRESERVED}
        if "~" in kinds:
            kinds -= {"~", "(", "any", "eps", "empty", "{"}
    if "*" in kinds:
        words = []
        kinds.discard("{")
    if kinds - _CONTINUATIONS:
        kinds -= _CONTINUATIONS
    plain = {
        "number": "a number",
        "string": "a path between quotes",
        "newline": "a new line",
        "end": "the end of the declaration",
    }
    words += [f"`{kind}`" for kind in sorted(kinds - plain.keys())]
    words += [phrase for kind, phrase in plain.items() if kind in kinds]
    return " or ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
