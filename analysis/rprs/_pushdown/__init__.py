"""Pushdown systems that are explored from their starts, and the questions decided on those."""
