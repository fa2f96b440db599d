"""Shows why a proven verdict holds: inputs, runs, families and causes."""
