# In place of params.yaml, for `make quick-structure`. Seed 0 is kept for the reported results.
seed: 1000
runs: 1
environments: 1
dynamics: trial

axes:
  grouping:
    dynamic: {benchmark: "f6,overlap1", runs: 1}
    lsgo: {benchmark: lsgo1, runs: 1}
