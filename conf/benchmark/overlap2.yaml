# CMPB, D = 100: a ring of 20 components of 6 variables, in which neighbours share one.
name: overlap2
components: [6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6]
separable: 0
overlap: 1  # how many variables two neighbours share
overlap_graph: ring  # chain, ring or random
