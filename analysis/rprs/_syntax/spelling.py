"""Guesses at what a mistyped name was meant to be."""

from collections.abc import Collection

# difflib compares with every candidate, which is too slow for a keystroke in a large file.
_MANY = 300
_LONGEST_NAME = 100


def nearest(name: str, candidates: Collection[str]) -> str | None:
    for spelling in (name.lower(), name.capitalize(), name.upper()):
        if spelling in candidates:
            return spelling
    if len(name) > _LONGEST_NAME:
        return None
    if len(candidates) > _MANY:
        return min((edit for edit in _single_edits(name) if edit in candidates), default=None)
    # Only a text with an error gets here, so a check of a sound one need not wait for the import.
    from difflib import get_close_matches

    folded = {candidate.lower(): candidate for candidate in sorted(candidates)}
    matches = get_close_matches(name.lower(), folded, n=1, cutoff=0.65)
    return folded[matches[0]] if matches else None


def not_found(noun: str, name: str, known: list[str]) -> str:
    near = nearest(name, known)
    return f"there is no {noun} `{name}`" + (f"; did you mean `{near}`?" if near else "")


def _single_edits(name: str) -> set[str]:
    edits = set()
    for cut in range(len(name) + 1):
        head, tail = name[:cut], name[cut:]
        edits |= {head + tail[1:], head + tail[1:2] + tail[:1] + tail[2:]}
        for char in "abcdefghijklmnopqrstuvwxyz0123456789_":
            edits |= {head + char + tail, head + char + tail[1:]}
    return edits


def split_into(name: str, pieces: Collection[str]) -> list[str] | None:
    """The fewest known names that spell `name` when they are run together."""
    best: dict[int, list[str]] = {0: []}
    for end in range(1, min(len(name), _LONGEST_NAME) + 1):
        options = [[*best[cut], name[cut:end]] for cut in best if name[cut:end] in pieces]
        if options:
            best[end] = min(options, key=len)
    return best.get(len(name))
