# CMPB, D = 50: a chain of 7 components of 8 variables, in which neighbours share one.
name: overlap1
components: [8, 8, 8, 8, 8, 8, 8]
separable: 0
overlap: 1  # how many variables two neighbours share
overlap_graph: chain  # chain, ring or random
