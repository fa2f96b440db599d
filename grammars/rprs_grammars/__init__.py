"""The lark grammar of the `.rprs` language, as package data."""
