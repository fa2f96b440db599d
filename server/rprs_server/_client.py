"""What the client can do."""

from functools import reduce
from typing import Any

from lsprotocol import types

from rprs_server._positions import Positions

_ENCODINGS = ("utf-8", "utf-16", "utf-32")


class Client:
    def __init__(
        self, capabilities: types.ClientCapabilities | None = None, options: Any = None
    ) -> None:
        self._capabilities = capabilities
        offered = self.get("general.position_encodings") or ()
        names = (getattr(each, "value", each) for each in offered)
        self.encoding: str = next((name for name in names if name in _ENCODINGS), "utf-16")
        self.positions = Positions(self.encoding)
        self.has_views = isinstance(options, dict) and options.get("views") is True
        """Whether it is our extension, or another that has its commands and wants `rprs/status`."""
        self.shows_lenses = self.get("text_document.code_lens") is not None
        """False too if the user has turned them off."""

    def get(self, path: str) -> Any:
        """A capability, such as `window.show_document.support`; None if it is absent."""
        return reduce(lambda at, name: getattr(at, name, None), path.split("."), self._capabilities)

    @property
    def reads_markdown(self) -> bool:
        formats = self.get("text_document.hover.content_format") or ()
        return list(formats[:1]) == [types.MarkupKind.Markdown]
