"""Function fields as curves over ``k(x)``: integral bases, divisors and Riemann-Roch spaces."""
