"""An open document, which follows the client's changes from one source to the next."""

from collections.abc import Sequence

from lsprotocol import types

from rprs._editing.files import Buffer, Files
from rprs._editing.source import Source
from rprs_server._positions import Positions


class OpenDocument:
    def __init__(
        self, uri: str, version: int | None, text: str, positions: Positions, files: Files
    ) -> None:
        self.uri = uri
        self.version = version
        self.source = Source(uri, text, files=files)
        """The text as it is now. Each change puts a new object here."""
        self.identity = self.source.identity
        self.revision = 0
        """Counts the changes, those of imported files too. A client's versions need not."""
        self.last_edit: int | None = None
        self._positions = positions
        self._files = files
        files.buffers[self.identity] = Buffer(uri, text)

    def offset(self, position: types.Position) -> int:
        return self._positions.offset(self.source, position)

    def change(self, version: int, changes: Sequence[types.TextDocumentContentChangeEvent]) -> None:
        for change in changes:
            old, text = self.source.text, change.text
            if isinstance(change, types.TextDocumentContentChangePartial):
                start, end = sorted(map(self.offset, (change.range.start, change.range.end)))
                text, self.last_edit = old[:start] + text + old[end:], start
            self.source = Source(self.uri, text, self.source)
        self._files.buffers[self.identity] = Buffer(self.uri, self.source.text)
        self.version = version
        self.revision += 1

    def follow_imports(self) -> bool:
        """Whether one of them has changed, so that there is a new source."""
        if is_outdated := self.source.is_outdated:
            self.source = Source(self.uri, self.source.text, self.source)
            self.revision += 1
        return is_outdated

    def close(self) -> None:
        buffer = self._files.buffers.get(self.identity)
        if buffer and buffer.uri == self.uri:
            del self._files.buffers[self.identity]
