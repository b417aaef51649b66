# AMP over DE (Li et al., 2016) with EDOLAB's values. It takes no optimizer.
# Lengths are for variables with a range of 100, and scale with the box. See docs/baselines.md.
name: ampde
method: ampde
cooperative: false  # true gives each group of variables its own swarms

decomposition: dg2  # the grouping method, as for ctr; used only if cooperative
threshold: rdg2  # DG2's round-off bound: rdg2 or published
eta: null  # deploy the solution after this many evaluations of an environment; null is frequency − 1

initial_individuals: 100  # individuals in the first phase
min_individuals: 10  # the fewest individuals that a phase begins with
max_individuals: 1000  # the most individuals that a phase begins with
step_individuals: 10  # individuals added or removed for each population that a phase gained or lost
sure_difference: 3  # a smaller gain or loss of populations counts only with a proportional probability
diversity_factor: 0.005  # a phase ends when the mean radius falls to this fraction of the box's diagonal
convergence_radius: 1.0e-5  # a population with a smaller radius hibernates
hibernation_territory: 0.2  # the exclusion radius of a hibernating population
cauchy_scale: 10.0  # the scale of the jump of a stagnant population
overlap: 0.3  # two populations overlap if each has more than this fraction within the other's initial radius
brownian_tries: 5  # moves of a population's best individual, per generation

extra_individuals: 20  # individuals added if there are already more than the next phase should have
f: 0.5  # DE's scale factor
cr: 0.6  # DE's crossover rate
