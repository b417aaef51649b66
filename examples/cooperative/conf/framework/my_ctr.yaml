# Algorithm 2 with PSO, from cooperative.py. Each further key is an argument of `solve`.
_target_: cooperative.solve
decomposition: dg2
allocation: true
