# The covariance matrix adaptation evolution strategy (Table III).
name: cmaes
method: cmaes
population: 5  # the number of offspring, λ
single_population: 30  # λ without tracking (framework C)
parent_fraction: 0.5  # the fraction of the offspring that become parents, rounded down
initial_sigma: 0.3333333333333333  # the initial step size, as a fraction of the range
tracker_sigma: 0.5  # the step size after a change, as a fraction of the estimated shift
active: true  # also learn from the worst offspring, with negative weights
keep_best_mean: false  # a population's best position is its best mean so far; false uses the latest, as in the paper
