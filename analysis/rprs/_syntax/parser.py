"""One declaration through the lark grammar."""

import os
import sys
from contextlib import suppress
from functools import cache, partial
from zlib import crc32

import lark

import rprs_grammars
from rprs._syntax import limits, tree
from rprs._syntax.builder import Builder
from rprs._syntax.explanations import explain
from rprs._syntax.faults import Fault, FaultError
from rprs._syntax.tokens import Token, scan
from rprs._syntax.values import Rule

_DECLARED = {"name": "NAME", "number": "NUMBER", "newline": "LINE_END", "end": "$END"}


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


def _parser_tokens(text: str) -> list[Token]:
    """The tokens that the grammar reads. A line end counts only between a relation's entries."""
    tokens: list[Token] = []
    brackets: list[str] = []
    for token in scan(text):
        if token.kind in ("(", "[", "{"):
            brackets.append(token.kind)
        elif token.kind in (")", "]", "}") and brackets:
            brackets.pop()
        separates = brackets == ["{"] and tokens and tokens[0].kind == "relation"
        if token.kind != "comment" and (token.kind != "newline" or separates):
            tokens.append(token)
    while tokens and tokens[-1].kind == "newline":
        tokens.pop()
    return tokens


def _check_nesting(root: tree.Node) -> None:
    pending = [(root, 0)]
    while pending:
        node, depth = pending.pop()
        match node:
            case tree.Quantifier() | tree.Repeat(body=tree.Repeat()):
                depth += 1
            case tree.Connective(parts=(_,)) | tree.RegexOperation(parts=(_,)):
                depth += 1
        if depth > limits.NESTING:
            message = f"this is nested deeper than the limit of {limits.NESTING}"
            raise FaultError(Fault("limit", message, node.start, node.start + 1))
        pending.extend((child, depth) for child in node.children())


def parse_declaration(text: str) -> tree.Tree:
    """The tree of a declaration. Raises `FaultError` at its first fault."""
    parser, terminals = _grammar()
    state = parser.parse_interactive("")
    tokens = _parser_tokens(text)
    tokens.append(Token("end", "", tokens[-1].end, tokens[-1].end))
    for index, token in enumerate(tokens):
        value = token.text if token.is_name else token.kind
        terminal = terminals.get(token.kind, "INVALID")
        try:
            result: tree.Tree = state.feed_token(
                lark.Token(terminal, value, token.start, end_pos=token.end)
            )
        except lark.UnexpectedToken:
            raise FaultError(explain(tokens, index, _acceptable(tokens[:index]))) from None
    if not isinstance(result, Rule | tree.RelationDeclaration | tree.NameList):
        _check_nesting(result)
    return result


def acceptable_after(text: str) -> set[str] | None:
    """The kinds of token that may continue the start of a declaration; None if it is broken."""
    tokens = _parser_tokens(text + " _")[:-1]
    try:
        return _acceptable(tokens)
    except lark.UnexpectedToken:
        return None


def _acceptable(tokens: list[Token]) -> set[str]:
    """The kinds of token that may follow these."""
    parser, terminals = _grammar()
    state = parser.parse_interactive("")
    # Trees are of no use here, and lark would copy them for every token that it tries.
    configuration = state.parser_state.parse_conf
    configuration.callbacks = {}
    for token in tokens:
        state.feed_token(lark.Token(terminals.get(token.kind, "INVALID"), ""))
    state.parser_state.value_stack[:] = [None] * len(state.parser_state.value_stack)
    accepted = state.accepts()  # type: ignore[no-untyped-call]
    return {kind for kind, terminal in terminals.items() if terminal in accepted}
