"""Finds the specs in a folder."""

import os
from collections.abc import Callable, Iterator


def specs_in(
    root: str, on_error: Callable[[OSError], None] | None = None, ending: str = ".rprs"
) -> Iterator[str]:
    """In a stable order, without hidden files and folders, and without pipes and devices."""
    for folder, subfolders, names in os.walk(root, onerror=on_error):
        subfolders[:] = sorted(
            each for each in subfolders if each[0] != "." and each != "node_modules"
        )
        for name in sorted(names):
            if name.lower().endswith(ending) and name[0] != ".":
                path = os.path.join(folder, name)
                # A link that leads nowhere is kept, so that reading it reports the fault.
                if os.path.isfile(path) or not os.path.exists(path):
                    yield path
