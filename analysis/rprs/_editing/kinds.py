"""The kinds of thing that a name can stand for, as a user calls them."""

from typing import Literal

Kind = Literal[
    "symbol", "counter", "rule", "set", "relation", "def", "query", "label", "variable", "state"
]
DECLARED_BY: dict[str, Kind] = {
    "symbols": "symbol",
    "counters": "counter",
    "rule": "rule",
    "set": "set",
    "relation": "relation",
    "def": "def",
    "query": "query",
}
LOCAL_SPACES = ("variable", "state")
"""The name spaces that end with their declaration."""
