"""Balls that provably contain a definite integral or a constant. No other layer is imported."""
