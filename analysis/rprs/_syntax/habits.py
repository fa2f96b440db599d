"""Habits from Python, C and Promela, recognised at a syntax error and answered in our spelling."""

from collections.abc import Iterator

from rprs._syntax.faults import Fault, Fix
from rprs._syntax.spelling import nearest
from rprs._syntax.tokens import FOREIGN_TYPES, SHAPED_DECLARATIONS, STATEMENTS, Token

_UNTYPED = ("var", "let", "const", "auto")
_DECLARING = FOREIGN_TYPES | {"bool", *_UNTYPED}
_PROCEDURE = "a procedure is written `proc f(n: 0..9) -> bool { … }`, or `proc f() { … }`"
_BRACES = "the body goes between `{` and `}`"
_RESPELT = {"&&": "and", "||": "or", "<>": "!=", ":=": "=", "=<": "<=", "=>": ">=", "===": "=="}
_SIGNS = {
    "**": "there is no power; multiply, or look the value up in a constant list",
    "/*": "a comment starts with `#` or `//`, and ends with its line",
    "::": "a choice is written `choose { case x > 0 { … } case { … } }`",
    "<<": "there are no shifts; multiply by a power of 2",
    ">>": "there are no shifts; divide by a power of 2",
    "^": "there is no `^`; use `!=` on truth values, and `*` on numbers",
    "?": "there is no `? :`; use an `if` with an `else`",
    ".": "there are no fields or fractions; a range is written `0..9`",
}
_WORDS = {
    **dict.fromkeys(
        ("do", "loop", "repeat"), "a loop is written `while test { … }`, or `while * { … }`"
    ),
    **dict.fromkeys(
        ("switch", "match", "either"), "write `choose { case x == 0 { … } case x > 0 { … } }`"
    ),
    **dict.fromkeys(("fi", "od", "end"), "a block ends with `}`"),
    "goto": "there is no `goto`; use `while`, `break`, `continue` or `return`",
    "dec": "a counter can only be raised with `inc` or `reset` to 0; a `var` can go down",
    "call": "a call is just the name with its arguments, as in `f()`",
    "global": "a procedure can assign any `var` without declaring it",
    "else": "`else` must follow the `}` of an `if`",
    "case": "`case` stands only directly inside `choose { … }`",
}

_Found = Iterator[Fault]


def is_code(tokens: list[Token], acceptable: set[str]) -> bool:
    """Whether the error lies in a program or an expression."""
    in_expression = "%" in acceptable or "-" in acceptable
    return tokens[0].kind in SHAPED_DECLARATIONS or in_expression


def recognise(text: str, tokens: list[Token], index: int, acceptable: set[str]) -> Fault | None:
    """The habit behind `tokens[index]`, where only the `acceptable` kinds can stand."""
    token = tokens[index]
    if (
        tokens[0].kind == "def"
        and token.kind in (":", "{", "->")
        and "=" not in _kinds(tokens[:index])
    ):
        return _fault(f"`def` names a formula; {_PROCEDURE}", tokens[0])
    if not is_code(tokens, acceptable):
        return None
    kinds = (_statement, _signs, _blocks) if tokens[0].kind == "proc" else (_signs,)
    for kind in (*kinds, _declaration):
        if fault := next(kind(text, tokens, index, acceptable), None):
            return fault
    return None


def of_line(line: list[Token]) -> tuple[str, Fault] | None:
    """The declaration that a line outside any other was meant to start, and what to write."""
    first, kinds = line[0], _kinds(line)
    if "".join(token.text for token in line[:2]) == "/*":
        return "", _fault(_SIGNS["/*"], first, line[1])
    if kinds[:2] == ["name", "name"] and "(" in kinds[2:4] and "{" in kinds:
        return "proc", _fault(_PROCEDURE, first)
    if first.text in _DECLARING and kinds[1:2] == ["name"] and kinds[2:3] in (["="], [";"], [":"]):
        return "var", _fault(f"a variable is declared as `var {line[1].text}: 0..9 = 0`", first)
    if first.text in ("enum", "mtype"):
        return "type", _fault("an enumeration is written `type Mode = idle | busy`", first)
    if kinds[:2] == ["name", "="]:
        fix = Fix("Write `const`", first.start, first.start, "const ")
        advice = f"write `const {first.text} = …`, or `var {first.text}: 0..9 = …` if it changes"
        return "const", Fault("syntax", advice, first.start, first.end, (fix,))
    return None


