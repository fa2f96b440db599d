"""The files that a command's arguments name."""

import os
import sys
from collections.abc import Iterator, Sequence

from rprs._syntax.faults import Fault
from rprs._syntax.files import specs_in


def expanded(argument: str, is_windows: bool = sys.platform == "win32") -> list[str]:
    """Windows' shells leave `*` and `?` to the program. A pattern that matches nothing stays."""
    if not (is_windows and ("*" in argument or "?" in argument)) or os.path.exists(argument):
        return [argument]
    from glob import glob

    return sorted(glob(argument.replace("[", "[[]"), recursive=True)) or [argument]


def spec_paths(
    arguments: Sequence[str], ending: str = ".rprs"
) -> Iterator[tuple[str, Fault | None]]:
    """Each file once, with folders searched. A folder that gives nothing comes with a fault."""
    seen = set()
    for each in [path for argument in arguments for path in expanded(argument)]:
        for path, fault in _search(each, ending) if os.path.isdir(each) else [(each, None)]:
            if (real := os.path.realpath(path)) not in seen:
                seen.add(real)
                yield path, fault


def _search(root: str, ending: str) -> list[tuple[str, Fault | None]]:
    found: list[tuple[str, Fault | None]] = []

    def unreadable(error: OSError) -> None:
        found.append(
            (error.filename, Fault("unreadable", f"cannot read the folder: {error.strerror}", 0, 0))
        )

    found += [(path, None) for path in specs_in(root, unreadable, ending)]
    return found or [(root, Fault("no-files", f"this folder has no `{ending}` file", 0, 0))]
