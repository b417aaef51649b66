"""The `Problem`: a landscape with its count of evaluations and its performance indicators."""
