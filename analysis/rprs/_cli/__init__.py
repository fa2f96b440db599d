"""The `rprs` command."""
