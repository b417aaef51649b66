# CEC 2013 f14: 20 overlapping Schwefel components whose minima conflict.
defaults: [lsgo1, _self_]

name: lsgo14
function: 14
