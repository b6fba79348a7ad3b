"""The formats of pseudo-Boolean and MaxSAT solvers, whose files are large and simple."""
