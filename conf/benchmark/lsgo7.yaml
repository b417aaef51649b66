# CEC 2013 f7: 7 rotated Schwefel components and 700 separable variables.
defaults: [lsgo1, _self_]

name: lsgo7
function: 7
