"""From Sage's symbolic expressions to curves, and from results back to short expressions."""
