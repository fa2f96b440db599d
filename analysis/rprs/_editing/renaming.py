"""Renames a name everywhere, or refuses where that could change the spec's meaning."""

from rprs._editing.kinds import LOCAL_SPACES
from rprs._editing.navigation import mentioning, uses_at, uses_named
from rprs._editing.source import Edit, Place, Source
from rprs._syntax.tokens import scan, significant, spell, word_end


class RenameError(Exception):
    """A rename that is refused. The message is for the user."""


def renamable_at(source: Source, offset: int) -> Place | None:
    here = source.use_at(offset)
    return here.place if here else None


def _new_name(written: str) -> str:
    """The name that the user means, with or without backticks."""
    written = written.strip()
    tokens = scan(written if written[:1] == "`" else f"`{written}`")
    if len(tokens) != 1 or tokens[0].kind != "name":
        raise RenameError("a name cannot be empty, or hold a backtick or a line end")
    return tokens[0].text


def _refuse_if_in_broken_text(source: Source, name: str) -> None:
    for index in mentioning(source, name):
        declaration = source.parsed.declarations[index]
        if declaration.fault and any(
            t.is_name and t.text == name for t in significant(declaration.text)
        ):
            line = source.line_at(source.parsed.offsets[index]) + 1
            raise RenameError(
                f"mend the declaration on line {line} first: it has `{name}` and a syntax error"
            )


def rename(source: Source, offset: int, written: str) -> list[Edit]:
    """No edits if there is no name at the offset."""
    uses = uses_at(source, offset)
    if not uses:
        return []
    old, new = uses[0].occurrence.name, _new_name(written)
    if new != old and uses_named(source, uses[0], new):
        raise RenameError(f"`{new}` is already in use, and renaming would merge the two")
    if uses[0].occurrence.space not in LOCAL_SPACES:
        _refuse_if_in_broken_text(source, old)
    ends = {use.place.end for use in uses}

    def spelt(place: Place) -> str:
        """A name between backticks may touch a word, and would merge with it without them."""
        text, start, end = place.source.text, place.start, place.end
        is_joined = start in ends or (start and word_end(text, start - 1) >= start)
        return " " * bool(is_joined) + spell(new) + " " * (word_end(text, end) > end)

    return [Edit(use.place, spelt(use.place)) for use in uses]
