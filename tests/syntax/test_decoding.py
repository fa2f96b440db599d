import codecs
import unicodedata

import pytest

import rprs
from rprs._syntax import limits

CLEAN = "symbols café b\ncounters c\nrule café -> eps [inc c 2]\nquery déjà: <café café> ->* <>\n"
SAVED = {
    "mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16-be": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "tabs": CLEAN.replace(" ", "\t").replace("\n", "\n\t").encode(),
    "non-breaking spaces": CLEAN.replace(" ", "\xa0").encode(),
    "half decomposed": CLEAN.replace("café", unicodedata.normalize("NFD", "café"), 2).encode(),
    "decomposed": unicodedata.normalize("NFD", CLEAN).encode(),
    "no final newline": CLEAN.rstrip().encode(),
    "two files joined": codecs.BOM_UTF8 + CLEAN.replace("rule", "\ufeffrule").encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it(tmp_path, form):
    path = tmp_path / "spec.rprs"
    path.write_bytes(SAVED[form])
    spec = rprs.load(path)
    result = rprs.solve(spec, "déjà")
    assert (spec.diagnostics, result.value, result.line) == ([], 4, 4)
    assert result.witness.runs[0].steps[0].rule_line == 3


@pytest.mark.parametrize(
    ("content", "code", "cause"),
    [
        (None, "unreadable", "no such file"),
        (b"", "empty-file", "empty"),
        (codecs.BOM_UTF8 + b" \n", "empty-file", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary-file", "binary"),
        ("# é é\nsymbols ".encode() + b"\xe9", "encoding", "line 2"),
        (b"#" * 101, "limit", "64 MB"),
    ],
)
def test_a_file_that_is_no_spec_gets_one_diagnostic(tmp_path, monkeypatch, content, code, cause):
    monkeypatch.setattr(limits, "FILE_BYTES", 100)
    path = tmp_path / "spec.rprs"
    if content is not None:
        path.write_bytes(content)
    (diagnostic,) = rprs.load(path).diagnostics
    assert diagnostic.code == code
    assert cause in diagnostic.message
