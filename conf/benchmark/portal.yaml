# DynPORTAL on any structure. A pair is [least, greatest].
name: portal
generator: portal
components: [5]
separable: 0

# Each parameter starts uniform in its range, and takes a Gaussian step at a change.
kappa: {range: [1.0, 100.0], severity: 1.0}  # κ, the steepness per variable and sign
p_a: {range: [0.2, 1.2], severity: 0.1}  # the exponents of form A
p_b: {range: [0.2, 1.2], severity: 0.1}  # the exponent of form B
log_mu: {range: [0.1, 1.0], severity: 0.0225}  # μ of the log-sinusoidal transform
log_w1: {range: [5.0, 50.0], severity: 2.25}  # w1 of the log-sinusoidal transform
log_w2: {range: [5.0, 50.0], severity: 2.25}  # w2 of the log-sinusoidal transform
periodic_mu: {range: [0.1, 0.7], severity: 0.03}  # μ of the additive periodic transform
periodic_gamma: {range: [0.002, 0.2], severity: 0.01}  # γ of the additive periodic transform
periodic_w: {range: [0.05, 1.0], severity: 0.05}  # w of the additive periodic transform
wavelet_mu: {range: [10.0, 50.0], severity: 2.0}  # μ of the wavelet transform
wavelet_w: {range: [0.3, 1.0], severity: 0.035}  # w of the wavelet transform
wavelet_eta: {range: [10.0, 24.0], severity: 0.7}  # η of the wavelet transform
tensor_mu: {range: [10.0, 20.0], severity: 0.5}  # μ of the tensor transform
tensor_w: {range: [0.1, 0.7], severity: 0.03}  # w of the tensor transform
radial_mu: {range: [0.1, 0.5], severity: 0.08}  # μ of the radial transform
radial_p: {range: [0.4, 0.7], severity: 0.015}  # p of the radial transform
radial_q: {range: [0.4, 1.2], severity: 0.04}  # q of the radial transform
radial_w: {range: [0.1, 10.0], severity: 0.5}  # w of the radial transform

angle_severity: 0.39269908169872414  # the standard deviation of the angle by which one plane rotates at a change: π/8
edit_chance: 0.1  # the probability of each of the four edits to a peak's transforms at a change
uncovered_start: true  # at first, no peak covers another's centre

# These replace the default dynamics. A value that you set in the `dynamics` group overrides them.
dynamics:
  weight: 1.0
  peaks: 10
  shift_severity: 1.0
  height_severity: 8.0
  initial_height: null
  frequency: 5000
