"""Translates between offsets in code points and LSP's positions in the client's encoding."""

from collections.abc import Iterable

from lsprotocol import types

from rprs._editing.source import Edit, Place, Source

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Positions:
    def __init__(self, encoding: str) -> None:
        self._codec, self._unit = _CODECS[encoding]

    def units(self, text: str) -> int:
        """The length of a text, as the client counts."""
        if text.isascii():
            return len(text)
        return len(text.encode(self._codec, "surrogatepass")) // self._unit

    def offset(self, source: Source, position: types.Position) -> int:
        """A position past the end of its line, or of the text, means that end."""
        if position.line >= len(source.lines.starts):
            return len(source.text)
        content = source.lines.content(position.line)
        column = min(position.character, len(content))
        while (excess := self.units(content[:column]) - position.character) > 0:
            column -= max(1, excess // 4)
        return source.lines.starts[position.line] + column

    def position(self, source: Source, offset: int) -> types.Position:
        line, column = source.lines.locate(offset)
        return types.Position(line, self.units(source.text[offset - column : offset]))

    def range(self, place: Place) -> types.Range:
        source, start, end = place
        return types.Range(self.position(source, start), self.position(source, end))

    def location(self, place: Place) -> types.Location:
        return types.Location(place.source.uri, self.range(place))

    def text_edit(self, edit: Edit) -> types.TextEdit:
        return types.TextEdit(self.range(edit.place), edit.text)

    def workspace_edit(self, edits: Iterable[Edit]) -> types.WorkspaceEdit:
        changes: dict[str, list[types.TextEdit]] = {}
        for edit in edits:
            changes.setdefault(edit.place.source.uri, []).append(self.text_edit(edit))
        return types.WorkspaceEdit(changes=dict(changes))
