# The experiments that the paper names for its supplement. Each entry of `stages` is a grid, and a run stage of
# supplement/dvc.yaml. A `sweep` is written as for `lsdop run -m`; Table III's own value runs beside it.

variants:
  framework:
    # Line 13 of Algorithm 2 as it is printed. The runs under the default rule are those of the paper's study.
    CTR-restart: {base: ctr, free_exclusion: restart}
    CT-restart: {base: ct, free_exclusion: restart}

axes:
  # One function of each kind: partly separable, fully separable and fully nonseparable.
  tracking: &ctr {benchmark: [f6, f9, f10], framework: ctr}
  single: &c {benchmark: [f6, f9, f10], framework: c}

stages:
  # Tables S-I to S-VIII
  pso-ctr: {<<: *ctr, optimizer: pso, sweep: "optimizer.population=3,5,10,20"}
  jde-ctr: {<<: *ctr, optimizer: jde, sweep: "optimizer.population=5,10,15,30"}
  dynde-ctr: {<<: *ctr, optimizer: dynde, sweep: "optimizer.population=6,8,15,30"}
  cmaes-ctr: {<<: *ctr, optimizer: cmaes, sweep: "optimizer.population=4,7,10,20"}
  pso-c: {<<: *c, optimizer: pso, sweep: "optimizer.single_population=10,25,100"}
  jde-c: {<<: *c, optimizer: jde, sweep: "optimizer.single_population=10,40,80"}
  dynde-c: {<<: *c, optimizer: dynde, sweep: "optimizer.single_population=15,30,120"}
  cmaes-c: {<<: *c, optimizer: cmaes, sweep: "optimizer.single_population=7,15,60"}
  # Tables S-III and S-VII
  brownian: {<<: *ctr, framework: [ctr, c], optimizer: dynde, sweep: "optimizer.brownian=0,1,5"}
  # Table S-XI
  deactivation: {<<: *ctr, optimizer: pso, sweep: "framework.r_deact=0.001,0.01,0.5,1,5"}
  # Section S-IV
  scale:
    block: scale
    benchmark: [f11, f13, f16, f18]
    framework: [ctr, ct, c, t]
    optimizer: [pso, cmaes, dynde, jde]
  exclusion:
    block: exclusion
    benchmark: [f6, f7, f8, f9, f10]
    framework: [CTR-restart, CT-restart]
    optimizer: [pso, cmaes, dynde, jde]
