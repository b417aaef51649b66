# CEC 2013 f6: 7 rotated Ackley components and 700 separable variables.
defaults: [lsgo1, _self_]

name: lsgo6
function: 6
dynamics:
  bounds: [-32.0, 32.0]
  shift_severity: 0.64
