"""Measures time and memory, and checks every answer. `make bench` runs it; the tests do not."""
