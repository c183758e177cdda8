"""From a decomposition to a short tree in the terms of the user."""
