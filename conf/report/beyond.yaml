# The report on the second study; docs/pipeline.md explains the keys.
title: race against other algorithms
about:
  - text: This report compares race with other algorithms on problems that change while they are being solved.
      race is lsdop's own solver. It follows each known peak with an evolution strategy, and gives evaluations only to
      the peaks that can still become the best. It also learns which variables interact. It has one setting for
      all problems, and is described in
    link: ../../docs/race.md
  - text: "“The paper” is Yazdani, Omidvar, Branke, Nguyen and Yao, “Scaling Up Dynamic Optimization Problems” (2020),
      which lsdop reproduces. CMPB is its benchmark, with the functions f1 to f20, and PSO-CTR is its best algorithm."
reference: race
held_out: ["portal*", gdbg, free_peaks]  # as in docs/race.md, under "Development"
ratio_floor: 0.01
folded: [Where race loses or ties, Each rival in each family, Provenance]

comparisons:
  competition:
    title: GMPB's F1 to F12
    where: {benchmark: ["gmpb?", "gmpb1?"], name: &no-ablation "!race-*"}
  portal:
    title: DynPORTAL's P1 to P12
    where: {benchmark: "portal*", name: *no-ablation}
  generators:
    title: MPB, GDBG and Free Peaks
    where: {benchmark: [mpb2, gdbg, free_peaks], name: *no-ablation}
  bbob-5:
    title: Drifting BBOB, 5 variables
    where: {benchmark: "bbob*=5", name: *no-ablation}
    floor: 1.0e-8
  bbob-10:
    title: Drifting BBOB, 10 variables
    where: {benchmark: ["bbob?", "bbob??"], name: *no-ablation}
    floor: 1.0e-8
  bbob-20:
    title: Drifting BBOB, 20 variables
    where: {benchmark: "bbob*=20", name: *no-ablation}
    floor: 1.0e-8
  # CTR's offline error is mostly that of its outdated context vector, so the running error stands in for it.
  ctr:
    title: CMPB, 25 to 200 variables
    where: {benchmark: ["f?", "f1?", f20], name: [race, PSO-CTR]}
    measures: [error]
    family: all
  running:
    title: f6 to f10 between changes
    where: {benchmark: [f6, f7, f8, f9, f10], dynamics: default, name: [race, PSO-CTR]}
    measures: [running_error]
    family: all
  modular:
    title: Modular GMPB, 50 and 100 variables
    where: {benchmark: "gmpb_f*", name: *no-ablation}
    measures: [error]
  large:
    title: CMPB, 500 and 1,000 variables
    where: {benchmark: ["f2[1-9]", f30], name: *no-ablation}
    measures: [error]
  published:
    title: race beside the best published on F1 to F12
    where: {dynamics: default}
    role: published
    figures: beyond.published:best_of_the_field
    statistic: mean
  table-v:
    title: race beside the best of Table V
    where: {dynamics: default}
    role: published
    figures: beyond.published:best_of_table_v
  ablation:
    title: race with one mechanism off
    where: {name: [race, "race-*"]}
    floor: 1.0e-8
    role: variant

