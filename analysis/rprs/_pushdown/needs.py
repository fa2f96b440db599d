"""Antichains of *needs*: the profiles of runs that end in the goal.

Of such a profile only the peak matters, and what each counter gains before its first reset.
"""

from bisect import bisect_left, bisect_right
from operator import itemgetter

from rprs._automata.counters.limited import LimitedProfiles
from rprs._pushdown.cheapest import Way

_FEW = 12
_RANK = itemgetter(0, 1)


def minimal(ways: list[Way], weights: LimitedProfiles) -> list[Way]:
    """Cheapest first. Of equal needs, the shortest run stays."""
    if len(ways) < 2:
        return ways
    ways = sorted(ways, key=_RANK)
    if len(ways) > _FEW and weights.count <= 2:
        return _on_stairs(ways, weights)
    kept: list[Way] = []
    is_at_most = weights.is_at_most
    for way in ways:
        for old in kept:
            if is_at_most(old[0], way[0]):
                break
        else:
            kept.append(way)
    return kept


def _on_stairs(ways: list[Way], weights: LimitedProfiles) -> list[Way]:
    """In the order of the peaks, the minimal pairs of gains so far form a staircase."""
    width, mask, kept = weights.width, weights.vector_mask, []
    span, field = mask.bit_length(), weights.largest
    rising: list[int] = []
    falling: list[int] = []
    for way in ways:
        gains = way[0] >> span & mask
        x, y = gains >> width, gains & field
        end = bisect_right(rising, x)
        if end and falling[end - 1] <= y:
            continue
        while end < len(falling) and falling[end] >= y:
            end += 1
        start = bisect_left(rising, x)
        rising[start:end], falling[start:end] = [x], [y]
        kept.append(way)
    return kept


def covers(easier: list[Way], harder: list[Way], floor: int, weights: LimitedProfiles) -> bool:
    """Whether each harder need is at least an easier one, if no peak counts as below the floor."""
    raised = [weights.at_least(way[0], floor) for way in harder]
    if len(raised) > _FEW:
        own = {way[0] for way in easier}
        both = minimal([*easier, *[(need, 0, None) for need in raised]], weights)
        return all([way[0] in own for way in both])
    is_at_most = weights.is_at_most
    for need in raised:
        for other in easier:
            if is_at_most(other[0], need):
                break
        else:
            return False
    return True
