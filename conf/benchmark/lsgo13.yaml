# CEC 2013 f13: 20 overlapping Schwefel components with one common minimum.
defaults: [lsgo1, _self_]

name: lsgo13
function: 13