sections:
  Findings:
    - show: shared.verdict:verdict
    - text: race was developed on CMPB, GMPB and BBOB, with other seeds than those of this report. Results on these
        families may therefore be better than on a new problem. DynPORTAL, GDBG and Free Peaks were kept out of
        its development.
    - text: An environment is the time between two changes. The error is the gap between the optimum and the
        algorithm's solution at the end of an environment. The offline error is the gap of the best point since the
        last change, averaged over all evaluations. Both kinds are compared, except against PSO-CTR, to which the
        offline error is unfair. A difference is significant by Wilcoxon's signed-rank test on runs that meet the
        same landscapes, with Holm's correction at α = 0.05. The terms are explained in
      link: ../../docs/concepts.md
  Where race loses or ties:
    - show: shared.duels:losses
      note: The errors are medians, except on the lines “Best published”, where they are means.
  Each rival in each family:
    - show: shared.duels:summary
      note: The ratios are of medians, except on the lines “Best published”, where they are of means. Published errors
        are of 100 environments. Their single runs are not available, so they cannot be tested.
  The competitions' instances:
    - text: F1 to F12 and P1 to P12 are the problems of the field's competitions, which rank by the mean offline error.
        The first table shows race and the three baselines with the lowest published errors on F1 to F12.
        Holm's correction covers the six pairs of these algorithms on each problem.
    - show: shared.parts:report
      section: Errors
      where: {benchmark: ["gmpb?", "gmpb1?", "portal*"], name: [race, gi_amppso, amppso, spso_ap_ad]}
      metric: offline_error
      average: mean
      reference: race
    - {show: "shared.duels:dots", of: competition}
    - {show: "shared.duels:table", of: competition}
    - {show: "shared.duels:dots", of: portal}
    - {show: "shared.duels:table", of: portal}
    - show: shared.duels:table
      of: published
      note: The other offline error is the lowest mean of the seven entrants of CEC 2025. The other error is the lowest mean
        of those and of 29 algorithms that were run in EDOLAB. The next section gives the sources.
  Our baselines beside the published ones:
    - text: A comparison is fair only if our versions of the rivals are as strong as the originals. So this section
        divides our mean errors by the published ones. A ratio near 1 means that they agree.
    - show: beyond.published:baselines
      source: edolab
      metric: error
      names:
        gi_amppso: GI-AMPPSO
        amppso: AMPPSO
        spso_ap_ad: SPSO_AP_AD
        ampde: AMPDE
        acfpso: ACFPSO
        ftmpso: FTMPSO
        mqso_edolab: mQSO
        PSO-T: mPSO
      note: The published means are of 31 runs of 100 environments, on other landscapes. A baseline's solution is the
        best point that it has evaluated, so our error is what the field calls the best error before a change.
        PSO-T is similar to mPSO, but not the same.
    - show: beyond.published:baselines
      source: cec2025
      metric: offline_error
      names: {gi_amppso: GI-AMPPSO, spso_ap_ad: SPSO_AP_AD, acfpso: ACFPSO}
      note: The published means are those of the entries to CEC 2025.
  Other generators:
    - {show: "shared.duels:dots", of: generators}
    - {show: "shared.duels:table", of: generators}
  Drifting BBOB:
    - text: These are the 24 BBOB functions with an optimum that moves after every 200 evaluations per variable.
        The rival is warm_cmaes, a CMA-ES that goes on from its last state after a change. An error below 1e-8, which
        is BBOB's usual precision, counts as 1e-8.
    - {show: "shared.duels:dots", of: bbob-5}
    - {show: "shared.duels:table", of: bbob-5}
    - {show: "shared.duels:dots", of: bbob-10}
    - {show: "shared.duels:table", of: bbob-10}
    - {show: "shared.duels:dots", of: bbob-20}
    - {show: "shared.duels:table", of: bbob-20}
  The paper's scenarios:
    - text: The paper's Table V gives the errors of its four frameworks on f1 to f20. Its Tables VI to VIII vary the
        number of peaks, the length of their shifts and the time between changes. The dots show the errors themselves.
    - {show: "shared.duels:dots", of: table-v}
    - show: shared.duels:table
      of: table-v
      folded: false
      note: The likely misprint for PSO-T on f11 is never taken as the best.
    - show: shared.duels:table
      of: ctr
      note: PSO-CTR's runs are those of the paper's study.
      lacking: The paper's study has no run of PSO-CTR on race's problems with as many environments.
    - show: shared.duels:table
      of: running
      folded: false
      note: The running error is the mean error of the algorithm's current solution, read 50 times in each environment.
        The offline error would be unfair to CTR, which tries each group of variables with old values for the others.
      lacking: The running error of race and PSO-CTR needs the result folders.
  Modular GMPB:
    - {show: "shared.duels:dots", of: modular}
    - {show: "shared.duels:table", of: modular}
  500 and 1,000 dimensions:
    - {show: "shared.duels:dots", of: large}
    - {show: "shared.duels:table", of: large}
    - show: shared.parts:grouping
      method: ERDG
      where: {name: PSO-CTR-ERDG}
  Ablation:
    - show: shared.duels:ratios
      of: ablation
      note: Each line switches off one mechanism of race. A ratio above 1 means that the mechanism helps.
  Provenance:
    - {show: "shared.parts:provenance", settings: false}
