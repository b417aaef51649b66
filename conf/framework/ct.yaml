# The paper's framework CT: decomposition and tracking.
defaults: [ctr, _self_]

name: ct
resource_allocation: false
