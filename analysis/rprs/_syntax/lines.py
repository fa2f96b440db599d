"""Offsets to lines and columns. Only LF, CRLF and CR end a line."""

import re
from array import array
from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from itertools import chain

LINE_END = re.compile(r"\r\n|\r|\n")


class Lines:
    """A line index. Lines and columns count from 0, columns in code points."""

    def __init__(self, text: str) -> None:
        self.text = text

    @cached_property
    def starts(self) -> Sequence[int]:
        return array("I", chain([0], map(re.Match.end, LINE_END.finditer(self.text))))

    @cached_property
    def line_end(self) -> str:
        """The line end that the text uses."""
        found = LINE_END.search(self.text)
        return found[0] if found else "\n"

    def locate(self, offset: int) -> tuple[int, int]:
        line = bisect_right(self.starts, offset) - 1
        return line, offset - self.starts[line]

    def content(self, line: int) -> str:
        end = self.starts[line + 1] if line + 1 < len(self.starts) else len(self.text)
        return self.text[self.starts[line] : end].rstrip("\r\n")
