# The report on the paper's study; docs/pipeline.md explains the keys.
title: The paper's study, reproduced
about:
  - text: "This report repeats the experiments of Yazdani, Omidvar, Branke, Nguyen and Yao, “Scaling Up Dynamic
      Optimization Problems: A Divide-and-Conquer Approach”, IEEE Transactions on Evolutionary Computation 24(1), 2020,
      and compares our errors with the published ones. The paper solves large problems that change over time by
      splitting their variables into independent groups."
kind: paper.evidence:Paper
folded:
  - Agreement by optimizer
  - Figures 1 and 2
  - Variable interactions
  - Pairwise tests of Table V
  - Friedman ranks of Table V
  - Box plots of Table V
  - Convergence of Table V
  - Swept settings
  - Provenance

# Each rule is this project's reading of a sentence in the paper's section `source`, and can fail.
claims:
  ctr_is_best:
    claim: CTR is the best framework on most functions
    source: V-B1
    rule: In Table V, CTR wins against all three others on most of the functions.
    test: paper.claims:ctr_is_best
    with: {optimizers: [pso], benchmarks: ["f*"]}
  nonseparable_exception:
    claim: Functions that cannot be decomposed are the exception
    source: V-B1
    rule: In Table V, CTR wins against all three others on at most half of f5, f10, f15 and f20.
    test: paper.claims:ctr_is_not_best
    with: {benchmarks: [f5, f10, f15, f20]}
  ctr_beats_ct:
    claim: CTR beats CT
    source: V-B1
    rule: In Table V, CTR wins against CT on most of the functions that can be decomposed.
    test: paper.claims:beats
    with: {winners: [ctr], loser: ct, benchmarks: &decomposable ["f[1-46-9]", "f1[1-46-9]"]}
  decomposition_beats_t:
    claim: Decomposition beats T
    source: V-B1
    rule: In Table V, each of CTR, CT and C wins against T on most of the functions that can be decomposed.
    test: paper.claims:beats
    with: {winners: [ctr, ct, c], loser: t, benchmarks: *decomposable}
  tracking_beats_c:
    claim: Tracking beats C
    source: V-B1
    rule: In Table V, each of CTR and CT wins against C on most of the functions.
    test: paper.claims:beats
    with: {winners: [ctr, ct], loser: c, benchmarks: ["f*"]}
  settles:
    claim: CTR and CT settle by about the fifth environment
    source: V-B1
    rule: In Figure 2's cells, take the mean error of environments 1 to 4, 5 to 7 and 11 to 20. The second is below
      the first, and at most 1.5 times the third.
    test: paper.claims:settles
    with:
      where: {benchmark: [f6, f7], framework: [ctr, ct], optimizer: pso, dynamics: default}
      phases: [[1, 4], [5, 7], [11, 20]]
      within: 1.5
  grows_with_peaks:
    claim: The error grows with the number of peaks
    source: V-B2, VI
    rule: In Table VI, it grows from up to 5 peaks to up to 20.
    test: paper.claims:error_grows
    with: {mild: {dynamics: peaks5}, harsh: {dynamics: peaks20}}
  grows_with_shift:
    claim: The error grows with the peaks' shift
    source: V-B2, VI
    rule: In Table VII, it grows from shifts up to 1 to shifts up to 5.
    test: paper.claims:error_grows
    with: {mild: {dynamics: shift1}, harsh: {dynamics: shift5}}
  grows_with_frequency:
    claim: The error grows as changes come faster
    source: V-B2, VI
    rule: In Table VIII, it grows from 1000D evaluations between changes to 200D.
    test: paper.claims:error_grows
    with: {mild: {dynamics: freq1000}, harsh: {dynamics: freq200}}
  grows_with_dimension:
    claim: The error grows with the dimension
    source: VI
    rule: In Table V, it grows from 25 variables to 200.
    test: paper.claims:error_grows
    with: {mild: {benchmark: "f[1-5]"}, harsh: {benchmark: ["f1[6-9]", f20]}}
  gain_at_high_frequency:
    claim: CTR gains more when changes are frequent
    source: V-B2
    rule: The gain is CT's median over CTR's, as a geometric mean over f6 to f10. The 95% bootstrap interval of
      the gain at 200D over that at 1000D lies above 1.
    test: paper.claims:gain_grows
    with: {levels: {freq1000: 1000D, default: 500D, freq200: 200D}}
  gain_at_strong_shifts:
    claim: CTR gains more when shifts are strong
    source: V-B2
    rule: The gain is CT's median over CTR's, as a geometric mean over f6 to f10. The 95% bootstrap interval of
      the gain at shifts up to 5 over that at shifts up to 1 lies above 1.
    test: paper.claims:gain_grows
    with: {levels: {shift1: shifts up to 1, default: up to 3, shift5: up to 5}}
  ctr_is_best_with_any_optimizer:
    claim: CTR is best with any optimizer
    source: V-B3
    rule: In Table IX, with each optimizer, CTR wins against all three others on most of the functions.
    test: paper.claims:ctr_is_best
    with: {optimizers: &optimizers [pso, cmaes, dynde, jde], benchmarks: &d50 [f6, f7, f8, f9, f10]}
  pso_is_best_under_ctr:
    claim: PSO is the best optimizer under CTR
    source: V-B3
    rule: In Table IX, under CTR, PSO wins against all three others on most of the functions.
    test: paper.claims:pso_is_best
    with: {optimizers: *optimizers}
  two_orders_of_magnitude:
    claim: The gain reaches two orders of magnitude
    source: VI
    rule: On some function of Table V, T's median is at least 100 times CTR's.
    test: paper.claims:gain_reaches
    with: {least: 100}

