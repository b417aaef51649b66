# CEC 2013 f11: 20 rotated Schwefel components.
defaults: [lsgo1, _self_]

name: lsgo11
function: 11
