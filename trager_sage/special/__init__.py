"""Remainders as elliptic or hypergeometric functions, and telescopers."""
