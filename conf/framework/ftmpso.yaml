# FTmPSO (Yazdani et al., 2013) with EDOLAB's values. It takes no optimizer.
# Lengths are for a range of 100, and scale with the box. See docs/baselines.md.
name: ftmpso
method: ftmpso
cooperative: false  # true gives each component swarms of its own

decomposition: dg2  # as for ctr; used if cooperative
threshold: rdg2  # DG2's round-off bound: rdg2 or published
eta: null  # evaluations into an environment at which a solution is deployed; null is frequency − 1

finder_particles: 10  # in the swarm that looks for peaks
tracker_particles: 5  # in each swarm that follows one
max_trackers: 400  # from here on the worst makes way for a new one
exclusion_factor: 0.5  # r_excl = factor × range / trackers^(1/d)
convergence_factor: 0.5  # the finder's r_conv = factor × range / expected_peaks^(1/d)
expected_peaks: 10  # sets the finder's r_conv
sleeping_speed: 0.4  # a tracker sleeps once every velocity component is below this
exploiter_tries: 20  # points round the best tracker's best, per iteration
cloud_factor: 0.2  # the half-side of their cube after a change, in shifts
cf_min: 0.8  # each iteration shrinks that cube by a factor between this and 1
initial_shift: 1.0  # the estimate of a peak's shift, until one is seen
p: 0.5  # after a change, positions lie within ± p × shift of the best
q: 0.5  # after a change, velocities lie within ± q × shift
chi: 0.729843788  # PSO's constriction factor
c1: 2.05  # the pull of a particle's own best
c2: 2.05  # the pull of its swarm's best
