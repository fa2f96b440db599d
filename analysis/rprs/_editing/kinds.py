"""The kinds of thing that a name can stand for, as a user calls them."""

from typing import Literal

Kind = Literal[
    "symbol",
    "counter",
    "rule",
    "set",
    "relation",
    "def",
    "query",
    "label",
    "variable",
    "state",
    "constant",
    "type",
    "member",
    "procedure",
    "function",
]
DECLARED_BY: dict[str, Kind] = {
    "symbols": "symbol",
    "counters": "counter",
    "rule": "rule",
    "set": "set",
    "relation": "relation",
    "def": "def",
    "query": "query",
    "const": "constant",
    "type": "type",
    "member": "member",
    "var": "variable",
    "proc": "procedure",
}
LOCAL_SPACES = ("variable", "state", "local")
"""The name spaces that end with their declaration."""
