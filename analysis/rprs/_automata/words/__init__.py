"""Automata without counters: decision diagrams, deterministic automata and regular sets."""
