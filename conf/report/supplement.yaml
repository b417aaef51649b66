# The report on the supplement's experiments; docs/reports.md explains the keys.
title: The paper's parameters, tested
kind: supplement.evidence:Supplement
folded: [Provenance]

sections:
  Findings:
    - show: supplement.parts:answer
      caption: Each dot is another value than the one in Table III, the paper's table of parameters. Left of the line its
        error, the gap to the optimum before a change, is lower, as a geometric mean over three functions. A filled dot
        is significantly better on one of them and worse on none. The best of each row is labelled.
    - text: Yazdani, Omidvar, Branke, Nguyen and Yao (IEEE TEVC 24(1), 2020) justify Table III by experiments in a
        supplement, which we could not obtain. These are the experiments that the paper names. Their values, functions
        and sizes are our own choice, so there are no published figures to compare with.
    - text: PSO, CMA-ES, DynDE and jDE are optimizers. Each runs inside a framework. C splits the variables into
        independent groups, T tracks several peaks with a population each, CT does both, and CTR also shares the
        evaluations out by need. f6, f9 and f10 have 50 variables, which are partly separable, all separable and all
        interacting. The defaults stay Table III's, as listed in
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
      caption: How many of DynDE's members are drawn at random round its best one (Tables S-III and S-VII).
  Deactivation radius:
    - show: supplement.parts:sensitivity
      key: r_deact
      label: r_deact
      caption: CTR rests a tracking population until the next change once it is narrower than r_deact (Table S-XI).
  100 and 200 dimensions:
    - show: supplement.parts:scale
      caption: The four optimizers on f11 and f13, which have 100 variables, and on f16 and f18, which have 200
        (Section S-IV). The runs are shorter than the paper's, so the errors do not compare with Table V's.
  Provenance:
    - {show: "shared.parts:provenance", settings: false}
