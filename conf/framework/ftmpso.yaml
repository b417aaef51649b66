# FTmPSO (Yazdani et al., 2013) with EDOLAB's values. It takes no optimizer.
# Lengths are for variables with a range of 100, and scale with the box. See docs/baselines.md.
name: ftmpso
method: ftmpso
cooperative: false  # true gives each group of variables its own swarms

decomposition: dg2  # the grouping method, as for ctr; used only if cooperative
threshold: rdg2  # DG2's round-off bound: rdg2 or published
eta: null  # deploy the solution after this many evaluations of an environment; null is frequency − 1

finder_particles: 10  # particles in the swarm that looks for peaks
tracker_particles: 5  # particles in each swarm that tracks a peak
max_trackers: 400  # beyond this number, a new tracker replaces the worst
exclusion_factor: 0.5  # the exclusion radius is this × range / trackers^(1/d)
convergence_factor: 0.5  # the finder's convergence radius is this × range / expected_peaks^(1/d)
expected_peaks: 10  # the number of peaks that the finder's convergence radius assumes
sleeping_speed: 0.4  # a tracker sleeps once every velocity component is below this
exploiter_tries: 20  # points sampled in a cube around the best tracker's best position, per iteration
cloud_factor: 0.2  # after a change, half the side of that cube is this × shift
cf_min: 0.8  # each iteration shrinks that cube by a factor between this and 1
initial_shift: 1.0  # the estimate of a peak's shift, until one is seen
p: 0.5  # after a change, positions lie within ± p × shift of the best
q: 0.5  # after a change, velocities lie within ± q × shift
chi: 0.729843788  # PSO's constriction factor
c1: 2.05  # the pull of a particle's own best
c2: 2.05  # the pull of its swarm's best
