"""Folds the repeated stretches of a run, as in `idle × 1,200, work × 6`.

A part that the run shares is folded once, so the time goes with the recording and not the run.
"""

from collections.abc import Callable, Sequence
from typing import Any

from rprs._model.recording import HIDDEN, Move, Recording

_LONGEST_PERIOD = 12
_MOST_ITEMS = 64
_MOST_PARTS = 150_000
_MOST_PARTS_IN_A_HURRY = 300
_GAP = "…"
_Item = tuple[Any, int]
"""A name or a tuple of items, and how often it stands."""


def _add(items: list[_Item], item: _Item) -> None:
    items.append(item)
    while _fold_end(items):
        pass
    if len(items) > _MOST_ITEMS:
        items[_MOST_ITEMS // 4 : -_MOST_ITEMS // 2] = [(_GAP, 1)]


def _fold_end(items: list[_Item]) -> bool:
    body, times = items[-1]
    if len(items) > 1 and items[-2][0] == body != _GAP:
        items[-2:] = [(body, items[-2][1] + times)]
        return True
    if isinstance(body, tuple) and tuple(items[-1 - len(body) : -1]) == body:
        items[-1 - len(body) :] = [(body, times + 1)]
        return True
    for period in range(2, min(len(items), _LONGEST_PERIOD + 1)):
        before, count = items[-1 - period]
        is_again = isinstance(before, tuple) and len(before) == period
        if is_again or (before == body and 2 * period <= len(items)):
            end = tuple(items[-period:])
            if before == end:
                items[-1 - period :] = [(end, count + 1)]
                return True
            if tuple(items[-2 * period : -period]) == end and (_GAP, 1) not in end:
                items[-2 * period :] = [(end, 2)]
                return True
    return False


def _text(items: Sequence[_Item], room: list[int]) -> str:
    pieces = []
    for body, times in items:
        if room[0] <= 0:
            pieces.append(_GAP)
            break
        room[0] -= 1
        own = f"({_text(body, room)})" if isinstance(body, tuple) else body
        pieces.append(own + f" × {times:,}" * (times > 1))
    return ", ".join(pieces)


def outline(
    recording: Recording,
    first: int,
    last: int,
    name: Callable[[Move], str | None],
    most: int,
    is_hurried: bool = False,
) -> str | None:
    """The steps after the `first` up to the `last`, in at most `most` names. None if that is
    slow.
    """
    if len(recording.halves) > (_MOST_PARTS_IN_A_HURRY if is_hurried else _MOST_PARTS):
        return None
    known: dict[int, list[_Item]] = {}
    kinds = {(move.site, move.counts): move for move in recording.moves if move.site != HIDDEN}
    by_kind = {kind: name(move) for kind, move in kinds.items()}
    names = [by_kind.get((move.site, move.counts)) for move in recording.moves]

    def folded(parts: Sequence[int]) -> list[_Item]:
        items: list[_Item] = []
        for part in recording.walk(parts, known):
            own = names[-1 - part] if part < 0 else None
            for item in [(own, 1)] if own else known.get(part, ()):
                _add(items, item)
        return items

    for part in recording.shared:
        known[part] = folded([part])
    return _text(folded(recording.parts(first, last)), [most])
