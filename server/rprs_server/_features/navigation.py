"""Definition, references, highlights and rename, for every kind of name."""

from collections.abc import Callable, Iterator
from typing import Any

from lsprotocol import types

from rprs._syntax.tokens import scan, significant, spell, word_end
from rprs_server._documents import OpenDocument, Use
from rprs_server._protocol import RefusedError
from rprs_server._server import Server

_LOCAL = ("variable", "state")


def _mentioning(document: OpenDocument, name: str) -> Iterator[int]:
    """The declarations that may hold a name. Beyond ASCII, it may stand in another normal form."""
    for index, declaration in enumerate(document.parsed.declarations):
        if name in declaration.text or not declaration.text.isascii():
            yield index


def _named(document: OpenDocument, like: Use, name: str) -> list[Use]:
    space = like.occurrence.space
    indices = [like.declaration] if space in _LOCAL else _mentioning(document, name)
    return [
        use
        for index in indices
        for use in document.uses_in(index)
        if use.occurrence[:2] == (space, name)
    ]


def _same(server: Server, params: Any) -> tuple[OpenDocument, list[Use]]:
    """All places of the name under the cursor."""
    document = server.document(params)
    here = document.use_at(document.offset(params.position))
    if here is None:
        return document, []
    uses = _named(document, here, here.occurrence.name)
    return document, [use for use in uses if use.occurrence.binder == here.occurrence.binder]


def definition(ls: Server, params: types.DefinitionParams) -> list[types.Location]:
    document, uses = _same(ls, params)
    return [document.location(use.start, use.end) for use in uses if use.occurrence.declares]


def references(ls: Server, params: types.ReferenceParams) -> list[types.Location]:
    document, uses = _same(ls, params)
    wanted = [
        use for use in uses if params.context.include_declaration or not use.occurrence.declares
    ]
    return [document.location(use.start, use.end) for use in wanted]


def highlights(ls: Server, params: types.DocumentHighlightParams) -> list[types.DocumentHighlight]:
    document, uses = _same(ls, params)
    kinds = {True: types.DocumentHighlightKind.Write, False: types.DocumentHighlightKind.Read}
    nearest = sorted(uses, key=lambda use: abs(use.start - document.offset(params.position)))[:500]
    return [
        types.DocumentHighlight(document.range(use.start, use.end), kinds[use.occurrence.declares])
        for use in sorted(nearest, key=lambda use: use.start)
    ]


def prepare_rename(ls: Server, params: types.PrepareRenameParams) -> types.Range | None:
    document = ls.document(params)
    here = document.use_at(document.offset(params.position))
    return document.range(here.start, here.end) if here else None


def _new_name(written: str) -> str:
    """The name that the user means, with or without backticks."""
    written = written.strip()
    tokens = scan(written if written[:1] == "`" else f"`{written}`")
    if len(tokens) != 1 or tokens[0].kind != "name":
        raise RefusedError("a name cannot be empty, or hold a backtick or a line end")
    return tokens[0].text


def rename(ls: Server, params: types.RenameParams) -> types.WorkspaceEdit | None:
    document, uses = _same(ls, params)
    if not uses:
        return None
    old, new = uses[0].occurrence.name, _new_name(params.new_name)
    if new != old and _named(document, uses[0], new):
        raise RefusedError(f"`{new}` is already in use, and renaming would merge the two")
    for index in () if uses[0].occurrence.space in _LOCAL else _mentioning(document, old):
        declaration = document.parsed.declarations[index]
        if declaration.fault and any(
            t.is_name and t.text == old for t in significant(declaration.text)
        ):
            line = document.position(document.parsed.offsets[index]).line + 1
            raise RefusedError(
                f"mend the declaration on line {line} first: it has `{old}` and a syntax error"
            )
    text, ends = document.lines.text, {use.end for use in uses}

    def spelt(use: Use) -> str:
        """A name between backticks may touch a word, and would merge with it without them."""
        is_joined = use.start in ends or (use.start and word_end(text, use.start - 1) >= use.start)
        return " " * bool(is_joined) + spell(new) + " " * (word_end(text, use.end) > use.end)

    edits = [types.TextEdit(document.range(use.start, use.end), spelt(use)) for use in uses]
    return types.WorkspaceEdit(changes={document.uri: edits})


HANDLERS: dict[str, Callable[..., Any]] = {
    types.TEXT_DOCUMENT_DEFINITION: definition,
    types.TEXT_DOCUMENT_REFERENCES: references,
    types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT: highlights,
    types.TEXT_DOCUMENT_PREPARE_RENAME: prepare_rename,
    types.TEXT_DOCUMENT_RENAME: rename,
}
