"""One indefinite integral: its verdict for the user's own branches and constants."""
