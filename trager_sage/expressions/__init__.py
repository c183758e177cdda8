"""Expression trees, their values in balls, and their passage to and from Sage."""
