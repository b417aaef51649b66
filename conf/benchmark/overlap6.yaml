# CMPB, D = 1,000: a ring of 100 components of 7 to 17 variables, in which neighbours share two.
name: overlap6
components: [7, 12, 17, 7, 12, 17, 7, 12, 17, 7, 12, 17, 7, 12, 17, 7, 12, 17, 7, 12, 17, 7, 12, 17, 7, 12,
             17, 7, 12, 17, 7, 12, 17, 7, 12, 17, 7, 12, 17, 7, 12, 17, 7, 12, 17, 7, 12, 17, 7, 12, 17, 7,
             12, 17, 7, 12, 17, 7, 12, 17, 7, 12, 17, 7, 12, 17, 7, 12, 17, 7, 12, 17, 7, 12, 17, 7, 12, 17,
             7, 12, 17, 7, 12, 17, 7, 12, 17, 7, 12, 17, 7, 12, 17, 7, 12, 17, 7, 12, 17, 12]
separable: 0
overlap: 2  # how many variables two neighbours share
overlap_graph: ring  # chain, ring or random
