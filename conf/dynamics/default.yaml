# The paper's: 1 to 10 peaks, shifts of 0.5 to 3, 500 evaluations per variable. A pair is [least, greatest].
name: default

# Drawn uniformly for each component, once per run (Table I of the paper).
peaks: [1, 10]  # the number of peaks in a component
weight: [0.5, 2.0]  # the weight ω of a component in the sum
# Drawn uniformly for each peak, once per run.
shift_severity: [0.5, 3.0]  # how far a peak moves at a change
height_severity: [3.0, 10.0]  # the standard deviation of the change in a peak's height
width_severity: [0.5, 1.5]  # the standard deviation of the change in a peak's width

bounds: [-50.0, 50.0]  # the lower and upper bound of every variable
height: [30.0, 70.0]  # the range of a peak's height
width: [1.0, 12.0]  # the range of a peak's width
initial_height: 50.0  # every peak's height in the first environment; null draws it from the range
initial_width: 6.0  # every peak's width in the first environment; null draws it from the range
correlation: 0.0  # how much a shift follows the direction of the last one (λ in the moving peaks benchmark)

evaluations_per_dimension: 500  # evaluations per variable between two changes
frequency: null  # evaluations per environment; null is evaluations_per_dimension × D
