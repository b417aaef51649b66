# The paper's framework C: decomposition only.
defaults: [ctr, _self_]

name: c
tracking: false
resource_allocation: false
