# ACFPSO (Yazdani et al., 2020) with EDOLAB's values. It takes no optimizer.
# Lengths are for variables with a range of 100, and scale with the box. See docs/baselines.md.
name: acfpso
method: acfpso
cooperative: false  # true gives each group of variables its own swarms

decomposition: dg2  # the grouping method, as for ctr; used only if cooperative
threshold: rdg2  # DG2's round-off bound: rdg2 or published
eta: null  # deploy the solution after this many evaluations of an environment; null is frequency − 1

particles: 5  # particles per swarm
max_swarms: 31  # the most swarms, including the free one; beyond that, a new swarm replaces the worst
sleeping_diversity: 0.05  # a swarm sleeps once its personal bests are this close to their centre
convergence_outer: 0.8  # a swarm narrower than this × range / trackers is an exploiter
convergence_inner: 0.3  # a swarm narrower than this × range / trackers is a tracker
exclusion_outer: 1.0  # the warning area reaches this × range / trackers in each variable
exclusion_inner: 0.3  # the restricted area reaches this × range / trackers in each variable
initial_shift: 1.0  # the first estimate of a peak's shift, per variable
chi: 0.729843788  # PSO's constriction factor
c1: 2.05  # the pull of a particle's own best
c2: 2.05  # the pull of its swarm's best
