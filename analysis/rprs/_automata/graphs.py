"""Searches in graphs on numbered vertices. None recurses, since chains can be long."""

from collections.abc import Iterable, Sequence


def reachable(successors: Sequence[Iterable[int]], sources: Iterable[int]) -> set[int]:
    seen = set(sources)
    pending = list(seen)
    while pending:
        for target in successors[pending.pop()]:
            if target not in seen:
                seen.add(target)
                pending.append(target)
    return seen


def reverse(successors: Sequence[Iterable[int]]) -> list[list[int]]:
    predecessors: list[list[int]] = [[] for _ in successors]
    for source, targets in enumerate(successors):
        for target in targets:
            predecessors[target].append(source)
    return predecessors


def _depth_first(successors: Sequence[Iterable[int]]) -> tuple[list[int], set[int]]:
    """The vertices in the order in which they finish, and the targets of back edges."""
    is_open: dict[int, bool] = {}
    order, looping = [], set()
    for root in range(len(successors)):
        if root in is_open:
            continue
        is_open[root] = True
        stack = [(root, iter(successors[root]))]
        while stack:
            for target in stack[-1][1]:
                if target not in is_open:
                    is_open[target] = True
                    stack.append((target, iter(successors[target])))
                    break
                if is_open[target]:
                    looping.add(target)
            else:
                vertex = stack.pop()[0]
                is_open[vertex] = False
                order.append(vertex)
    return order, looping


def feedback_vertices(successors: Sequence[Iterable[int]]) -> set[int]:
    """Vertices of which every cycle has one."""
    return _depth_first(successors)[1]


def components(successors: Sequence[Iterable[int]]) -> list[int]:
    """Each vertex's strongly connected component (Kosaraju). No edge leads to a lower number."""
    predecessors = reverse(successors)
    component = [-1] * len(successors)
    count = 0
    for root in reversed(_depth_first(successors)[0]):
        if component[root] < 0:
            component[root] = count
            pending = [root]
            while pending:
                for source in predecessors[pending.pop()]:
                    if component[source] < 0:
                        component[source] = count
                        pending.append(source)
            count += 1
    return component
