"""Prefix replacement rules to automata, and back to runs."""
