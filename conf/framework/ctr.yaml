# Algorithm 2 with all three features of Table II.
name: ctr
method: coevolution
cooperative: true  # decompose, and search each group of variables by itself
tracking: true  # keep a tracker on each peak that is found
resource_allocation: true  # put settled trackers to sleep, and favour the best

decomposition: dg2  # how the groups are found: dg2, erdg, rdg3, irrg, or your own module.function
threshold: rdg2  # DG2's round-off bound: rdg2 or published
eta: null  # evaluations into an environment at which a solution is deployed; null is frequency − 1

# Lengths are for a range of 100, and scale with the box.
r_deact: 0.1  # a tracker sleeps once its members are this close
initial_shift: 1.0  # the shift that a tracker expects before it has seen one
exclusion_factor: 0.5  # r_excl = factor × range / trackers^(1/d), Eq. 21
convergence_factor: 0.5  # r_conv, likewise
free_exclusion: keep_better  # when the free population meets a tracker: keep_better, or restart as in line 13
