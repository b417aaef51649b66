# CMPB, D = 200: a random graph of 24 components of 7 to 15 variables, in which neighbours share two.
name: overlap4
components: [7, 9, 12, 15, 7, 9, 12, 15, 7, 9, 12, 15, 7, 9, 12, 15, 7, 9, 12, 15, 7, 9, 12, 15]
separable: 0
overlap: 2  # how many variables two neighbours share
overlap_graph: random  # chain, ring or random
