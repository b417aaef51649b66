# GMPB, D = 500: a random graph of 80 components of 5 to 10 variables, in which neighbours share one.
defaults: [gmpb, _self_]

name: overlap5
components: [5, 7, 8, 10, 5, 7, 8, 10, 5, 7, 8, 10, 5, 7, 8, 10, 5, 7, 8, 10, 5, 7, 8, 10, 5, 7, 8, 10, 5,
             7, 8, 10, 5, 7, 8, 10, 5, 7, 8, 10, 5, 7, 8, 10, 5, 7, 8, 10, 5, 7, 8, 10, 5, 7, 8, 10, 5, 7,
             8, 10, 5, 7, 8, 10, 5, 7, 8, 10, 5, 7, 8, 10, 5, 7, 8, 10, 5, 7, 8, 9]
separable: 0
overlap: 1  # how many variables two neighbours share
overlap_graph: random  # chain, ring or random
