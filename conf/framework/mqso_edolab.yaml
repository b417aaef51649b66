# mQSO as EDOLAB has it. It takes no optimizer.
# Lengths are for a range of 100, and scale with the box. See docs/baselines.md.
name: mqso_edolab
method: mqso_edolab
cooperative: false  # true gives each component swarms of its own

decomposition: dg2  # as for ctr; used if cooperative
threshold: rdg2  # DG2's round-off bound: rdg2 or published
eta: null  # evaluations into an environment at which a solution is deployed; null is frequency − 1

swarms: 10  # how many there are, at all times
neutral_particles: 5  # per swarm; they move by PSO
quantum_particles: 5  # per swarm; they sample the cube round its best
initial_shift: 1.0  # the half-side of the clouds, until a shift is seen
exclusion_factor: 0.5  # r_excl = factor × range / swarms^(1/d)
convergence_factor: 0.5  # r_conv, likewise; 0 turns anti-convergence off
chi: 0.729843788  # PSO's constriction factor
c1: 2.05  # the pull of a particle's own best
c2: 2.05  # the pull of its swarm's best
