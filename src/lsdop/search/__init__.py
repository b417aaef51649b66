"""The one path from an objective's values to an algorithm, which `Solver` and `run` share.

A search is an object with `ask` and `tell`. The innermost one is the `Driver` of the compiled algorithm. Each
wrapper around it adds one service, and may spend a few evaluations on it. `stack` lists them in order.

A value goes from `AskAndTell.tell` through each `Wrapper.tell`, where the wrapper that asked for the row
keeps it. If none did, `Driver.tell` passes it to `exchange.step`, which tells the algorithm. While no wrapper
wants a turn, `AskAndTell` calls `exchange.step` directly.
"""
