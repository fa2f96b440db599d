"""Finds the specs in a folder."""

import os
from collections.abc import Callable, Iterator


def specs_in(root: str, on_error: Callable[[OSError], None] | None = None) -> Iterator[str]:
    """In a stable order, without hidden files and folders."""
    for folder, subfolders, names in os.walk(root, onerror=on_error):
        subfolders[:] = sorted(
            each for each in subfolders if each[0] != "." and each != "node_modules"
        )
        for name in sorted(names):
            if name.lower().endswith(".rprs") and name[0] != ".":
                yield os.path.join(folder, name)
