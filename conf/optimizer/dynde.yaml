# Differential evolution with Brownian individuals (Table III).
name: dynde
method: dynde
population: 10  # members, including the Brownian ones
single_population: 60  # the population size without tracking (framework C)
f: [0.0, 1.0]  # the range of F
cr: [0.0, 1.0]  # the range of Cr
brownian: 3  # members that are redrawn around the best in each generation
brownian_sigma: 0.2  # their spread, for a range of 100; scales with the box
