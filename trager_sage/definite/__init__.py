"""One definite integral: its methods in a fixed order, and one check at the border."""
