# Particle swarm optimization with constriction (Table III).
name: pso
method: pso
population: [5, 7, 10]  # the swarm size for groups of d ≤ 5, d ≤ 7 and more variables; or one size for all
dimension_steps: [5, 7]  # the largest group for each swarm size except the last
single_population: 50  # the population size without tracking (framework C)
chi: 0.729843788  # the constriction factor
c1: 2.05  # the pull to a particle's own best
c2: 2.05  # the pull to its swarm's best
