# CEC 2013 f5: 7 rotated Rastrigin components and 700 separable variables.
defaults: [lsgo1, _self_]

name: lsgo5
function: 5
dynamics:
  bounds: [-5.0, 5.0]
  shift_severity: 0.1
