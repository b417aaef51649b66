# The generalized moving peaks benchmark on any structure. A pair is [least, greatest].
name: gmpb
generator: gmpb
components: [5]
separable: 0

version: 2024  # the version of GMPB: 2024 or 2020
v2024:  # for version 2024: whether widths are squared, and the ranges and severities of the irregularity
  {squared_widths: false, tau: [0.1, 1.0], tau_severity: 0.2, eta: [0.0, 50.0], eta_severity: 10.0}
v2020:  # the same for version 2020; without `fixed_order`, the planes are rotated in a random order
  {squared_widths: true, tau: [0.0, 0.4], tau_severity: 0.05, eta: [10.0, 25.0], eta_severity: 2.0,
   fixed_order: true}
angle: [-3.141592653589793, 3.141592653589793]  # the range of a peak's angle
angle_severity: 0.3490658503988659  # the standard deviation of an angle's change: π/9

# These replace the default dynamics. A value that you set in the `dynamics` group overrides them.
dynamics:  # the benchmark's own dynamics; they replace the default dynamics
  weight: [0.5, 3.0]
  height_severity: 7.0
  width_severity: 1.0
  initial_height: null
  initial_width: null
