"""A problem as the user posed it, and the questions that a result can ask of it."""
