"""Automata, counter profiles and stabilisation monoids over numbered symbols."""
