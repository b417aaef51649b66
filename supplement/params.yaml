# The size of the supplement's study. Its cells are in conf/study/supplement.yaml.
seed: 0
runs: 11
environments: 100

blocks:
  # CMA-ES under T adapts a 200 × 200 matrix in each generation, so these runs are short. The tests need 8.
  scale: {runs: 8, environments: 20}
  # The size of the paper's study, whose runs and published medians stand beside these.
  exclusion: {runs: 31, environments: 100}
