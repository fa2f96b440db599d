"""Keeps a syntax error from hiding more than it must."""

from collections.abc import Iterator

from rprs._syntax import habits
from rprs._syntax.declarations import KEYWORDS, Declaration, parse_whole
from rprs._syntax.faults import Fault, Fix
from rprs._syntax.lines import Lines
from rprs._syntax.spelling import nearest
from rprs._syntax.tokens import SHAPED_DECLARATIONS, Token, scan, significant

_MOST_LINES_DROPPED = 4
_Slip = tuple[int, str, Fault | None]
"""Where a line starts, the keyword that it may stand for, and its fault unless parsing tells."""


def recover(whole: Declaration, fault: Fault) -> tuple[Declaration, ...]:
    declarations = _split_at_slips(whole, fault)
    for each in declarations:
        if each.keyword == "proc" and each.fault:
            _salvage(each)
    return declarations


def _slip(line: list[Token]) -> tuple[str, Fault] | None:
    """The declaration that a line was meant to start, if it looks like one."""
    first = line[0]
    is_named = len(line) > 1 and line[1].kind not in ("->", "->*", "=", "!=", "in", ":")
    if habit := habits.of_line(line):
        return habit
    if first.kind == "name" and is_named and (word := nearest(first.text, KEYWORDS)):
        message = f"`{first.text}` is no keyword; did you mean `{word}`?"
        if first.text.lower() == word:
            message = f"keywords are lower case: write `{word}`, not `{first.text}`"
        fix = Fix(f"Change to `{word}`", first.start, first.end, word)
        return word, Fault("misspelt-keyword", message, first.start, first.end, (fix,))
    kinds = [token.kind for token in line if not token.is_name]
    if first.is_name and (kinds[:1] == ["->"] or kinds[:2] == [":", "->"]):
        fix = Fix("Write `rule`", first.start, first.start, "rule ")
        message = "this looks like a rule, and a rule starts with the word `rule`"
        return "rule", Fault("syntax", message, first.start, first.end, (fix,))
    return None


def _slips(whole: Declaration) -> Iterator[_Slip]:
    """The lines outside all brackets that seem to start a declaration of their own."""
    lines: list[tuple[int, list[Token]]] = [(0, [])]
    for token in scan(whole.text):
        if token.kind == "newline":
            lines.append((token.end, []))
        elif token.kind != "comment":
            lines[-1][1].append(token)
    code = [(start, line) for start, line in lines if line]
    margin = code[0][1][0].start - code[0][0]
    depth = 0
    for start, line in code:
        first = line[0]
        is_flush = first.start - start <= margin and first.is_name
        if depth <= 0 and not (whole.keyword and start == code[0][0]):
            if first.text in SHAPED_DECLARATIONS and is_flush:
                yield start, first.text, None
            elif whole.keyword == "proc" and not is_flush:
                pass
            elif slip := _slip(line):
                yield start, *slip
            elif whole.keyword in SHAPED_DECLARATIONS and is_flush:
                yield start, "", None
        depth += sum((token.kind == "{") - (token.kind == "}") for token in line)


def _split_at_slips(whole: Declaration, fault: Fault) -> tuple[Declaration, ...]:
    """Give lines like `Rule a -> b` declarations of their own, and spare the one above them."""
    text, slips = whole.text, list(_slips(whole))
    if not slips:
        return (whole,)
    first, keyword, own = slips[0]
    head = parse_whole(text[:first])
    is_certain = own is not None and text[own.start : own.end].lower() == keyword
    is_certain |= head.fault is not None and text[head.fault.start : first].strip() == ";"
    # What follows a `}` too many is still the procedure's.
    kinds = [token.kind for token in significant(text)]
    is_closed_early = whole.keyword == "proc" and kinds.count("}") > kinds.count("{")
    if not is_certain and (head.fault or first > fault.start or is_closed_early):
        return (whole,)
    ends = [start for start, _, _ in slips[1:]] + [len(text)]
    return head, *(
        Declaration(text[start:end], keyword, None, own.moved(-start))
        if own
        else parse_whole(text[start:end])
        for (start, keyword, own), end in zip(slips, ends, strict=True)
    )


def _unclosed_bracket(text: str) -> int:
    """Where the first `(` or `[` that is never closed stands, or else the end of the text."""
    opened: list[int] = []
    for token in significant(text):
        if token.kind in ("(", "["):
            opened.append(token.start)
        elif token.kind in (")", "]") and opened:
            opened.pop()
    return min(opened, default=len(text))


def _salvage(procedure: Declaration) -> None:
    """Blank the lines with errors and close the open blocks. Every offset stays as it is."""
    text = procedure.text
    for _ in range(_MOST_LINES_DROPPED + 1):
        kinds = [token.kind for token in significant(text)]
        closing = (
            "\n"
            + "{" * ("{" not in kinds)
            + "}" * max(kinds.count("{") - kinds.count("}"), "{" not in kinds)
        )
        attempt = parse_whole(text + closing)
        if attempt.fault is None or min(attempt.fault.start, _unclosed_bracket(text)) >= len(text):
            procedure.salvaged = attempt.tree
            return
        lines = Lines(text)
        number = lines.locate(min(attempt.fault.start, _unclosed_bracket(text)))[0]
        start, line = lines.starts[number], lines.content(number)
        tokens = significant(line)
        opened = sum((token.kind == "{") - (token.kind == "}") for token in tokens)
        kept = "if*{" * opened + "}" * -opened
        if number == 0:
            kept = (
                line[: next((t.start for t in tokens if t.kind == "{"), 0)]
                + "{"
                + "}" * (opened < 1)
            )
        if len(kept) > len(line) or (number == 0 and "{" not in line):
            return
        text = text[:start] + kept.ljust(len(line)) + text[start + len(line) :]
