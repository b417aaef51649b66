# CEC 2013 f15: Schwefel's problem 1.2, in which all 1,000 variables interact.
defaults: [lsgo1, _self_]

name: lsgo15
function: 15
