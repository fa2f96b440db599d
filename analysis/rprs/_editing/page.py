"""Builds a hover in Markdown or in plain text. Users' text gets in only through `quote`."""

import re
from collections.abc import Sequence
from urllib.parse import quote as percent_encoded

_SAFE_IN_CODE = re.compile(r"(?:[\w'=,.:;*+?{}~&…→%/\[\]\-]|[ ()](?<![$\]]\()|(?<= )[<>!](?==? ))+")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")


def visible(text: str) -> str:
    """Spells out the control characters, which a terminal would obey."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


class Page:
    def __init__(self, markdown: bool) -> None:
        self.markdown = markdown
        self._blocks: list[str] = []

    def __bool__(self) -> bool:
        return bool(self._blocks)

    def plain(self, text: str) -> str:
        text = visible(text)
        return _PUNCTUATION.sub(r"\\\g<0>", text) if self.markdown else text

    def quote(self, text: str) -> str:
        """Code style where that is safe, even in a table; otherwise every sign is escaped."""
        if self.markdown and _SAFE_IN_CODE.fullmatch(text):
            return f"`{text}`"
        return self.plain(text)

    def sentence(self, message: str) -> str:
        """A message in which users' text stands between backticks."""
        if not self.markdown or message.count("`") % 2:
            return self.plain(message)
        parts = message.split("`")
        return "".join((self.quote if i % 2 else self.plain)(part) for i, part in enumerate(parts))

    def bold(self, marked: str) -> str:
        return f"**{marked}**" if self.markdown else marked

    def link(self, marked: str, target: str) -> str:
        return (
            f"[{marked}]({percent_encoded(target, safe='%/:#?=@+,')})" if self.markdown else marked
        )

    def add(self, marked: str) -> None:
        self._blocks.append(marked)

    def add_list(self, items: Sequence[str]) -> None:
        if items:
            self.add("\n".join(f"- {item}" for item in items))

    def add_table(self, rows: Sequence[Sequence[str]], left: Sequence[int]) -> None:
        """The first row is the head. The columns in `left` are text, and the others numbers."""
        columns = range(len(rows[0]))
        if self.markdown:
            rule = [":--" if column in left else "--:" for column in columns]
            self.add("\n".join(f"| {' | '.join(row)} |" for row in (rows[0], rule, *rows[1:])))
            return
        # A row that marks a gap may run past its column.
        whole = [row for row in rows if row[0] != "…"]
        widths = [max(len(row[column]) for row in whole) for column in columns]
        forms = [f"{'<' if column in left else '>'}{widths[column]}" for column in columns]
        self.add("\n".join("  ".join(map(format, row, forms)).rstrip() for row in rows))

    @property
    def text(self) -> str:
        return "\n\n".join(self._blocks)
