# AMP over PSO (Li et al., 2016) with EDOLAB's values. It takes no optimizer.
# Lengths are for a range of 100, and scale with the box. See docs/baselines.md.
name: amppso
method: amppso
cooperative: false  # true gives each component swarms of its own

decomposition: dg2  # as for ctr; used if cooperative
threshold: rdg2  # DG2's round-off bound: rdg2 or published
eta: null  # evaluations into an environment at which a solution is deployed; null is frequency − 1

initial_individuals: 100  # in the first phase
min_individuals: 10  # the fewest that a phase begins with
max_individuals: 1000  # the most that it does
step_individuals: 10  # added or taken per population that a phase gained or lost
sure_difference: 3  # a smaller gain or loss counts with a chance in proportion
diversity_factor: 0.005  # a phase ends at a mean radius of this share of the diagonal
convergence_radius: 1.0e-5  # a narrower population hibernates
hibernation_territory: 0.2  # the radius that it keeps others out of from then on
cauchy_scale: 10.0  # the scale of the jump of a stagnant population
overlap: 0.1  # populations overlap if each has more than this share within the other's first radius
brownian_tries: 2  # moves of a population's best individual, per generation

guided: false  # true is GI-AMPPSO
speed_after_change: 1.0  # particles get velocities within ± this
chi: 0.7298  # PSO's constriction factor
c1: 1.496  # the pull of a particle's own best
c2: 1.496  # the pull of its swarm's best
