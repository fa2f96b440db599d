"""The words of the language. Scanning never fails: what is no token has the kind `invalid`."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

DECLARATIONS = ("symbols", "counters", "rule", "set", "universe", "relation", "def", "query")
RESERVED = frozenset(
    {*DECLARATIONS, "eps", "empty", "any", "in", "via", "within", "possible", "not", "and", "or"}
    | {"implies", "forall", "exists", "true", "false", "reach", "from", "worst", "expect"}
)
UNRESERVED = frozenset(
    {"inc", "reset", "check", "on", "left", "checked", "dual", "initial", "final"}
    | {"bounded", "unbounded", "impossible"}
)
SHAPED_DECLARATIONS = ("import", "const", "size", "type", "var", "proc")
"""Their words are not reserved, so these declarations are told by their shape."""
STATEMENTS = frozenset(
    {"local", "return", "skip", "break", "continue", "assume", "assert", "inc", "reset"}
    | {"if", "else", "while", "for", "choose", "case"}
)
CLAUSES = ("measuring", "given", "trading", "against")
CONTEXTUAL = frozenset({*SHAPED_DECLARATIONS, *STATEMENTS, *CLAUSES, "deepest", "bounds", "at"})
"""Keywords only where the grammar wants them. The scanner reads all but the ops as names."""
FOREIGN_TYPES = frozenset(
    {"int", "uint", "unsigned", "byte", "bit", "short", "long", "char", "nat", "integer"}
    | {"float", "double", "boolean", "u8", "u16", "u32", "i32", "uint8_t", "uint32_t", "size_t"}
)
SPELLINGS = {
    "∀": "forall",
    "∃": "exists",
    "∧": "and",
    "∨": "or",
    "¬": "not",
    "⇒": "implies",
    "→": "->",
    "→*": "->*",
    "ε": "eps",
    "≠": "!=",
    "=\u0338": "!=",
    "∈": "in",
    "≤": "<=",
    "≥": ">=",
}
# Byte-order marks and zero-width spaces survive copying, and DOS ends a file with Ctrl-Z.
BLANK = r"(?:[^\S\r\n]|[\ufeff\u200b\u2060\x1a])"

_TOKEN = re.compile(
    rf"""(?P<blank>{BLANK}++)
    |(?P<newline>\r\n|\r|\n)
    |(?P<comment>(?:\#|//)[^\r\n]*)
    |(?P<word>\w[\w']*)
    |(?P<quoted>`[^`\r\n]+`)
    |(?P<string>"[^"\r\n]*")
    |(?P<sign>->\*|→\*|->|==|<=|!=|=\u0338|\.\.|[-/%∀∃∧∨¬⇒→≠∈≤≥:,;.=<>()\[\]{{}}|&~*+?])
    |(?P<invalid>``|`[^\r\n]*|.)""",
    re.VERBOSE,
)
_SPACE = re.compile(r"[\s\ufeff\u200b\u2060\x1a]*")
_MEMBER = re.compile(r"(.+)(\[-?\w+(?:,-?\w+)*\])")


class Token(NamedTuple):
    kind: str
    """`name`, `number`, `string`, `comment`, `newline`, `invalid`, or a keyword or ASCII sign."""
    text: str
    """For a name: in NFC, without its backticks."""
    start: int
    end: int

    @property
    def is_name(self) -> bool:
        return self.kind in ("name", "number") or self.kind in UNRESERVED


def word_end(text: str, end: int) -> int:
    """Extend a word over combining marks, which Python's `\\w` leaves out."""
    while end < len(text):
        char = text[end]
        if not (char.isalnum() or char in "_'" or unicodedata.category(char).startswith("M")):
            break
        end += 1
    return end


def _word_kind(word: str) -> str:
    if word in RESERVED or word in UNRESERVED or word == "_":
        return word
    if word.isascii() and word.isdigit():
        return "number"
    return SPELLINGS.get(word, "name")


def scan(text: str) -> list[Token]:
    """Every token, comments and line ends included. A row of blank lines is one line end."""
    return list(iterate(text))


def iterate(text: str) -> Iterator[Token]:
    position, line_start = 0, -1
    while found := _TOKEN.match(text, position):
        start, position = found.span()
        match found.lastgroup:
            case "blank":
                line_start = position if start == line_start else -1
            case "newline":
                if start == line_start and (space := _SPACE.match(text, start)):
                    position = 1 + max(text.rfind(end, start, space.end()) for end in "\r\n")
                line_start = position
                yield Token("newline", found[0], start, position)
            case "word":
                position = word_end(text, position)
                word = unicodedata.normalize("NFC", text[start:position])
                yield Token(_word_kind(word), word, start, position)
            case "quoted":
                name = unicodedata.normalize("NFC", found[0][1:-1])
                yield Token("name", name, start, position)
            case "sign":
                yield Token(SPELLINGS.get(found[0], found[0]), found[0], start, position)
            case kind:
                yield Token(str(kind), found[0], start, position)


def significant(text: str) -> list[Token]:
    """The tokens without comments and line ends."""
    return [token for token in iterate(text) if token.kind not in ("comment", "newline")]


def spell(name: str) -> str:
    """A name as it must be written in a spec."""
    if name.isascii() and name.isidentifier():
        return f"`{name}`" if name in RESERVED or name == "_" else name
    is_word = (name[:1].isalnum() or name[:1] == "_") and word_end(name, 0) == len(name)
    if is_word and name not in RESERVED and name not in ("_", "ε"):
        return name
    return f"`{name}`"


def spell_symbol(name: str) -> str:
    """Like `spell`, but a member of a family keeps its indices outside any backticks."""
    member = _MEMBER.fullmatch(name)
    return spell(member[1]) + member[2] if member else spell(name)
