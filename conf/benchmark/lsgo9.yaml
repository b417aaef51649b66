# CEC 2013 f9: 20 rotated Rastrigin components.
defaults: [lsgo1, _self_]

name: lsgo9
function: 9
dynamics:
  bounds: [-5.0, 5.0]
  shift_severity: 0.1
