# CEC 2013 f12: Rosenbrock's function, a chain of 1,000 variables.
defaults: [lsgo1, _self_]

name: lsgo12
function: 12
