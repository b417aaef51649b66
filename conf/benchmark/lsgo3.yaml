# CEC 2013 f3: the separable Ackley function.
defaults: [lsgo1, _self_]

name: lsgo3
function: 3
dynamics:
  bounds: [-32.0, 32.0]
  shift_severity: 0.64
