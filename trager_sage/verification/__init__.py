"""Checks of a result by Sage's own calculus, balls and function fields.

Nothing here imports the integrator: it takes what the user gave and what the user got.
"""
