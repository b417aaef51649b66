# GMPB's competition instance F2: D = 5, 10 peaks, shift 1, 5,000 evaluations per environment.
# The other eleven instances are variants of this one.
defaults: [gmpb, _self_]

name: gmpb2
components: [5]
dynamics:
  weight: 1.0
  peaks: 10
  shift_severity: 1.0
  frequency: 5000
