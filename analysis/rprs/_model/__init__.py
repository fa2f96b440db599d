"""Declarations to a checked, immutable spec. What the engine gets from it has no positions."""
