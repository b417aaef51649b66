# mQSO as implemented in EDOLAB. It takes no optimizer.
# Lengths are for variables with a range of 100, and scale with the box. See docs/baselines.md.
name: mqso_edolab
method: mqso_edolab
cooperative: false  # true gives each group of variables its own swarms

decomposition: dg2  # the grouping method, as for ctr; used only if cooperative
threshold: rdg2  # DG2's round-off bound: rdg2 or published
eta: null  # deploy the solution after this many evaluations of an environment; null is frequency − 1

swarms: 10  # the number of swarms
neutral_particles: 5  # per swarm; they move by PSO
quantum_particles: 5  # per swarm; they sample a cube around its best position
initial_shift: 1.0  # half the side of that cube, until a shift has been seen
exclusion_factor: 0.5  # the exclusion radius is this × range / swarms^(1/d)
convergence_factor: 0.5  # the convergence radius is this × range / swarms^(1/d); 0 turns anti-convergence off
chi: 0.729843788  # PSO's constriction factor
c1: 2.05  # the pull of a particle's own best
c2: 2.05  # the pull of its swarm's best
