# Free Peaks as implemented in EDOLAB, on any structure.
name: free_peaks
generator: free_peaks
components: [5]
separable: 0

# These replace the default dynamics. A value that you set in the `dynamics` group overrides them.
dynamics:
  weight: 1.0
  peaks: 10
  shift_severity: 1.0
  height: [0.0, 100.0]
  height_severity: 7.0
  initial_height: null
  frequency: 5000
