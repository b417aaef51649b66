# Differential evolution that adapts its own F and CR (Table III).
name: jde
method: jde
population: 7  # the population size
single_population: 20  # the population size without tracking (framework C)
f: [0.1, 0.9]  # the range from which F is redrawn
cr: [0.0, 1.0]  # the range from which Cr is redrawn
redraw_f: 0.1  # the probability that a trial redraws F
redraw_cr: 0.1  # the probability that a trial redraws Cr
initial_f: 0.5  # the F of a new member
initial_cr: 0.9  # the Cr of a new member
