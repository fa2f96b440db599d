"""Recognises foreign files by their content, and turns them into a spec."""

import re
from collections.abc import Sequence

from rprs._formats.foreign import FileRefusalError, ForeignFile, Imported, blaming
from rprs._model.tasks import RefusalError

_FIRST_SIGN = re.compile(r"\s*(graph\s*:|\S)")
_EXPRESSION = (
    "this is an expression of PDAAAL's; import the system's JSON, and give this file after"
    " `--initial` or `--final`"
)
_UNKNOWN = (
    "line 1: this is neither PDAAAL's JSON nor Stamina's or ACME's text, which starts with a"
    " number, nor a call graph of GCC's"
)


def _kind_of(text: str) -> str:
    found = _FIRST_SIGN.match(text)
    first = found[1] if found else " "
    if first in "%0123456789":
        return "matrices"
    if first in "{[":
        return "json"
    if first.startswith("graph"):
        return "gcc"
    raise RefusalError(_EXPRESSION if first == "<" else _UNKNOWN)


def import_files(
    files: Sequence[ForeignFile],
    format: str | None = None,
    initial: ForeignFile | None = None,
    final: ForeignFile | None = None,
    longest: bool = False,
) -> Imported:
    """Raises `FileRefusalError`. Each reader is imported only if it is needed."""
    with blaming(files[0]):
        text = files[0].text()
        kind = format or _kind_of(text)
        if len(files) > 1 and kind != "gcc":
            raise FileRefusalError(
                files[1].path,
                "only call graphs can be imported together; PDAAAL's automata go after"
                " `--initial` and `--final`",
            )
        if kind in ("json", "pdaaal"):
            from rprs._formats import json_reading, pdaaal

            root = json_reading.parse(text)
            if format or root.of(dict).get("format") != "rprs-transducer":
                return pdaaal.read(root, initial, final, longest)
        if initial or final or longest:
            raise RefusalError("`--initial`, `--final` and `--longest` are for PDAAAL's files")
        if kind == "json":
            from rprs._formats import foreign, spec_text, transducer_json

            return Imported(foreign.joined(spec_text.lines_of(transducer_json.read(root))), [])
        if kind == "gcc":
            from rprs._formats import gcc

            return gcc.read(files)
        from rprs._formats import cost_automata

        return cost_automata.read(text, format)
