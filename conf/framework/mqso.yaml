# mQSO, 10(5+5q) (Blackwell and Branke, 2006). It takes no optimizer.
name: mqso
method: mqso
cooperative: false  # true gives each group of variables its own swarms

decomposition: dg2  # how the groups are found: dg2, erdg, rdg3, irrg, or your own module.function
threshold: rdg2
eta: null

swarms: 10  # the number of swarms
neutral_particles: 5  # per swarm
quantum_particles: 5  # per swarm
r_cloud: 0.5  # the radius of the quantum cloud: half the expected shift, for a range of 100; scales with the box
exclusion_factor: 0.5  # the exclusion radius is this × range / swarms^(1/d)
convergence_factor: 0.5  # the convergence radius is this × range / swarms^(1/d); 0 turns anti-convergence off
chi: 0.729843788  # the constriction factor
c1: 2.05  # the pull to a particle's own best
c2: 2.05  # the pull to its swarm's best
