# The report on the study of structure; docs/pipeline.md explains the keys.
title: When a problem is not a sum of independent groups
about:
  - text: "Yazdani, Omidvar, Branke, Nguyen and Yao (“Scaling Up Dynamic Optimization Problems”, IEEE TEVC 24(1), 2020)
      solve a large, changing problem by splitting its variables into independent groups. That needs an objective which
      is an exact sum over such groups, and the paper leaves the other cases open. This report measures what happens
      when groups share variables, when the sum is seen through an increasing function, and when the values are noisy."
  - text: It compares the paper's algorithms, of which PSO-CTR is the best, with race. race is lsdop's own solver. It
      learns which variables interact while it searches, and is described in
    link: ../../docs/race.md
kind: structure.evidence:Structure
reference: race
held_out: ["overlap[56]*"]  # as in docs/race.md, under "Development"
ratio_floor: 0.01
folded: [Provenance]

comparisons:
  true-groups:
    title: race with learned groups and with the true groups
    where: {benchmark: "overlap?", name: [race, race-true-groups]}
    measures: [error]
    floor: 0.01
    role: variant
  ablation:
    title: race with one setting changed
    where: {name: [race, "race-*=*"]}
    floor: 0.01
    role: variant

sections:
  Findings:
    - show: shared.parts:answers
    - text: An error over several functions is the geometric mean of their medians, in which a median below 0.01 counts
        as 0.01. PSO-CTR-RDG3 finds its groups with another method than the paper's, and PSO-CTR-told is told of the
        noise. The ranks on CEC 2013 are no claim of a record, since later papers may have better results.
    - text: race was developed on CMPB (the paper's benchmark, with the functions f1 to f20), on overlap1 to overlap4
        and on CEC 2013, and also on GMPB, BBOB and some smooth functions. Results on these may be better than on a new
        problem. Only overlap5 and overlap6 in this report were kept out of its development.
    - text: An environment is the time between two changes. The error is the gap between the optimum and the
        algorithm's solution at the end of an environment, averaged over the environments. It is always measured on
        the true objective, without any transform or noise. The runs are shorter than the paper's 100 environments, so
        the search for the first peaks weighs more. The terms are explained in
      link: ../../docs/concepts.md
  What does overlap cost?:
    - show: structure.costs:cost
      name: overlap
      subject: overlap
      benchmarks: [overlap1, overlap2, overlap3, overlap4]
      conditions: &overlap {No overlap: -overlap=0, Overlap: ""}
      leading: [PSO-CTR, race]
      others: [PSO-CTR-RDG3, PSO-CTR-true-groups]
    - show: structure.costs:cost
      name: overlap-large
      subject: overlap
      benchmarks: [overlap5, overlap6]
      conditions: *overlap
      leading: [PSO-CTR-RDG3, race]
      others: [PSO-CTR-true-groups]
    - text: A component is one term of the sum. In overlap1 to overlap6, which have 50 to 1,000 variables, neighbouring
        components share one or two variables. Without overlap, the same components have variables of their own. That
        problem is a little larger, and has more evaluations in proportion.
    - text: PSO-CTR finds its groups with DG2, as in the paper. DG2 joins components that overlap, and in 1,000 variables
        it needs more evaluations than an environment has. PSO-CTR-RDG3 uses RDG3 instead, which closes a group at
        about 50 variables. PSO-CTR-true-groups is given the components at no cost. Each shared
        variable then belongs to the first component that holds it.
  Does race find the true structure?:
    - show: structure.graphs:graphs
      benchmarks: [overlap2, overlap5]
  Is the learned structure as good as the true groups?:
    - {show: "structure.costs:true_groups", of: true-groups}
    - {show: "shared.duels:dots", of: true-groups, staggered: true}
    - show: shared.duels:table
      of: true-groups
    - text: race-true-groups is given the components, with each shared variable in the first one that holds it. It learns
        nothing more, so it does not know which groups are neighbours.
  What does a monotone transform cost?:
    - show: structure.costs:cost
      name: monotone
      subject: a monotone transform
      benchmarks: [f6, f8, f11, f16]
      conditions: {No transform: "", Square root: -monotone=sqrt, Square: -monotone=square, Logarithm: -monotone=log}
      leading: [PSO-CTR, race]
      others: [PSO-CT, PSO-C, PSO-T]
    - text: The algorithm is given an increasing function of the objective. The optimum and the order of all points
        stay the same, but the objective is no longer a sum. The functions have 50 to 200 variables. Among the paper's
        frameworks, C splits the variables into groups, T follows several peaks, CT does both, and CTR also gives more
        evaluations to the populations that need them.
  What does noise cost?:
    - show: structure.costs:cost
      name: noise
      subject: noise
      benchmarks: [f6, f8, f11]
      conditions: {No noise: "", Noise of 0.01: -noise=0.01, Noise of 1: -noise=1}
      leading: [PSO-CTR, PSO-CTR-told, race]
      others: [race-told, race-told-ERDG, PSO-CT, PSO-C, PSO-T]
    - text: Gaussian noise with this standard deviation is added to each value. For scale, the peaks of each component
        are 30 to 70 high. An algorithm with “told” in its name is told that there is noise, and measures how much
        (framework.noise=auto). That is lsdop's addition to PSO-CTR, which then groups by ERDG. race-told-ERDG also
        starts from the groups of ERDG. Plain race has to notice the noise by itself.
  Which grouping method finds what, and at what price?:
    - show: structure.grouping:methods
      families:
        CMPB: "f[0-9]*"
        CEC 2013 (no overlap): ["lsgo?", lsgo10, lsgo11, lsgo15]
        Overlapping problems: ["overlap?", lsgo12, lsgo13, lsgo14]
      overlapping: Overlapping problems
      lacking: This needs the results of `lsdop grouping`, in folders called grouping-* beside runs.csv.
    - text: DG2, ERDG and RDG3 test differences of values, so they need a sum. IRRG tests only the order of values. It
        may therefore separate variables of one component if each has its best value whatever the others are, as
        on a single cone. An environment of CMPB has 500 evaluations per variable, and a run of CEC 2013 has about
        3,000. The methods are described in
      link: ../../docs/decomposition.md
  Where does race stand on CEC 2013?:
    - show: structure.lsgo:standing
    - text: CEC 2013 is the standard suite for large problems that do not change. Its 15 functions, which lsdop calls
        lsgo1 to lsgo15, have up to 1,000 variables and are minimized. This is no claim of a record. The published means are the best that we could
        read, later papers may have better ones, and race was developed on this suite.
    - text: The means of CBCC, CCFR2 and SHADE-ILS are of 25 runs by Komarnicki, Przewozniczek, Kwasnicka and Walkowiak
        (doi 10.1109/TEVC.2022.3216968). We computed them from results.xlsx in the repository kommar/IRRG. SHADE-ILS (2018)
        and MOS (2013) won the competitions of those years, so SHADE-ILS is ranked twice. Their means are from a third party's transcription, in
        the repository MostafaMassoud/DT-GSK.
  Ablation:
    - text: With decomposition=erdg, race takes its first groups from ERDG. With cooperative=false it has no groups.
        With whole_vector=false it never searches all variables at once. With joint_groups=false it does not search
        large overlapping components, or patches of a chain, as wholes. With quasi_newton=false it does not try the step of L-BFGS.
    - text: A function of CEC 2013 with “short” in its name has fewer evaluations than usual (1,500,000 on lsgo12, and 600,000 on
        the others). It is run only with the setting that is meant for its structure. The minimum of lsgo14 is unknown, so its value stands for its error.
    - show: shared.duels:ratios
      of: ablation
      note: Each line changes one setting. A ratio above 1 means that
        the mechanism helps. A median of 0.01 stands for 0.01 or less.
  Provenance:
    - {show: "shared.parts:provenance", settings: false}
