# GMPB, D = 100: a chain of 14 components of 9 variables, in which neighbours share two.
defaults: [gmpb, _self_]

name: overlap3
components: [9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9]
separable: 0
overlap: 2  # how many variables two neighbours share
overlap_graph: chain  # chain, ring or random
