"""Feeds a declaration's tokens to lark, and lets the parser's state settle what each one is.

No word of programs, families or clauses is reserved, and `<a>=x` has no `>=`. So a word is a
keyword, and two signs are one, only where the grammar can take that.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from typing import Any
from zlib import crc32

import lark
from lark.parsers.lalr_analysis import Shift

import rprs_grammars
from rprs._syntax.builder import Builder
from rprs._syntax.tokens import CONTEXTUAL, STATEMENTS, UNRESERVED, Token, scan

_DECLARED = {
    "name": "NAME",
    "number": "NUMBER",
    "string": "STRING",
    "index": "INDEX",
    "newline": "LINE_END",
    "end": "$END",
}
_PAIRS = {">": ">=", "+": "+=", "-": "-=", "(": "()"}
_BEFORE_BRACKETS = ("if", "while", "return", "assume", "assert", "case")
_DOUBTFUL = frozenset({*CONTEXTUAL, *UNRESERVED, *_PAIRS, "["})


@cache
def _grammar() -> tuple[lark.Lark, dict[str, str]]:
    """The parser, and lark's terminal for each kind of token."""
    folder = os.path.dirname(rprs_grammars.__file__)
    with open(os.path.join(folder, "rprs.lark"), encoding="utf-8") as grammar:
        source = grammar.read()
    build = partial(
        lark.Lark, source, parser="lalr", lexer="basic", keep_all_tokens=True, transformer=Builder()
    )
    # Building the table takes longer than most checks, so it is kept where Python keeps bytecode.
    version = f"{sys.implementation.cache_tag}.{lark.__version__}.{crc32(source.encode()):x}"
    home = os.path.join(folder, "__pycache__")
    table = os.path.join(home, f"rprs.{version}.table")
    with suppress(OSError):
        os.mkdir(home)
    if os.access(table, os.R_OK):
        parser = build(cache=table)
    elif os.access(home, os.W_OK):
        scratch = f"{table}.{os.getpid()}"
        parser = build(cache=scratch)
        with suppress(OSError):
            os.replace(scratch, table)
    else:
        parser = build()
    literals = {terminal.pattern.value: terminal.name for terminal in parser.terminals}
    return parser, literals | _DECLARED


def grammar_tokens(text: str) -> list[Token]:
    """The tokens without comments. A line end counts only between entries or statements."""
    tokens: list[Token] = []
    brackets: list[str] = []
    scanned = [token for token in scan(text) if token.kind != "comment"]
    for index, token in enumerate(scanned):
        if token.kind in ("(", "[", "{"):
            brackets.append(token.kind)
        elif token.kind in (")", "]", "}") and brackets:
            brackets.pop()
        if token.kind != "newline":
            if token.kind == "{" or (token.text == "else" and _opens_branch(scanned, index + 1)):
                while tokens and tokens[-1].kind == "newline":
                    tokens.pop()
            tokens.append(token)
        elif brackets[-1:] == ["{"] and tokens[0].text in ("relation", "proc"):
            tokens += [token] * (tokens[-1].kind != ":")
    while tokens and tokens[-1].kind == "newline":
        tokens.pop()
    return tokens


def _opens_branch(tokens: list[Token], index: int) -> bool:
    return index < len(tokens) and (
        tokens[index].kind in ("{", "newline") or tokens[index].text == "if"
    )


class Reader:
    """Reads one declaration. `read` holds the tokens so far, with the kinds they were given."""

    def __init__(self, builds: bool) -> None:
        parser, self._terminals = _grammar()
        self._parser = parser.parse_interactive("")
        self.read: list[Token] = []
        self.result: Any = None
        if not builds:
            self._parser.parser_state.parse_conf.callbacks = {}

    def takes(self, kind: str) -> bool:
        """Whether a token of this kind may come next. The table alone allows too much."""
        state, terminal = self._parser.parser_state, self._terminals.get(kind, "INVALID")
        table, stack = state.parse_conf.states, list(state.state_stack)
        while entry := table[stack[-1]].get(terminal):
            action, rule = entry
            if action is Shift:
                return True
            del stack[len(stack) - len(rule.expansion) :]
            stack.append(table[stack[-1]][rule.origin.name][1])
            if stack[-1] == state.parse_conf.end_state:
                return kind == "end"
        return False

    def acceptable(self) -> set[str]:
        return set(filter(self.takes, self._terminals))

    def feed(self, token: Token) -> bool:
        """False if the token cannot stand here, which leaves the reader of no further use."""
        self.read.append(token)
        value = token.text if token.is_name or token.kind == "string" else token.kind
        terminal = self._terminals.get(token.kind, "INVALID")
        try:
            self.result = self._parser.feed_token(
                lark.Token(terminal, value, token.start, end_pos=token.end)
            )
        except lark.UnexpectedToken:
            return False
        return True

    def fitted(self, tokens: list[Token]) -> Iterator[Token]:
        """Each token as it is meant, given that those before it have been fed."""
        end = 0
        for index, token in enumerate(tokens):
            if token.start >= end or token.kind == "end":
                if token.text in _DOUBTFUL and token.end - token.start == len(token.text):
                    token = self._fit(token, tokens[index + 1 : index + 3])
                end = token.end
                yield token

    def _fit(self, token: Token, ahead: list[Token]) -> Token:
        following = ahead[0] if ahead else token
        if token.kind in _PAIRS:
            pair = _PAIRS[token.kind]
            is_pair = following.kind == pair[1] and (pair == "()" or following.start == token.end)
            joined = Token(pair, pair, token.start, following.end)
            return joined if is_pair and self.takes(pair) else token
        if token.kind == "[":
            is_index = self.takes("index") and not (self._is_ops(token, ahead) and self.takes("["))
            return token._replace(kind="index") if is_index else token
        if not self.takes(token.text):
            return token._replace(kind="name") if self.takes("name") else token
        is_name = self._is_used_as_name(token.text, ahead) and self.takes("name")
        return token._replace(kind="name" if is_name else token.text)

    def _is_ops(self, bracket: Token, ahead: list[Token]) -> bool:
        """After a rule's last symbol, an index touches it and does not begin with two words."""
        return self.read[-1].end < bracket.start or all([each.is_name for each in ahead])

    def _is_used_as_name(self, word: str, ahead: list[Token]) -> bool:
        kinds = [token.kind for token in ahead]
        if word == "at":
            return not (ahead and ahead[0].is_name)
        if word == "deepest":
            return kinds[:1] != ["from"]
        if word not in STATEMENTS or self.read[0].kind != "proc" or not self.takes("local"):
            return False
        is_call = kinds[:1] == ["("] and (word not in _BEFORE_BRACKETS or kinds[1:] == [")"])
        return is_call or kinds[:1] in (["="], [":"]) or kinds in (["+", "="], ["-", "="])


def read_as_far_as_possible(tokens: list[Token]) -> tuple[list[Token], set[str] | None]:
    """The tokens as they are meant, and the kinds that may follow them; None if one is wrong."""
    reader = Reader(builds=False)
    if all(map(reader.feed, reader.fitted(tokens))):
        return reader.read, reader.acceptable()
    return reader.read + [each for each in tokens if each.start >= reader.read[-1].end], None
