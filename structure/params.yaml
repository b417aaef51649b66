# The size of the study of structure. Its cells are in conf/study/structure.yaml. The tests need 8 runs.
seed: 0
runs: 8
environments: 10

blocks:
  overlap: {}
  overlap_large: {environments: 5}
  readings: {}
  ablation: {}
  ablation_lsgo: {runs: 6, environments: 1}  # one test on each function, which needs 4 runs
  # These two take most of the time. Beside the published means, a run must have one environment.
  lsgo: {runs: 11, environments: 1}
  lsgo_sqrt: {runs: 11, environments: 1}

# Of CEC 2013, whose grids name none. The default leaves each benchmark its own number of evaluations.
dynamics: default

axes:
  # The stages of `lsdop grouping`. CEC 2013 has one instance of each function, so one run is enough there.
  grouping:
    dynamic: {benchmark: "f6,f8,f11,f16,overlap1,overlap2,overlap4", runs: 5}
    lsgo: {benchmark: lsgo1..lsgo15, runs: 1}
