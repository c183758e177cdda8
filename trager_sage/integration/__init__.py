"""The decomposition of a differential into an exact part, logarithms and a remainder."""