sections:
  Findings:
    - show: paper.parts:answer
    - show: paper.parts:strips
      caption: Each dot is a cell of the paper's tables, which means one algorithm on one problem. The error is the gap to the
        optimum just before a change. In the grey band, our error is within a factor of 2 of the published one. The counts
        on the left are of the dots in that band. jDE-EDOLAB is jDE with one setting from EDOLAB, the authors' later
        code. The sentence above does not count it.
    - text: The optimizers PSO, CMA-ES, DynDE and jDE each run inside a framework. C splits the variables into
        independent groups, and T follows several peaks, each with its own population. CT does both. CTR also
        gives more evaluations to the populations that need them. The test functions f1 to f20 have 25 to 200 variables.
  Exceptions:
    - show: paper.parts:failed_claims
    - show: paper.gaps:gaps
      causes:
        - where: {optimizer: jde, benchmark: f10}
          side: above
          cause: The authors probably drew jDE's step size F from another range than the paper states. Their later
            platform EDOLAB does, and jDE-EDOLAB follows it. This is an inference, as the paper's own code is not public.
          command: lsdop run -m benchmark=f10 framework=ctr,ct,t optimizer=jde,jde_edolab runs=5
        - where: {optimizer: cmaes, benchmark: f9, framework: [ctr, ct]}
          side: above
          cause: The search often loses the highest peak. The paper lets CMA-ES's mean stand for its best point, and a
            mean can get worse. With the best mean so far the gap closes.
          command: python examples/agreement/lost_trackers.py
        - where: {optimizer: cmaes, framework: t}
          side: below
          cause: The published errors are near those of a random point, so that search seems not to have worked. On f10,
            T and CT do the same search, yet the paper gives 590 and 1.33.
          command: python examples/agreement/random_point.py
        - where: {optimizer: pso, benchmark: f9, framework: ctr}
          side: below
          cause: We let a new population go on if it beats the one that already tracks its peak, as EDOLAB does. That helps
            most with small shifts (shift1) or rare changes (freq1000). The paper restarts it (line 13 of Algorithm 2),
            and with that rule the gap closes.
          command: lsdop run -m benchmark=f9 dynamics=shift1,freq1000 framework.free_exclusion=keep_better,restart runs=5
        - where: {optimizer: pso, benchmark: f11, framework: t}
          side: above
          cause: The published 64.5 is likely a misprint. The paper gives 500 and more on the similar functions f12 and f13.
          command: lsdop run -m benchmark=f11,f12,f13 framework=t runs=5
    - text: The evidence for each cause is in
      link: ../docs/agreement.md
  The paper's claims:
    - text: We turned each claim into a rule that our runs can pass or fail. The rules are our reading of the paper's
        sentences, and stand in the second table. An environment is the time between two changes. To decompose a
        function is to split its variables into independent groups.
    - show: paper.parts:verdicts
      note: A win or a loss is a significant difference by the tests of Tables V–IX. The error grows if each framework's
        medians do, as a geometric mean over the functions, and the 95% bootstrap interval of the growth over all
        frameworks lies above 1. D is the number of variables.
  Tables V–IX:
    - show: paper.parts:size
    - text: The tables are numbered as in the paper. The error is that of the solution held just before
        each change, averaged over the environments. D is the number of variables. Within each row, every pair of
        frameworks is compared by Wilcoxon's signed-rank test, with Holm's correction at α = 0.05. Our copy of the
        paper lacks the component sizes of f11 to f13 and f16 to f18, so we reconstructed them.
    - show: paper.tables:table
      name: Table V
      subject: PSO on f1 to f20
      where: &table-v {optimizer: pso, dynamics: default}
      by: D
      blocks:
        25D: {benchmark: [f1, f2, f3, f4, f5]}
        50D: {benchmark: *d50}
        100D: {benchmark: [f11, f12, f13, f14, f15]}
        200D: {benchmark: [f16, f17, f18, f19, f20]}
    - show: paper.tables:table
      name: Table VI
      subject: PSO by number of peaks
      where: &varied {optimizer: pso, benchmark: *d50}
      by: Peaks
      blocks: {1 to 5: {dynamics: peaks5}, 1 to 10: {dynamics: default}, 1 to 20: {dynamics: peaks20}}
    - show: paper.tables:table
      name: Table VII
      subject: PSO by shift severity
      where: *varied
      by: Shift severity
      blocks: {0.5 to 1: {dynamics: shift1}, 0.5 to 3: {dynamics: default}, 0.5 to 5: {dynamics: shift5}}
    - show: paper.tables:table
      name: Table VIII
      subject: PSO by evaluations between changes
      where: *varied
      by: Frequency
      blocks: {200D: {dynamics: freq200}, 500D: {dynamics: default}, 1000D: {dynamics: freq1000}}
    - show: paper.tables:table
      name: Table IX
      subject: the four optimizers
      where: {dynamics: default, benchmark: *d50}
      by: Optimizer
      blocks:
        PSO: {optimizer: pso}
        CMA-ES: {optimizer: cmaes}
        DynDE: {optimizer: dynde}
        jDE: {optimizer: jde}
        jDE-EDOLAB: {optimizer: jde_edolab}
  Decomposition:
    - text: DG2 is the method that finds the groups of interacting variables. It needs a threshold to tell an interaction
        from round-off. An instance is one run's landscape of f1 to f20.
    - show: paper.parts:thresholds
    - show: shared.parts:grouping
      method: With RDG2's threshold, DG2
      where: {dynamics: "!default"}
      under: of Tables VI–VIII
      table: false
    - text: lsdop's other studies are described in
      link: ../docs/pipeline.md
  Agreement by optimizer:
    - show: shared.parts:table
      data: agreement
      title: Our median divided by the published one
      columns:
        Optimizer: "{name}"
        Cells within a factor of 2: "{within} of {cells}"
        Geometric mean: "{geometric_mean_ratio:factor}"
        Lowest: "{least_ratio:factor}"
        Highest: "{greatest_ratio:factor}"
    - show: paper.parts:scatter
      caption: Each cell's median against the published one. In the grey band they are within a factor of 2. The bars are 95%
        bootstrap intervals.
  Figures 1 and 2:
    - show: paper.parts:figure_1
      caption: The paper's Figure 1. A sum of moving peaks benchmarks (MPB) has a peak for each combination of their peaks.
        Crosses mark the peaks of the sum.
    - show: shared.parts:figures
      draw: curve_figures
      name: figure-2
      where: {<<: *table-v, benchmark: [f6, f7]}
      caption: The paper's Figure 2. It shows the error of each algorithm's current solution in the first environments, averaged
        over the runs. Each jump is a change of environment.
      lacking: Figure 2 needs the curves of PSO on f6 or f7, which are in the result folders.
  Variable interactions:
    - {show: "shared.parts:report", section: Variable interactions, where: {<<: *table-v, benchmark: [f6, f7, f8, f9]}}
  Pairwise tests of Table V:
    - {show: "shared.parts:report", section: Pairwise tests, where: *table-v}
  Friedman ranks of Table V:
    - {show: "shared.parts:report", section: Friedman ranks, where: *table-v}
  Box plots of Table V:
    - {show: "shared.parts:report", section: Box plots, where: *table-v}
  Convergence of Table V:
    - {show: "shared.parts:figures", draw: environment_figures, where: *table-v}
  Swept settings:
    - {show: "shared.parts:report", section: Swept settings, where: {optimizer: pso}}
  Provenance:
    - show: shared.parts:provenance
