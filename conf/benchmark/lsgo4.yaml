# CEC 2013 f4: 7 rotated elliptic components and 700 separable variables.
defaults: [lsgo1, _self_]

name: lsgo4
function: 4
