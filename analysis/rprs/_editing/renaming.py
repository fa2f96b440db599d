"""Renames a name everywhere, or refuses where that could change the meaning of a spec."""

import os
from collections.abc import Iterable

from rprs._editing.kinds import LOCAL_SPACES
from rprs._editing.navigation import distinct, mentioning, uses_by_root, uses_named
from rprs._editing.scopes import locals_after
from rprs._editing.source import Edit, Place, Source, Use
from rprs._model.typer import BUILT_INS
from rprs._syntax.tokens import STATEMENTS, scan, significant, spell, word_end

_BUILT_IN = (*BUILT_INS, "bool", "done")


class RenameError(Exception):
    """A rename that is refused. The message is for the user."""


def _is_built_in(source: Source, use: Use) -> bool:
    is_declared = use.name in source.checked.names.spaces["value"]
    return use.space == "value" and use.name in _BUILT_IN and not is_declared


def renamable_at(source: Source, offset: int) -> Place | None:
    here = source.use_at(offset)
    return here.place if here and not _is_built_in(source, here) else None


def _new_name(written: str) -> str:
    """The name that the user means, with or without backticks."""
    written = written.strip()
    tokens = scan(written if written[:1] == "`" else f"`{written}`")
    if len(tokens) != 1 or tokens[0].kind != "name":
        raise RenameError("a name cannot be empty, or hold a backtick or a line end")
    return tokens[0].text


def _where(asked: Source, place: Place) -> str:
    line = f"line {place.source.line_at(place.start) + 1}"
    if place.source.identity == asked.identity:
        return line
    return f"{line} of {os.path.basename(place.source.path or place.source.uri)}"


def _refuse_if_in_broken_text(asked: Source, root: Source, use: Use) -> None:
    """Only names in a declaration that parses are all known."""
    scope = {"local": [use.declaration], "variable": [], "state": []}
    for index in scope[use.space] if use.space in scope else mentioning(root, use.name):
        declaration = root.declarations[index]
        if declaration.fault and any(
            t.is_name and t.text == use.name for t in significant(declaration.text)
        ):
            raise RenameError(
                f"mend the declaration on {_where(asked, root.extent(index))} first:"
                f" it has `{use.name}` and a syntax error"
            )


def _overlap(root: Source, one: Use, other: Use) -> bool:
    """Whether one of two locals of a declaration is bound while the other is in scope."""
    first, second = sorted(use.occurrence.binder or 0 for use in (one, other))
    text = root.declarations[one.declaration].text
    return any(binder.start == first for binder in locals_after(text[:second]))


def _refuse_clashes(asked: Source, root: Source, uses: list[Use], new: str) -> None:
    own, written_as = uses[0], {use.occurrence.space for use in uses}
    for other in uses_named(root, new):
        is_beside = other.declaration == own.declaration
        if own.space == other.space == "local":
            hides = is_beside and _overlap(root, own, other)
        else:
            hides = {own.space, other.space} == {"local", "value"}
        if own.space in LOCAL_SPACES:
            merges = is_beside and own.space == other.space != "local"
        elif own.space == "query":
            merges = other.space == "query" and other.place.source is root
        else:
            merges = other.space == own.space or other.occurrence.space in written_as
        if hides or merges:
            harm = "no name may hide another" if hides else "renaming would merge the two"
            where = _where(asked, other.place)
            raise RenameError(f"`{new}` is already in use on {where}, and {harm}")


def rename(source: Source, offset: int, written: str, others: Iterable[Source] = ()) -> list[Edit]:
    """No edits if there is no name at the offset. `others` are specs that may share its files."""
    by_root = uses_by_root(source, offset, others)
    if not by_root:
        return []
    own, new = by_root[source][0], _new_name(written)
    if _is_built_in(source, own):
        raise RenameError(f"`{own.name}` is built in, and cannot be renamed")
    if own.space in ("value", "local") and new in _BUILT_IN and new != own.name:
        raise RenameError(f"`{new}` is built in; choose another name")
    for root, uses in by_root.items():
        if new != own.name:
            _refuse_clashes(source, root, uses, new)
        _refuse_if_in_broken_text(source, root, uses[0])
    places = [use.place for _, use in distinct(by_root)]
    ends = {(place.source.identity, place.end) for place in places}
    is_in_code = own.space in ("value", "local") or (
        own.space == "label" and any(root.checked.names.is_program for root in by_root)
    )
    name = (
        f"`{new}`" if is_in_code and (new in (*STATEMENTS, "at") or new.isdigit()) else spell(new)
    )

    def spelt(place: Place) -> str:
        """A name between backticks may touch a word, and would merge with it without them."""
        text, start, end = place.source.text, place.start, place.end
        is_joined = (place.source.identity, start) in ends or (
            start and word_end(text, start - 1) >= start
        )
        return " " * bool(is_joined) + name + " " * (word_end(text, end) > end)

    return [Edit(place, spelt(place)) for place in places]
