"""Plans formulas and decides them."""
