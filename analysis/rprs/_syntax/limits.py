"""The limits that the language states."""

import sys

FILE_BYTES = 64 * 1024 * 1024
NESTING = 200
REPETITION = 100_000
DIGITS = 30

FILE_TOO_LARGE = "the file is larger than the limit of 64 MB"


def allow_nesting() -> None:
    """Make room on Python's stack for a recursive walk over a tree at the nesting limit."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 50 * NESTING))
