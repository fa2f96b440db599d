"""What the grammar allows at the cursor, whatever is broken before the entry or statement there."""

from dataclasses import dataclass

from rprs._editing.scopes import open_brackets
from rprs._model.names import Names
from rprs._syntax.parser import acceptable_after
from rprs._syntax.tokens import Token, scan, significant


@dataclass(frozen=True)
class Cursor:
    keyword: str
    """Of the declaration."""
    before: str
    """The declaration's text up to the word that is being typed."""
    tokens: list[Token]
    """Of a shorter text that leaves the parser in the same state."""
    fits: set[str]
    """The kinds of token that may follow."""

    @property
    def brackets(self) -> list[str]:
        return [self.tokens[index].kind for index in open_brackets(self.tokens)]

    @property
    def starts_statement(self) -> bool:
        return "local" in self.fits

    @property
    def starts_operand(self) -> bool:
        return {"true", "-"} <= self.fits

    @property
    def starts_type(self) -> bool:
        last = self.tokens[-1].kind
        is_listed = self.keyword == "symbols" and last in ("[", ",")
        is_named = self.keyword == "type" and last == "="
        return self.starts_operand and (last in (":", "->") or is_listed or is_named)

    @property
    def is_in_condition(self) -> bool:
        return self.keyword in ("query", "set") and "{" in self.brackets


def _last_entry(before: str) -> str:
    tokens = scan(before)
    opening = next((token for token in tokens if token.kind == "{"), None)
    if opening is None or any(token.kind == "}" for token in tokens):
        return before
    last = max(token.end for token in tokens if token.kind in ("{", ";", "newline"))
    return before[: opening.end] + before[last:]


def _last_statement(before: str) -> str:
    tokens = [token for token in scan(before) if token.kind != "comment"]
    blocks = [index for index in open_brackets(tokens) if tokens[index].kind == "{"]
    if not blocks:
        return before
    first, depth = blocks[-1], 0
    for index, token in enumerate(tokens[blocks[-1] :], blocks[-1]):
        depth = max(0, depth + (token.kind in ("(", "[")) - (token.kind in (")", "]")))
        if token.kind in ("{", "}", ";") or (token.kind == "newline" and not depth):
            first, depth = index, 0
    opener = next((t.text for t in reversed(tokens[: blocks[-1]]) if t.kind != "newline"), "")
    head = "choose { " if opener == "choose" else "if * {} " * (tokens[first].kind == "}")
    rest = before[tokens[first].end :]
    # A bracket that an earlier line left open is more likely a slip than a long expression.
    line = rest.splitlines()[-1] if rest.strip() and rest[-1] not in "\r\n" else ""
    whole = f"proc p() {{ {head}{rest}"
    return f"proc p() {{ {head}{line}" if acceptable_after(whole) is None else whole


def cursor_after(names: Names, keyword: str, before: str) -> Cursor:
    shorten = {"relation": _last_entry, "proc": _last_statement}.get(keyword, str)
    text = shorten(before)
    tokens = significant(text)
    # With nothing after it, a `[` at the end of a rule would be read as the start of its ops.
    is_index = (
        len(tokens) > 2
        and tokens[-1].kind == "["
        and tokens[-2].text in names.families
        and tokens[-2].end == tokens[-1].start
    )
    fits = acceptable_after(text + "0, " * is_index) if tokens else None
    return Cursor(keyword, before, tokens, fits or set())
