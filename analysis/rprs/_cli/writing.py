"""Writes a file so that a failure loses nothing, and so that it stays the same file otherwise."""

import os
import sys
from collections.abc import Iterable
from contextlib import suppress

from rprs._cli.terminal import complain


def deliver(text: str, output: str | None, inputs: Iterable[str]) -> int:
    """Write a command's result, and give its exit status."""
    files = [path for path in inputs if os.path.isfile(path)]
    if output and os.path.isfile(output) and any(os.path.samefile(f, output) for f in files):
        complain(output, "this is the input; choose another file for the output")
        return 2
    return 0 if write_file(output, text.encode()) else 2


def write_file(path: str | None, data: bytes) -> bool:
    """No path, or `-`, is standard output. A failure is reported here."""
    if path is None or path == "-":
        sys.stdout.buffer.write(data)
        return True
    is_stream = os.path.abspath(path).startswith(("/dev/std", "/dev/fd/", "/proc/"))
    try:
        if is_stream or (os.path.exists(path) and not os.path.isfile(path)):
            with open(path, "ab") as file:
                file.write(data)
        elif not _replace(target := os.path.realpath(path), data):
            _overwrite(target, data)
    except OSError as error:
        complain(path, f"cannot write the file: {(error.strerror or str(error)).lower()}")
        return False
    return True


def _attributes(path: str) -> dict[str, bytes]:
    """Access control lists are among them."""
    if sys.platform == "linux":
        with suppress(OSError):
            return {name: os.getxattr(path, name) for name in os.listxattr(path)}
    return {}


def _replace(target: str, data: bytes) -> bool:
    """In one step. False if a new file could not stand in for the old one in every way."""
    old = os.stat(target) if os.path.exists(target) else None
    if old:
        open(target, "ab").close()  # A file that is read-only stays as it is.
        if old.st_nlink > 1:
            return False
    scratch = os.path.join(os.path.dirname(target), f".rprs-{os.urandom(6).hex()}.tmp")
    mode = old.st_mode & 0o777 if old else 0o666
    try:
        with open(scratch, "xb", opener=lambda path, flags: os.open(path, flags, mode)) as file:
            file.write(data)
        if old:
            new = os.stat(scratch)
            if sys.platform != "win32" and (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
                os.chown(scratch, old.st_uid, old.st_gid)
            os.chmod(scratch, old.st_mode)
            if _attributes(scratch) != _attributes(target):
                return False
        os.replace(scratch, target)
    except PermissionError:
        if old is None:
            raise
        return False
    finally:
        with suppress(OSError):
            os.remove(scratch)
    return True


def _overwrite(target: str, data: bytes) -> None:
    """The part that needs new room goes first, so a full disk leaves the old content."""
    with open(target, "r+b", buffering=0) as file:
        size = file.seek(0, os.SEEK_END)
        try:
            while (at := file.tell()) < len(data):
                file.write(data[at:])
        except OSError:
            file.truncate(size)
            raise
        file.seek(0)
        while (at := file.tell()) < min(size, len(data)):
            file.write(data[at:size])
        file.truncate(len(data))
