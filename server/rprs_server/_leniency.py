"""Leaves out what lsprotocol cannot read. LSP lets a client send values that are new to us."""

from collections.abc import Callable
from types import UnionType
from typing import Any, Union, get_args, get_origin

import attrs

_Structure = Callable[[Any, Any], Any]


def _camel_case(name: str) -> str:
    first, *rest = name.rstrip("_").split("_")
    return first + "".join(part.title() for part in rest)


def _fits(structure: _Structure, value: Any, kind: Any) -> bool:
    try:
        structure(value, kind)
    except Exception:
        return False
    return True


def readable(structure: _Structure, value: Any, kind: Any) -> Any:
    """JSON without the fields and items that do not fit its type; None if the rest does not."""
    if _fits(structure, value, kind):
        return value
    for option in get_args(kind) if get_origin(kind) in (Union, UnionType) else (kind,):
        kept: Any
        if isinstance(value, dict) and isinstance(option, type) and attrs.has(option):
            kinds = {_camel_case(field.name): field.type for field in attrs.fields(option)}
            parts = {k: readable(structure, value[k], kinds[k]) for k in value if k in kinds}
            kept = {key: part for key, part in parts.items() if part is not None}
        elif isinstance(value, list) and len(get_args(option)) == 1:
            items = (readable(structure, item, get_args(option)[0]) for item in value)
            kept = [item for item in items if item is not None]
        else:
            continue
        if _fits(structure, kept, kind):
            return kept
    return None
