# Scenario 2 of the moving peaks benchmark.
name: mpb2
components: [5]
separable: 0

# These replace the default dynamics. A value that you set in the `dynamics` group overrides them.
dynamics:
  weight: 1.0
  peaks: 10
  shift_severity: 1.0
  height_severity: 7.0
  width_severity: 1.0
  bounds: [0.0, 100.0]
  initial_width: null
  frequency: 5000
