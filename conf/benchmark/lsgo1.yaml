# CEC 2013 f1: the separable elliptic function. The other 14 functions take their values from here.
name: lsgo1
generator: lsgo
function: 1  # its number in the large-scale suite of CEC 2013
components: []  # not used: the function has its own structure
separable: 0  # not used: the function has its own structure

environments: 1  # as in the competition; with more, the optimum moves
milestones: [120000, 600000, 3000000]  # the best error so far is recorded at these counts of evaluations
dynamics:  # the benchmark's own dynamics; they replace the default dynamics
  frequency: 3000000
  bounds: [-100.0, 100.0]
  shift_severity: 2.0  # 1% of the box's width
