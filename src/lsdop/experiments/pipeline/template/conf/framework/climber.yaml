# Hill climbers that share the evaluations.
_target_: algorithms.climber.solve
climbers: 10
first_step: 0.02  # after each change, as a share of the range
