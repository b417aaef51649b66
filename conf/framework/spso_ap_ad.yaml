# SPSO_AP_AD (Yazdani et al., 2023) with EDOLAB's values. It takes no optimizer.
# Lengths are for variables with a range of 100, and scale with the box. See docs/baselines.md.
name: spso_ap_ad
method: spso_ap_ad
cooperative: false  # true gives each group of variables its own swarms

decomposition: dg2  # the grouping method, as for ctr; used only if cooperative
threshold: rdg2  # DG2's round-off bound: rdg2 or published
eta: null  # deploy the solution after this many evaluations of an environment; null is frequency − 1

initial_particles: 50  # particles at the start
species_size: 5  # particles per species: a seed and its nearest neighbours
new_particles: 5  # added when all species have converged
max_species: 30  # at this number, the worst species restarts and no particles are added
exclusion_factor: 0.5  # the exclusion radius is this × range / species^(1/d)
generation_factor: 0.3  # a species has converged below a radius of this × range / species^(1/d)
expected_peaks: 10  # the number of species in the first exclusion radius; EDOLAB uses the true number of peaks
initial_shift: 1.0  # the estimate of a peak's shift, until one is seen
rho: 0.7  # the deactivation radius starts at rho × shift
mu: 0.2  # the deactivation radius falls towards mu × √d
gamma: 0.1  # each step multiplies the remaining distance to that radius by this
chi: 0.729843788  # PSO's constriction factor
c1: 2.05  # the pull of a particle's own best
c2: 2.05  # the pull of its swarm's best
