# The paper's framework T: tracking only.
defaults: [ctr, _self_]

name: t
cooperative: false
resource_allocation: false
