# The second study's size. Its cells are in conf/study/beyond.yaml.
seed: 0
runs: 31
environments: 100

# A block's own size, in place of the one above. Beside published figures or the paper's study, a block needs
# 100 environments. With fewer runs than its comment gives, no test of it can be significant.
blocks:
  competition: {runs: 31, environments: 100}
  competition_others: {runs: 11, environments: 100}  # 9
  competition_t: {runs: 11, environments: 100}  # 9
  portal: {runs: 15, environments: 100}  # 9
  portal_others: {runs: 9, environments: 100}  # 9
  generators: {runs: 15, environments: 100}  # 9
  bbob: {runs: 11, environments: 12}  # 6
  scenarios: {runs: 11, environments: 100}  # 11
  dynamics: {runs: 11, environments: 100}  # 11
  modular: {runs: 7, environments: 30}  # 6
  large: {runs: 7, environments: 10}  # 6
  ablation: {runs: 31, environments: 100}  # 9
  ablation_bbob: {runs: 31, environments: 12}  # 9
