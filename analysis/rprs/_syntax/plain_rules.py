"""Reads one-line ASCII rules and symbols without lark. Tests hold this equal to the grammar."""

import re
from functools import lru_cache
from sys import intern

from rprs._syntax.limits import DIGITS
from rprs._syntax.tokens import RESERVED
from rprs._syntax.tree import Name, NameList
from rprs._syntax.values import Op, Rule

_NAME = r"[A-Za-z0-9_][A-Za-z0-9_']*+"
_WORD = rf"((?:{_NAME}[ \t]*+)++)"
_REST = r"(?:[ \t\r\n]++|(?:#|//)[^\r\n]*+)*+"
_RULE = re.compile(
    rf"[ \t]*rule[ \t]++(?:({_NAME})[ \t]*:[ \t]*)?{_WORD}->[ \t]*+{_WORD}(?:\[([^\]\r\n]*)\])?"
    + _REST
)
_SYMBOLS = re.compile(rf"[ \t]*(symbols)[ \t]++{_WORD}{_REST}")
_NAMES = re.compile(_NAME)
_OP = re.compile(
    rf"[ \t]*(?:inc[ \t]+({_NAME})(?:[ \t]+([0-9]{{1,{DIGITS}}}))?|reset[ \t]+({_NAME}))[ \t]*"
)
_NO_NAMES = RESERVED | {"_"}


@lru_cache(maxsize=4096)
def _read_ops(text: str) -> tuple[Op, ...] | None:
    ops = []
    for part in text.split(","):
        found = _OP.fullmatch(part)
        if not found or (found[1] or found[3]) in _NO_NAMES:
            return None
        ops.append(Op("inc", found[1], int(found[2] or 1)) if found[1] else Op("reset", found[3]))
    return tuple(ops)


def read_plain_symbols(text: str) -> NameList | None:
    found = _SYMBOLS.fullmatch(text)
    if not found or not _NO_NAMES.isdisjoint(found[2].split()):
        return None
    names = [Name(*each.span(), each[0]) for each in _NAMES.finditer(text, *found.span(2))]
    return NameList(found.start(1), names[-1].end, tuple(names))


def read_plain_rule(text: str) -> Rule | None:
    """The rule, or None if the text is anything else and needs the grammar."""
    found = _RULE.fullmatch(text)
    if not found:
        return None
    label, left_text, right_text, ops_text = found.groups()
    # Interned names are stored, and sent to a worker, only once.
    left, right = tuple(map(intern, left_text.split())), tuple(map(intern, right_text.split()))
    if right == ("eps",):
        right = ()
    ops = () if ops_text is None else _read_ops(ops_text)
    if ops is None or label in _NO_NAMES or not _NO_NAMES.isdisjoint(left + right):
        return None
    return Rule(label and intern(label), left, right, ops)
