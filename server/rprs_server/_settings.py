"""The `rprs.*` settings."""

import math
from dataclasses import dataclass, replace
from typing import Any

from rprs._work.messages import Budget

_MODES = ("onChange", "onSave", "onRequest")
_WANTED = {
    "timeout": "a positive number of seconds",
    "memory": "a positive number of megabytes",
    "analyse": "`onChange`, `onSave` or `onRequest`",
}


@dataclass(frozen=True)
class Settings:
    timeout: float = Budget().seconds
    memory: float = Budget().megabytes
    analyse: str = "onChange"

    @property
    def budget(self) -> Budget:
        return Budget(self.timeout, math.ceil(self.memory))


def values_in(data: Any) -> dict[str, Any]:
    """Clients nest the section, prefix the keys with it, or leave it out."""
    if not isinstance(data, dict):
        return {}
    section = data["rprs"] if isinstance(data.get("rprs"), dict) else data
    found = {key: section.get(key, section.get(f"rprs.{key}")) for key in _WANTED}
    return {key: value for key, value in found.items() if value is not None}


def updated(settings: Settings, values: dict[str, Any]) -> tuple[Settings, list[str]]:
    """The new settings, and a complaint for each value that was left out."""
    complaints = []
    for key, value in values.items():
        is_positive = type(value) in (int, float) and 0 < value < 1e15
        if value in _MODES if key == "analyse" else is_positive:
            settings = replace(settings, **{key: value})
        else:
            kept = getattr(settings, key)
            complaints.append(
                f"`rprs.{key}` must be {_WANTED[key]}, not {value!r}; it stays {kept}"
            )
    return settings, complaints
