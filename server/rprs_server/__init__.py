"""The language server for `.rprs` files. Its interface is LSP; no Python name here is public."""
