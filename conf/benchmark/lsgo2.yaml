# CEC 2013 f2: the separable Rastrigin function.
defaults: [lsgo1, _self_]

name: lsgo2
function: 2
dynamics:
  bounds: [-5.0, 5.0]
  shift_severity: 0.1
