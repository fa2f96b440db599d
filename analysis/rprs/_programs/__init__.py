"""Procedures to the moves of a pushdown system, and its runs back to statements."""