def _kinds(tokens: list[Token]) -> list[str]:
    return [token.kind for token in tokens]


def _fault(message: str, first: Token, last: Token | None = None, new: str | None = None) -> Fault:
    start, end = first.start, (last or first).end
    fixes = () if new is None else (Fix(f"Change to `{new.strip()}`", start, end, new),)
    return Fault("syntax", message, start, end, fixes)


def _signs(_: str, tokens: list[Token], index: int, acceptable: set[str]) -> _Found:
    token, before = tokens[index], tokens[index - 1]
    for place in (index - 1, index):
        first, second = tokens[place], tokens[min(place + 1, len(tokens) - 1)]
        sign = first.text + second.text if first.end == second.start and second.text else ""
        if sign in _RESPELT:
            new = _RESPELT[sign]
            yield _fault(f"write `{new}` in place of `{sign}`", first, second, new)
        elif sign in _SIGNS:
            yield _fault(_SIGNS[sign], first, second)
        elif sign in ("++", "--"):
            new = f" {sign[0]}= 1"
            advice = f"write `x{new}`, as a statement of its own" + "; for a counter, `inc c`" * (
                sign == "++"
            )
            yield _fault(
                f"there is no `{sign}`: {advice}",
                first,
                second,
                new if "+=" in acceptable else None,
            )
        elif sign in ("*=", "/=", "%="):
            yield _fault(f"there is no `{sign}`: write `x = x {sign[0]} …`", first, second)
    if token.text in _SIGNS and token.kind != "name":
        yield _fault(_SIGNS[token.text], token)
    if token.text in ("!", "~") and "not" in acceptable:
        yield _fault(f"write `not` in place of `{token.text}`", token, new="not ")
    if "%" in acceptable:
        if token.kind in ("&", "|") and tokens[0].kind != "type":
            new = "and" if token.kind == "&" else "or"
            yield _fault(f"write `{new}` in place of `{token.text}`", token, new=new)
        if (
            token.kind == "="
            and "==" in acceptable
            and "=" not in acceptable
            and tokens[0].kind != "rule"
        ):
            yield _fault("`=` assigns; to compare, write `==`", token, new="==")
        if token.kind in ("<", "<=", ">", "==", "!=") and token.kind not in acceptable:
            yield _fault("comparisons do not chain: write `a < b and b < c`", token)
    elif "true" in acceptable:
        if token.kind == "*" and before.kind == "=" and "any" in acceptable:
            yield _fault("for a free choice of a value, write `any`", token, new="any")
        if token.kind in ("<", "=") and before.kind == "..":
            yield _fault("a range includes both ends: write `0..N - 1` or `1..N`", before, token)
        if token.kind in ("any", "*"):
            advice = "`any` stands alone after `=`, and `*` alone after `if` or `while`"
            yield _fault(f"a free choice is no operand: {advice}", token)
        if token.kind == "newline":
            yield _fault("an expression continues on the next line only inside `( )`", before)


