"""What is wrong with a text, and how to mend it. Places are offsets in code points."""

import re
from dataclasses import dataclass, replace
from typing import Literal

_LONGEST_NAME = 200
_QUOTED = re.compile(r"`([^`]*)`")


def shortened(message: str) -> str:
    """Cuts the middle out of each very long name that stands between backticks."""

    def cut(found: re.Match[str]) -> str:
        name = found[1]
        return found[0] if len(name) <= _LONGEST_NAME else f"`{name[:60]}…{name[-20:]}`"

    return _QUOTED.sub(cut, message) if len(message) > _LONGEST_NAME else message


@dataclass(frozen=True)
class Fix:
    """Replace a span of the text."""

    title: str
    start: int
    end: int
    text: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "title", shortened(self.title))


@dataclass(frozen=True)
class Fault:
    code: str
    message: str
    start: int
    end: int
    fixes: tuple[Fix, ...] = ()
    severity: Literal["error", "warning"] = "error"
    undeclared: tuple[str, str] | None = None
    """The keyword and the name of a declaration that would mend the fault."""
    related: tuple[tuple[int, int, str], ...] = ()
    """Spans elsewhere that cause it, each with a few words. `moved` leaves them where they are."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "message", shortened(self.message))

    def moved(self, by: int) -> "Fault":
        fixes = tuple(replace(fix, start=fix.start + by, end=fix.end + by) for fix in self.fixes)
        return replace(self, start=self.start + by, end=self.end + by, fixes=fixes)


class FaultError(Exception):
    """Ends the reading of one declaration or file."""

    def __init__(self, fault: Fault) -> None:
        super().__init__(fault.message)
        self.fault = fault
