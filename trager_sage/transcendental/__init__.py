"""Ways into the algebraic integrator: substitutions, logarithms and hyperexponential factors."""
