"""What a text costs to read is in proportion to it, and has a limit."""

import tracemalloc

import pytest

import rprs
from rprs._syntax import limits
from rprs._syntax.document import Document
from rprs._syntax.formatting import format_text
from rprs._syntax.tokens import scan

MANY = 100_000


@pytest.mark.parametrize(
    ("text", "formatted"),
    [
        ("symbols a" + "\n" * MANY + "set S=a", "symbols a\n\nset S = a\n"),
        ("symbols a" + " \r\n" * MANY + "  b", "symbols a\r\n\r\n  b\r\n"),
        ("symbols a" + " " * MANY + "b", "symbols a b\n"),
        ("set S = (" + "\n" * MANY + "set T=a", "set S = (" + "\n" * MANY + "set T = a\n"),
    ],
    ids=["lines", "crlf", "spaces", "broken"],
)
def test_blank_space_takes_no_more_than_a_few_copies(text, formatted):
    format_text(Document("set S = (\nsymbols a"))
    tracemalloc.start()
    try:
        assert format_text(Document(text)) == formatted
        assert tracemalloc.get_traced_memory()[1] < 12 * len(text)
    finally:
        tracemalloc.stop()


def test_a_row_of_blank_lines_is_one_token():
    spans = [token[2:] for token in scan("a\n \n\t\r\n\n  b")]
    assert spans == [(0, 1), (1, 2), (3, 8), (10, 11)]


@pytest.mark.parametrize(
    ("text", "is_refused"),
    [
        ("symbols" + " a" * 99, False),
        ("symbols" + " a" * 100, True),
        ("symbols a\n" + "rule a -> a a\n" * 32, False),
        ("symbols a\n" + "rule a -> a a\n" * 33, True),
        ("symbols a\nrule a ->" + " a" * 1000, True),
    ],
)
def test_the_limit_on_tokens(monkeypatch, text, is_refused):
    monkeypatch.setattr(limits, "TOKENS", 100)
    codes = {each.code for each in rprs.parse(text).diagnostics}
    assert ("limit" in codes) == is_refused


def test_open_brackets_do_not_indent_without_end():
    text = "const N = " + "(\n" * 100 + "1" + ")" * 100
    assert max(map(len, format_text(Document(text)).splitlines())) == 80 + 101


def test_a_very_long_name_is_shortened_in_a_message():
    (fault,) = rprs.parse("symbols a\nrule " + "x" * MANY + " -> a").diagnostics
    name = "x" * 60 + "…" + "x" * 20
    assert fault.message == f"unknown symbol `{name}`; declare it with `symbols {name[8:]}`"
