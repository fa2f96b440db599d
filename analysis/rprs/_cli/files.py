"""Finding and writing files, and `rprs fmt`."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence

from rprs._cli.terminal import complain, printable
from rprs._syntax.decoding import decode, detect_encoding, read_bytes
from rprs._syntax.document import Document
from rprs._syntax.faults import Fault, FaultError
from rprs._syntax.files import specs_in


def spec_paths(arguments: Sequence[str]) -> Iterator[tuple[str, Fault | None]]:
    """Each file once, with folders searched. A folder that gives nothing comes with a fault."""
    seen = set()
    for argument in arguments:
        for path, fault in _search(argument) if os.path.isdir(argument) else [(argument, None)]:
            if (real := os.path.realpath(path)) not in seen:
                seen.add(real)
                yield path, fault


def _search(root: str) -> list[tuple[str, Fault | None]]:
    found: list[tuple[str, Fault | None]] = []

    def unreadable(error: OSError) -> None:
        found.append(
            (error.filename, Fault("unreadable", f"cannot read the folder: {error.strerror}", 0, 0))
        )

    found += [(path, None) for path in specs_in(root, unreadable)]
    return found or [(root, Fault("no-files", "this folder has no `.rprs` file", 0, 0))]


def write_file(path: str | None, data: bytes) -> bool:
    """Write to standard output, or replace a file whole, so that a failure loses nothing."""
    if path is None or path == "-":
        sys.stdout.buffer.write(data)
        return True
    is_stream = os.path.abspath(path).startswith(("/dev/std", "/dev/fd/", "/proc/"))
    is_special = is_stream or (os.path.exists(path) and not os.path.isfile(path))
    target = os.path.realpath(path)
    scratch = path if is_special else f"{target}.{os.getpid()}.tmp"
    try:
        with open(scratch, "ab" if is_special else "wb") as file:
            file.write(data)
        if not is_special:
            if os.path.exists(target):
                open(target, "ab").close()  # A file that is read-only stays as it is.
                os.chmod(scratch, os.stat(target).st_mode)
            os.replace(scratch, target)
    except OSError as error:
        complain(path, f"cannot write the file: {(error.strerror or str(error)).lower()}")
        if not is_special and os.path.exists(scratch):
            os.remove(scratch)
        return False
    return True


def format_files(options: Namespace) -> int:
    return max(
        _format_file(path, fault, options.check) for path, fault in spec_paths(options.paths)
    )


def _format_file(path: str, fault: Fault | None, only_check: bool) -> int:
    from rprs._syntax.formatting import format_text

    try:
        if fault:
            raise FaultError(fault)
        data = read_bytes(path)
        document = Document(decode(data))
    except FaultError as error:
        complain(path, error.fault.message)
        return 2
    status = 0
    for declaration, offset in zip(document.declarations, document.offsets, strict=False):
        if declaration.fault:
            line, column = document.lines.locate(offset + declaration.fault.start)
            complain(f"{path}:{line + 1}:{column + 1}", declaration.fault.message)
            status = 2
    mark, codec = detect_encoding(data)
    formatted = data if status else mark + format_text(document).encode(codec)
    if only_check:
        if formatted != data:
            print(printable(f"{path} would be reformatted"))
        return status or int(formatted != data)
    if path == "-" or formatted != data:
        return status if write_file(path, formatted) else 2
    return status
