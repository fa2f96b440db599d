"""Exports and imports, one file for each format."""
