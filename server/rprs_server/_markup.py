"""Keeps users' text from being read as an editor's markup."""


def inert(label: str) -> str:
    """For labels in which VS Code would make an icon of `$(name)`."""
    return label.replace("$(", "$\u200b(")
