# SPSO_AP_AD (Yazdani et al., 2023) with EDOLAB's values. It takes no optimizer.
# Lengths are for a range of 100, and scale with the box. See docs/baselines.md.
name: spso_ap_ad
method: spso_ap_ad
cooperative: false  # true gives each component swarms of its own

decomposition: dg2  # as for ctr; used if cooperative
threshold: rdg2  # DG2's round-off bound: rdg2 or published
eta: null  # evaluations into an environment at which a solution is deployed; null is frequency − 1

initial_particles: 50  # at the start
species_size: 5  # a seed and its nearest neighbours
new_particles: 5  # added when all species have converged
max_species: 30  # from here on the worst restarts, and no particles are added
exclusion_factor: 0.5  # r_excl = factor × range / species^(1/d)
generation_factor: 0.3  # the radius of a converged species, likewise
expected_peaks: 10  # stands for the species in the first r_excl; EDOLAB reads the true number
initial_shift: 1.0  # the estimate of a peak's shift, until one is seen
rho: 0.7  # the deactivation radius starts at rho × shift
mu: 0.2  # the deactivation radius falls towards mu × √d
gamma: 0.1  # the share of that way which each fall leaves
chi: 0.729843788  # PSO's constriction factor
c1: 2.05  # the pull of a particle's own best
c2: 2.05  # the pull of its swarm's best
