# The paper's full framework CTR: decomposition, tracking and resource allocation.
name: ctr
method: coevolution
cooperative: true  # decompose, and search each group of variables by itself
tracking: true  # keep a tracker on each peak that is found
resource_allocation: true  # put converged trackers to sleep, and give the best ones extra iterations

decomposition: dg2  # how the groups are found: dg2, erdg, rdg3, irrg, or your own module.function
threshold: rdg2  # DG2's round-off bound: rdg2 or published
eta: null  # deploy the solution after this many evaluations of an environment; null is frequency − 1

# Lengths are for variables with a range of 100, and scale with the box.
r_deact: 0.1  # a tracker sleeps once its members are this close
initial_shift: 1.0  # the shift that a tracker expects before it has seen one
exclusion_factor: 0.5  # the exclusion radius is this × range / trackers^(1/d), in a group of d variables
convergence_factor: 0.5  # the convergence radius is this × range / trackers^(1/d)
free_exclusion: keep_better  # near a tracker, the free population restarts only if worse (keep_better), or always (restart)
