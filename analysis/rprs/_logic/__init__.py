"""Formulas to verdicts and witnesses."""
