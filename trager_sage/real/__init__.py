"""Integration along the real line: continuity, definite and elliptic integrals."""
