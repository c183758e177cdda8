"""Fields of constants, polynomials over them, and their maps to finite fields."""
