# CEC 2013 f8: 20 rotated elliptic components.
defaults: [lsgo1, _self_]

name: lsgo8
function: 8
