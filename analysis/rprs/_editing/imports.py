"""The paths of imports: where they lead, and how they may go on."""

import os
import re
from collections.abc import Iterator

from rprs._editing.source import Place, Source
from rprs._syntax import tree

_OPEN_PATH = re.compile(r'[\s\ufeff]*import\s*"([^"]*/)?([^"/]*)')


def links(source: Source) -> Iterator[tuple[Place, Source]]:
    """Each path, between its quotes, with the file that it names if that could be read."""
    sources = source.checked.sources
    found = [source, *(source.imported(file.path) for file in sources.files[1:])]
    by_path = {os.path.realpath(each.path): each for each in found if each.path}
    for index in source.own("import"):
        node, base = source.declarations[index].tree, sources.offsets[index]
        path = sources.targets.get(index)
        target = by_path.get(os.path.realpath(path)) if path and "\0" not in path else None
        if isinstance(node, tree.Import) and target:
            yield source.place(base + node.path.start + 1, base + node.path.end - 1), target


def linked_at(source: Source, offset: int) -> Source | None:
    return next((to for at, to in links(source) if at.start - 1 <= offset <= at.end + 1), None)


def path_endings(source: Source, offset: int) -> tuple[Place, list[str]] | None:
    """Inside a path: its last part, and the specs and folders that may stand there."""
    typed = _OPEN_PATH.fullmatch(source.text, source.lines.starts[source.line_at(offset)], offset)
    if typed is None:
        return None
    names = []
    try:
        folder = os.path.join(os.path.dirname(source.path or ""), typed[1] or "")
        for name in sorted(os.listdir(folder)) if os.path.isabs(folder) else ():
            path = os.path.join(folder, name)
            if name[0] == "." or '"' in name or not name.isprintable():
                continue
            if os.path.isdir(path):
                names.append(f"{name}/")
            elif name.lower().endswith(".rprs") and os.path.realpath(path) != source.identity:
                names.append(name)
    except (OSError, ValueError):
        pass
    return source.place(typed.start(2), offset), names
