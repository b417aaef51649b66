# The cells of the second study. Each entry of `stages` is a grid, and a run stage of beyond/dvc.yaml.
# Its `block` names its size in beyond/params.yaml. A cell that several grids hold runs in the first of them.

# The report reads the labels: race-SETTING is an ablation.
variants:
  framework:
    CTR-ERDG: {base: ctr, decomposition: erdg}
    race-racing=false: {base: race, racing: false}
    race-learn_shift=false: {base: race, learn_shift: false}
    race-learn_interval=false: {base: race, learn_interval: false}
    race-newton_step=false: {base: race, newton_step: false}
    race-quasi_newton=false: {base: race, quasi_newton: false}
    race-learn_shape=false: {base: race, learn_shape: false}
    race-screening=false: {base: race, screening: false}
    race-retry_share=0: {base: race, retry_share: 0}
    race-upkeep_share=0: {base: race, upkeep_share: 0}
    race-clearance=0: {base: race, clearance: 0}

axes:
  f1-f12: &f1-f12 [gmpb1, gmpb2, gmpb3, gmpb4, gmpb5, gmpb6, gmpb7, gmpb8, gmpb9, gmpb10, gmpb11, gmpb12]
  p1-p12: &p1-p12 [portal1, portal2, portal3, portal4, portal5, portal6, portal7, portal8, portal9, portal10,
    portal11, portal12]
  d50: &d50 [f6, f7, f8, f9, f10]
  # race, and the three baselines with the lowest published errors on F1 to F12 in geometric mean.
  strongest: &strongest [race, gi_amppso, amppso, spso_ap_ad]
  others: &others [ampde, acfpso, ftmpso, mqso_edolab]
  ablated: &ablated
    - race
    - race-racing=false
    - race-learn_shift=false
    - race-learn_interval=false
    - race-newton_step=false
    - race-quasi_newton=false
    - race-learn_shape=false
    - race-screening=false
    - race-retry_share=0
    - race-upkeep_share=0
    - race-clearance=0

# The optimizer is PSO, where a framework takes one. PSO-CTR's runs on f1 to f20 are the paper's study's.
stages:
  competition: {block: competition, benchmark: *f1-f12, framework: *strongest}
  competition-others: {block: competition_others, benchmark: *f1-f12, framework: *others}
  competition-t: {block: competition_t, benchmark: *f1-f12, framework: t}
  portal: {block: portal, benchmark: *p1-p12, framework: *strongest}
  portal-others: {block: portal_others, benchmark: *p1-p12, framework: *others}
  generators: {block: generators, benchmark: &generators [mpb2, gdbg, free_peaks], framework: *strongest}
  generators-others: {block: generators, benchmark: *generators, framework: *others}
  bbob:
    block: bbob
    benchmark: [bbob1, bbob2, bbob3, bbob4, bbob5, bbob6, bbob7, bbob8, bbob9, bbob10, bbob11, bbob12,
      bbob13, bbob14, bbob15, bbob16, bbob17, bbob18, bbob19, bbob20, bbob21, bbob22, bbob23, bbob24]
    sweep: benchmark.dimension=5,20  # beside their own 10
    framework: [race, warm_cmaes]
    dynamics: freq200
  scenarios:
    block: scenarios
    benchmark: [f1, f2, f3, f4, f5, f6, f7, f8, f9, f10, f11, f12, f13, f14, f15, f16, f17, f18, f19, f20]
    framework: race
  running: {block: scenarios, benchmark: *d50, framework: ctr}  # once more, for the curves below
  dynamics:
    block: dynamics
    benchmark: *d50
    framework: race
    dynamics: [peaks5, peaks20, shift1, shift5, freq200, freq1000]
  modular:
    block: modular
    benchmark: [gmpb_f6, gmpb_f7, gmpb_f8, gmpb_f9, gmpb_f10, gmpb_f11, gmpb_f12, gmpb_f13, gmpb_f14, gmpb_f15]
    framework: [race, ctr]
  large:
    block: large
    benchmark: [f21, f22, f23, f24, f25, f26, f27, f28, f29, f30]
    framework: [race, CTR-ERDG]
  ablation: {block: ablation, benchmark: [f3, gmpb8, gmpb12], framework: *ablated}
  ablation-bbob:
    block: ablation_bbob
    benchmark: [bbob7, bbob10, bbob15, bbob18]  # plateaus, an ill-conditioned bowl, two rugged ones
    framework: *ablated
    dynamics: freq200
  ablation-valleys:
    block: ablation_bbob
    benchmark: [bbob8-dimension=20, bbob9-dimension=20]  # Rosenbrock's long valley
    framework: [race, race-quasi_newton=false]
    dynamics: freq200

# Their mean is the report's running error.
curves:
  cells: {benchmark: *d50, framework: [race, ctr]}
  environments: 100
  samples: 50
