# BBOB's sphere with a moving optimum. The other 23 functions take their values from here.
name: bbob1
_target_: lsdop.generators.bbob.DriftingBbob
function: 1  # its number in BBOB

dimension: 10  # the number of variables
shift: 0.1  # how far the optimum moves at a change, in the box [-5, 5]
instance: null  # BBOB's instance; null is the run's number plus 1
