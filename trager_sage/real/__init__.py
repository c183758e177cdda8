"""Functions on the real line: cells, local expansions, jumps, cases and real forms."""
