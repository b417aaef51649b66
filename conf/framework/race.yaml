# Our own solver: climbers race for the best peak, with one setting for all problems. It needs no optimizer.
# docs/race.md explains each mechanism.
name: race
method: race
revision: 3  # of the method, for stored results
cooperative: true  # split the variables into groups
decomposition: learned  # while it searches; or dg2, erdg, rdg3 or irrg, before it does
threshold: rdg2  # of DG2; or published
eta: null  # evaluations into an environment at which a solution is deployed; null is frequency − 1

racing: true  # refine only the peaks that can still take the lead
optimism: 1.7  # a peak can still gain optimism × the spread of its next generation's values
newton_step: true  # else every step is a recombination
quasi_newton: true  # also try the step of L-BFGS, from the last few gradients
whole_vector: true  # beside the groups, also search in all variables at once
joint_groups: true  # also search large overlapping components, and patches of a chain or a grid, as wholes
learn_shape: true  # a covariance matrix for each peak, kept across changes
initial_shift: 1.0  # for a range of 100; scales with the box
learn_shift: true  # from the moves of the known peaks
learn_interval: true  # between changes; probing the trackers may take a tenth of it
screening: true  # restart from the random point, of two per variable, that the known peaks explain least
clearance: 0.55  # drop a restart once it has only this share of the way to a better tracker left
retry_share: 0.08  # of the scout's evaluations; more where retries pay, less where restarts do; 0 is none
upkeep_share: 0.4  # for peaks out of the race, per evaluation of the scout; less where restarts pay more

share_by_gain: null  # accepted from older configs, and without effect
detect_ruggedness: null  # likewise
covered_memory: null  # likewise
