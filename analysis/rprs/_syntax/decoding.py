"""Bytes, as people's editors save them, to text."""

import codecs
import re
import sys

from rprs._syntax import limits
from rprs._syntax.faults import Fault, FaultError

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")


def _refusal(code: str, message: str) -> FaultError:
    return FaultError(Fault(code, message, 0, 0))


def read_bytes(path: str) -> bytes:
    """The content of a file, or of standard input for `-`."""
    try:
        if path == "-":
            if sys.stdin is None:
                raise ValueError("standard input is closed")
            data = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise _refusal("unreadable", f"cannot read the file: {cause.lower()}") from None
    if len(data) > limits.FILE_BYTES:
        raise _refusal("limit", limits.FILE_TOO_LARGE)
    return data


def detect_encoding(data: bytes) -> tuple[bytes, str]:
    """The byte-order mark, which may be empty, and the codec for what follows it."""
    for mark, codec in _MARKS:
        if data.startswith(mark):
            return mark, codec
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4 and min(even, odd) <= len(head) // 32:
        return b"", "utf-16-be" if even > odd else "utf-16-le"
    if data.isascii():
        return b"", "utf-8"
    lenient = data.decode("utf-8", "surrogateescape")
    stray = len(data) - len(lenient.encode("utf-8", "ignore"))
    # A file that is mostly UTF-8 stays UTF-8, so that its one bad byte is reported.
    beyond_ascii = len(lenient) - len(lenient.encode("ascii", "ignore"))
    return b"", "cp1252" if 2 * stray > beyond_ascii else "utf-8"


def decode(data: bytes) -> str:
    mark, codec = detect_encoding(data)
    body = data[len(mark) :]
    readable = body.decode(codec, "replace")
    if control := _CONTROL.search(readable):
        line = readable.count("\n", 0, control.start()) + 1
        place = f"line {line} has the control character U+{ord(control[0]):04X}"
        raise _refusal("binary-file", f"this is a binary file, not text: {place}")
    if "\ufffd" not in readable:
        return readable
    try:
        return body.decode(codec)
    except UnicodeDecodeError as error:
        line = body[: error.start].decode(codec, "replace").count("\n") + 1
        message = f"line {line} has bytes that are not {codec} text; save the file as UTF-8"
        raise _refusal("encoding", message) from None
