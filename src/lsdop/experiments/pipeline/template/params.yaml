# Every algorithm runs on every benchmark. `lsdop list` shows the choices, your own in conf/ too.
framework: [climber, mqso, ftmpso]
benchmark: [gmpb1, gmpb2]

runs: 8  # independent runs; a paper wants 31
environments: 5  # per run; a paper wants 100
seed: 0  # tune on one seed, and report another
