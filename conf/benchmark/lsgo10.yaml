# CEC 2013 f10: 20 rotated Ackley components.
defaults: [lsgo1, _self_]

name: lsgo10
function: 10
dynamics:
  bounds: [-32.0, 32.0]
  shift_severity: 0.64
