"""The order of a divisor class, by reduction to finite fields."""
