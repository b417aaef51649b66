# The report on the second study; docs/reports.md explains the keys.
title: Beyond the paper
reference: race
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
    title: The paper's Tables V–VIII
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
    - text: The error is how far the deployed solution falls short of the optimum just before each change (the
        paper's Eq. 24). The offline error is that of the best point evaluated since the last change, averaged
        over all evaluations. A difference is significant by Wilcoxon's signed-rank test on runs that meet the
        same landscapes, with Holm's correction at α = 0.05.
    - text: The rivals are the field's multi-swarm baselines on the first three families, a warm-started CMA-ES on
        BBOB, and the paper's best framework, PSO-CTR, on the rest. race is lsdop's own solver, with one setting
        for all problems, and is described in
      link: ../../docs/race.md
  Where race loses or ties:
    - show: shared.duels:losses
      note: Medians, but means against the best published on F1 to F12.
  Each rival in each family:
    - show: shared.duels:summary
      note: Medians, but means against the best published on F1 to F12. Published figures are of 100 environments,
        and have no runs to test.
  The competitions' instances:
    - text: The first table has race and the three baselines with the lowest published errors on F1 to F12, in the
        competitions' measure. Holm's correction runs over its six pairs on each instance.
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
      note: The other is the lowest mean of the seven entrants of CEC 2025, and for the error also of 29 algorithms run in
        EDOLAB. The next section gives their credit.
  Our baselines beside the published ones:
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
      note: The published means are of 31 runs of 100 environments, on other landscapes. A baseline deploys the
        best point that it evaluated, so its error is the field's error before a change. PSO-T is only close kin
        to mPSO.
    - show: beyond.published:baselines
      source: cec2025
      metric: offline_error
      names: {gi_amppso: GI-AMPPSO, spso_ap_ad: SPSO_AP_AD, acfpso: ACFPSO}
      note: The published means are those of the entries to CEC 2025.
  Other generators:
    - {show: "shared.duels:dots", of: generators}
    - {show: "shared.duels:table", of: generators}
  Drifting BBOB:
    - text: The 24 BBOB functions with a moving optimum, which changes after 200 evaluations per variable. An
        error below 1e-8, BBOB's usual precision, counts as 1e-8.
    - {show: "shared.duels:dots", of: bbob-5}
    - {show: "shared.duels:table", of: bbob-5}
    - {show: "shared.duels:dots", of: bbob-10}
    - {show: "shared.duels:table", of: bbob-10}
    - {show: "shared.duels:dots", of: bbob-20}
    - {show: "shared.duels:table", of: bbob-20}
  The paper's scenarios:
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
      note: The running error is that of the solution that would be deployed, read 50 times in each environment and
        averaged. It stands in for the offline error, which would overstate race's lead, since CTR evaluates its
        points within an outdated context vector.
      lacking: The running error of race and PSO-CTR needs the result folders.
  Modular GMPB:
    - {show: "shared.duels:dots", of: modular}
    - {show: "shared.duels:table", of: modular}
  500 and 1,000 dimensions:
    - {show: "shared.duels:dots", of: large}
    - {show: "shared.duels:table", of: large}
    - show: shared.parts:grouping
      method: ERDG
      where: {benchmark: ["f[0-9]*"], dynamics: default, name: [race, PSO-CTR-ERDG]}
  Ablation:
    - {show: "shared.duels:ratios", of: ablation, note: "Above 1, the mechanism helps. Errors count from 1e-8."}
  Provenance:
    - {show: "shared.parts:provenance", settings: false}
