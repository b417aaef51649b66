# The choices of `lsdop report`, whose --help explains them. An edit here costs no run.
metric: error  # or offline_error
average: median  # or mean

# reference: Ours  # the algorithm that the marks of significance refer to
# holm: reference  # correct only for the tests against it
# algorithms: [climber, "*"]  # which to show, and in what order
# rename: {climber: Ours, gmpb1: F1, gmpb2: F2}
# label: main  # for the tables' LaTeX labels
# width: column  # of the figures
