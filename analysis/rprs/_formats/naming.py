"""Gives foreign names spellings that a spec can hold, and that stay distinct."""

import re
import unicodedata
from collections.abc import Hashable

_UNWRITABLE = re.compile("[`\x00-\x1f\ud800-\udfff]")
_MOST_PRIMES = 3


class Namer:
    def __init__(self) -> None:
        self.names: dict[Hashable, str] = {}
        self._taken: set[str] = set()

    def __call__(self, key: Hashable, wish: str) -> str:
        """The name for a key: the wish where possible, otherwise with primes or a number."""
        name = self.names.get(key)
        if name is None:
            if not (wish.isascii() and wish.isidentifier()):
                wish = unicodedata.normalize("NFC", _UNWRITABLE.sub("?", wish)) or "?"
            name, tries = wish, 0
            while name in self._taken:
                tries += 1
                name = name + "'" if tries <= _MOST_PRIMES else f"{wish}'{len(self._taken) + tries}"
            self.names[key] = name
            self._taken.add(name)
        return name
