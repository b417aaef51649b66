"""The one path from an objective's values to an algorithm, which `Solver` and `run` share.

A search is an object with `ask` and `tell`. The innermost one is the `Driver` of the compiled algorithm. Each
wrapper around it adds one service, and spends a few evaluations of its own on it. `stack` lists them in order.
"""
