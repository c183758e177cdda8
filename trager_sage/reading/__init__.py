"""From a tree to its constants, its curves and the differentials on them."""
