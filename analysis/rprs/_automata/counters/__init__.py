"""Automata with counters: profiles, B-automata, and their finite automata at a bound."""
