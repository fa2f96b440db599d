"""Keeps users' text from being read as an editor's markup."""

from rprs._editing.page import visible


def inert(label: str) -> str:
    """For labels in which VS Code would make an icon of `$(name)`."""
    return visible(label).replace("$(", "$\u200b(")
