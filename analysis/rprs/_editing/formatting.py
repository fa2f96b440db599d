"""Formats a source, with one edit from the first line that changes."""

from rprs._editing.source import Edit, Source
from rprs._syntax.formatting import format_text


def formatting_edit(source: Source) -> Edit | None:
    """None if nothing changes, or if the text is too large to parse."""
    old = source.text
    if source.parsed.text != old:
        return None
    new = "\ufeff" * old.startswith("\ufeff") + format_text(source.parsed)
    if new == old:
        return None
    same = next(
        (i for i, (a, b) in enumerate(zip(old, new, strict=False)) if a != b),
        min(len(old), len(new)),
    )
    start = source.lines.starts[source.line_at(max(same - 1, 0))]
    return Edit(source.place(start, len(old)), new[start:])