def _statement(_: str, tokens: list[Token], index: int, acceptable: set[str]) -> _Found:
    token = tokens[index]
    ends = ("newline", ";", "{", "}")
    begin = next((i + 1 for i in reversed(range(index)) if tokens[i].kind in ends), None)
    if begin is None:
        return
    begin += 2 * (
        begin + 2 <= index
        and tokens[begin].kind == "name"
        and tokens[begin + 1].kind == ":"
        and tokens[begin].text != "else"
    )
    first, second = tokens[begin], tokens[min(begin + 1, len(tokens) - 1)]
    if first.text in ("elif", "elsif", "elseif"):
        yield _fault(f"write `else if` in place of `{first.text}`", first, new="else if")
    if first.text == "pass":
        yield _fault("write `skip` in place of `pass`", first, new="skip")
    if first.text in _DECLARING and second.is_name:
        form = f"`local {second.text}: {'bool = false' if first.text == 'bool' else '0..9 = 0'}`"
        form += f" or `local {second.text}: bool = false`" * (first.text in _UNTYPED)
        new = "local" if first.text in ("var", "let") else None
        yield _fault(f"in a procedure, a variable is declared as {form}", first, new=new)
    if first.text == "for" and (second.kind == "(" or ".." in acceptable):
        yield _fault("write `for i in 1..N { … }`; both ends are included", first)
    if first.text in ("else", "default") and "case" in acceptable:
        advice = "give the last case the opposite condition; `case { … }` may always be taken"
        yield _fault(f"`choose` has no `{first.text}`: {advice}", first)
    is_headed = index <= begin + 1 or (second.kind == "(" and token.kind == "{")
    if first.text in _WORDS and first.kind == "name" and is_headed:
        is_else = first.text == "else" and tokens[begin - 1].kind == "}"
        yield _fault(_BRACES if is_else else _WORDS[first.text], first)
    if "case" in acceptable:
        yield _fault("`choose` holds only cases, such as `case x > 0 { … }`", token)
    if "+=" not in acceptable:
        return
    if token.kind == "==":
        yield _fault("`==` compares; to assign, write `=`", token, new="=")
    if token.kind == "[":
        advice = "a variable holds one number, truth value or member, and lists are constant"
        yield _fault(f"there are no arrays: {advice}", token)
    if (
        word := nearest(first.text, STATEMENTS)
        if token.is_name or token.kind in ("{", "*")
        else None
    ):
        fix = Fix(f"Change to `{word}`", first.start, first.end, word)
        message = f"`{first.text}` is no keyword; did you mean `{word}`?"
        yield Fault("misspelt-keyword", message, first.start, first.end, (fix,))
    if token.kind in ends:
        advice = f"call it with `{first.text}()`, or assign it with `{first.text} = …`"
        yield _fault(f"a name alone is no statement: {advice}", first)


def _blocks(text: str, tokens: list[Token], index: int, acceptable: set[str]) -> _Found:
    token, before = tokens[index], tokens[index - 1]
    if "{" in acceptable and token.kind not in (")", "]", ",", "invalid"):
        is_header = "{" not in _kinds(tokens[:index])
        if (
            is_header
            and token.kind == ":"
            and tokens[index + 1].is_name
            and "\n" not in text[token.end : tokens[index + 1].start]
        ):
            yield _fault("a result's type follows `->`", token, new=" ->")
        place = before if token.kind in ("end", "newline") else token
        yield _fault(_BRACES + ", with no `:`" * (token.kind == ":"), place)
    if token.kind == "end" and "}" in acceptable:
        yield _fault("this `{` is never closed; end its block with `}`", _unclosed(text, tokens))
    if "end" in acceptable:
        if _kinds(tokens).count("}") > _kinds(tokens).count("{"):
            yield _fault("this `}` already ends the procedure; there is one too many", before)
    elif "newline" in acceptable and (token.is_name or token.kind in STATEMENTS):
        yield _fault("statements are separated by a line end or `;`", token)


def _unclosed(text: str, tokens: list[Token]) -> Token:
    """The first `{` whose `}` is indented less than its own line, or else the last open one."""

    def indent(token: Token) -> int:
        line = text[max(text.rfind(end, 0, token.start) for end in "\r\n") + 1 : token.end]
        return len(line) - len(line.lstrip())

    opened: list[Token] = []
    for token in tokens:
        if token.kind == "{":
            opened.append(token)
        elif token.kind == "}" and indent(token) < indent(opener := opened.pop()):
            return opener
    return opened[-1]


def _declaration(_: str, tokens: list[Token], index: int, acceptable: set[str]) -> _Found:
    token, before, keyword = tokens[index], tokens[index - 1], tokens[0].kind
    if keyword == "import" and index == 1:
        yield _fault('the path goes between quotes, as in `import "file.rprs"`', before)
    if keyword in ("var", "proc") and acceptable == {":"}:
        name = token.text if before.text in _DECLARING and token.is_name else before.text
        yield _fault(
            f"`{name}` needs a type after it, as in `{name}: 0..9` or `{name}: bool`", before
        )
    if "=" in acceptable and "%" in acceptable and token.kind in ("end", "newline", ";", "}"):
        yield _fault("a variable needs a first value: write `= 0`, or `= any` for each", before)
    if keyword == "const" and index == 2 and (token.kind == ":" or token.is_name):
        yield _fault("a constant has no type: write `const N = 10`", token)
    if keyword == "type" and token.kind in ("{", ","):
        yield _fault("an enumeration is written `type Mode = idle | busy`", token)
    if token.kind == ";" and "end" in acceptable:
        fix = Fix("Remove `;`", token.start, token.end, "")
        yield Fault("syntax", "a declaration ends without `;`", token.start, token.end, (fix,))
