"""Recognises a foreign file by its content, and turns it into a spec."""

import gzip
import io
import zlib

from rprs._formats import json_reading, pdaaal, spec_text, stamina, transducer_json
from rprs._model.tasks import RefusalError
from rprs._syntax import limits
from rprs._syntax.decoding import decode

_GZIP = b"\x1f\x8b"


def _unpacked(data: bytes) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            data = file.read(limits.FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise RefusalError(f"the gzip data is damaged: {error}") from None
    if len(data) > limits.FILE_BYTES:
        raise RefusalError(f"unpacked, {limits.FILE_TOO_LARGE}")
    return data


def import_spec(data: bytes, format: str | None) -> str:
    """Raises `RefusalError`, or `FaultError` for bytes that are no text."""
    text = decode(_unpacked(data) if data.startswith(_GZIP) else data)
    first = text.lstrip()[:1]
    if not first:
        raise RefusalError("the file is empty")
    if format == "stamina" or (format is None and first in "%0123456789"):
        return stamina.read(text)
    if format is None and first not in "{[":
        raise RefusalError(
            "line 1: this is neither PDAAAL's JSON nor Stamina's text, which starts with a number"
        )
    root = json_reading.parse(text)
    if format is None and root.of(dict).get("format") == transducer_json.FORMAT:
        return spec_text.write(transducer_json.read(root))
    return pdaaal.read(root)
