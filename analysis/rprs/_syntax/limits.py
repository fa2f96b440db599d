"""The limits that the language states."""

import sys

FILE_BYTES = 64 * 1024 * 1024
TOKENS = 5_000_000
"""In one file. Of a plain rule, which is kept compactly, only the symbols count."""
NESTING = 200
REPETITION = 100_000
DIGITS = 30
FAMILY_MEMBERS = 5_000_000
LIST_ITEMS = 1_000_000

FILE_TOO_LARGE = "the file is larger than the limit of 64 MB"
TOO_MANY_TOKENS = (
    f"the file has more than the limit of {TOKENS:,} words and signs; write its rules as families"
)


def bad_repetition(counts: list[int]) -> tuple[str, str] | None:
    """The code and the message of what is wrong with the counts of a repetition."""
    if max(counts, default=0) > REPETITION:
        return "limit", f"a repetition may count to at most {REPETITION:,}"
    if min(counts, default=0) < 0:
        return "bad-repetition", f"a repetition cannot count to {min(counts)}"
    if counts != sorted(counts):
        return "bad-repetition", f"the smaller count comes first: write {{{counts[1]},{counts[0]}}}"
    return None


def allow_nesting() -> None:
    """Make room on Python's stack for a recursive walk over a tree at the nesting limit."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 50 * NESTING))
