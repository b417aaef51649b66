# Every algorithm runs on every benchmark. `lsdop list` shows the choices, your own in conf/ too.
framework: [climber, mqso, ftmpso]
benchmark: [gmpb1, gmpb2]

runs: 8  # independent runs; use 31 for a paper
environments: 5  # per run; use 100 for a paper
seed: 0  # tune on one seed, and report another
