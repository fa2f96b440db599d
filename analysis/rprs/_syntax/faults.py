"""What is wrong with a text, and how to mend it. Places are offsets in code points."""

from dataclasses import dataclass, replace
from typing import Literal


@dataclass(frozen=True)
class Fix:
    """Replace a span of the text."""

    title: str
    start: int
    end: int
    text: str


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

    def moved(self, by: int) -> "Fault":
        fixes = tuple(replace(fix, start=fix.start + by, end=fix.end + by) for fix in self.fixes)
        return replace(self, start=self.start + by, end=self.end + by, fixes=fixes)


class FaultError(Exception):
    """Ends the reading of one declaration or file."""

    def __init__(self, fault: Fault) -> None:
        super().__init__(fault.message)
        self.fault = fault
