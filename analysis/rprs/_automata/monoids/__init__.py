"""Stabilisation monoids, which decide whether a cost function is bounded."""
