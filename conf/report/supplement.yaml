# The report on the supplement's experiments; docs/pipeline.md explains the keys.
title: The paper's parameters, tested
about:
  - text: "This report tests the parameter values in Table III of Yazdani, Omidvar, Branke, Nguyen and Yao, “Scaling Up
      Dynamic Optimization Problems” (IEEE TEVC 24(1), 2020). The paper justifies them by experiments in a supplement,
      which we could not obtain. So we ran the experiments that the paper names, with values, functions and sizes of
      our own choice."
kind: supplement.evidence:Supplement
folded: [Provenance]

sections:
  Findings:
    - show: supplement.parts:answer
      caption: Each dot is a value that we tried in place of the one in Table III. The error is the gap to the optimum just
        before a change, and the ratio is a geometric mean over the functions. To the left of the line, the other value
        is better. A filled dot is significantly better on at least one function and worse on none. The best value of
        each row is written above its dot.
    - text: PSO, CMA-ES, DynDE and jDE are optimizers. Each runs inside a framework. C splits the variables into
        independent groups, and T follows several peaks, each with its own population. CT does both. CTR also gives
        more evaluations to the populations that need them. The functions f6, f9 and f10 have 50 variables. Some of
        them interact in f6, none in f9, and all in f10. lsdop keeps the values of Table III as its defaults, which
        are listed in
      link: ../../docs/readings.md
  Verdicts:
    - show: supplement.parts:verdicts
      note: A choice holds if no other value is significantly better on any function. It is a compromise if each value
        that is better on one function is worse on another. The test is Wilcoxon's signed-rank test on runs that meet
        the same landscapes, with Holm's correction at α = 0.05 over a choice's values on one function.
  Population size under CTR:
    - show: supplement.parts:sensitivity
      key: population
      label: Population
      caption: The size of each tracking population. Table III gives PSO 5, 7 or
        10 particles by the size of the group; here one size serves all groups.
  Population size under C:
    - show: supplement.parts:sensitivity
      key: single_population
      label: Population
      caption: The size of a group's only population. The paper cites Tables S-I to S-VIII for both kinds of size.
  Brownian members:
    - show: supplement.parts:sensitivity
      key: brownian
      label: Brownian members
      caption: How many of DynDE's members are drawn at random around its best one (Tables S-III and S-VII).
  Deactivation radius:
    - show: supplement.parts:sensitivity
      key: r_deact
      label: r_deact
      caption: CTR pauses a tracking population until the next change, once that population is narrower than r_deact (Table S-XI).
  100 and 200 dimensions:
    - show: supplement.parts:scale
      caption: The four optimizers on f11 and f13, which have 100 variables, and on f16 and f18, which have 200
        (Section S-IV). The runs are shorter than the paper's, so the errors cannot be compared with those of Table V.
  Line 13 of Algorithm 2:
    - text: One population searches for new peaks, and it may reach a peak that another already tracks. Line 13 of
        the paper's Algorithm 2 then restarts it. EDOLAB, the authors' later code, keeps the better of the two.
        lsdop's default follows EDOLAB and not the paper's text, because it came closer to the published errors when
        we chose it. Here are both rules, for CTR and CT with each optimizer. The printed rule is
        framework.free_exclusion=restart.
    - show: supplement.exclusion:agreement
      lacking: This needs the paper's study, with runs of the same seed and length as those of the printed rule.
  Provenance:
    - {show: "shared.parts:provenance", settings: false}
