# The defaults of `lsdop run`.
defaults:
  - benchmark: f6
  - dynamics: default
  - framework: ctr
  - optimizer: pso
  - _self_

seed: 0  # with the run number, it decides the landscapes and the search
runs: 31  # independent runs, numbered from 0
environments: 100  # environments per run, unless the benchmark has its own number
curve_environments: 0  # record a convergence curve in this many environments, from the first
curve_samples: 50  # points of that curve per environment

# These do not affect the results.
out: null  # the result folder; null is outputs/, with a folder named after the config
workers: ${oc.env:LSDOP_WORKERS,null}  # the number of processes; null is one per core
scheduler: ${oc.env:LSDOP_SCHEDULER,null}  # the address of a Dask scheduler

hydra:
  output_subdir: null  # a result folder holds its resolved config already; .hydra adds Hydra's files
