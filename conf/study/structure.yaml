# The cells of the study of structure. Each entry of `stages` is a grid, and a run stage of structure/dvc.yaml.
# Its `block` names its size in structure/params.yaml. The benchmarks of a `sweep` also run unchanged.

# The report reads the labels: race-SETTING=VALUE is an ablation.
variants:
  framework:
    race-true-groups: {base: race, decomposition: &true lsdop.problems.true_groups.true_groups, check_groups: false}
    CTR-true-groups: {base: ctr, decomposition: *true}
    CTR-RDG3: {base: ctr, decomposition: rdg3}
    # They are told that the values are noisy, and measure how much.
    race-told: {base: race, noise: auto}
    race-told-ERDG: {base: race, noise: auto, decomposition: erdg}
    CTR-told: {base: ctr, noise: auto}
    race-decomposition=erdg: {base: race, decomposition: erdg}
    race-cooperative=false: {base: race, cooperative: false}
    race-whole_vector=false: {base: race, whole_vector: false}
    race-joint_groups=false: {base: race, joint_groups: false}
    race-quasi_newton=false: {base: race, quasi_newton: false}
  benchmark:
    # Fewer than the competition's 3 million evaluations, for the ablation.
    lsgo12-short: {base: lsgo12, dynamics: {frequency: 1500000}}
    lsgo14-short: {base: lsgo14, dynamics: &short {frequency: 600000}}
    lsgo15-short: {base: lsgo15, dynamics: *short}
  dynamics:
    trial: {base: default, evaluations_per_dimension: 20}  # for structure/quick.yaml

# The optimizer is PSO, where a framework takes one.
stages:
  overlap:
    block: overlap
    benchmark: [overlap1, overlap2, overlap3, overlap4]
    sweep: benchmark.overlap=choice(0)
    framework: [race, ctr, CTR-RDG3, CTR-true-groups]
    dynamics: default
  # Without CTR's own DG2, which needs more evaluations in 1,000 variables than an environment has.
  overlap-large:
    block: overlap_large
    benchmark: [overlap5, overlap6]
    sweep: benchmark.overlap=choice(0)
    framework: [race, CTR-RDG3, CTR-true-groups]
    dynamics: default
  true-groups: {block: overlap, benchmark: overlap1..overlap4, framework: race-true-groups, dynamics: default}
  true-groups-large: {block: overlap_large, benchmark: overlap5..overlap6, framework: race-true-groups, dynamics: default}
  # Without IRRG, which often needs more evaluations than an environment has.
  monotone:
    block: readings
    benchmark: [f6, f8, f11, f16]
    sweep: benchmark.monotone=sqrt,square,log
    framework: [race, ctr, ct, c, t]
    dynamics: default
  noise:
    block: readings
    benchmark: [f6, f8, f11]
    sweep: benchmark.noise=0.01,1
    framework: [race, race-told, race-told-ERDG, ctr, CTR-told, ct, c, t]
    dynamics: default
  ablation:
    block: ablation
    benchmark: [overlap2, overlap4, f8-monotone=sqrt]
    framework: [race, race-decomposition=erdg, race-cooperative=false, race-whole_vector=false, race-joint_groups=false]
    dynamics: default
  # These runs are long, so each has only the mechanism that is meant for its structure.
  ablation-band: {block: ablation_lsgo, benchmark: lsgo12-short, framework: [race, race-joint_groups=false]}
  ablation-conflict: {block: ablation_lsgo, benchmark: lsgo14-short, framework: [race, race-whole_vector=false]}
  ablation-dense: {block: ablation_lsgo, benchmark: lsgo15-short, framework: [race, race-quasi_newton=false]}
  lsgo: {block: lsgo, benchmark: lsgo1..lsgo15, framework: race}
  lsgo-sqrt: {block: lsgo_sqrt, benchmark: lsgo1..lsgo15, sweep: benchmark.monotone=choice(sqrt), framework: race}
