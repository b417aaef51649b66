"""Size limits. A larger request is refused before any memory is allocated for it."""

MAX_DIMENSION = 20_000
MAX_PEAKS = 10_000  # in one component
MAX_PEAK_COORDINATES = 20_000_000  # dimension × greatest peak count
MAX_ROTATION_ENTRIES = 20_000_000  # GMPB: squared component sizes × greatest peak count
MAX_BBOB_DIMENSION = 1_000  # ioh builds its rotations in cubic time
MAX_ENVIRONMENTS = 1_000_000
MAX_FREQUENCY = 10**12
MAX_POPULATION = 10_000
MAX_DG2_DIMENSION = 5_000
MAX_CURVE_POINTS = 1_000_000
MAX_SOLVER_BYTES = 2**30
MAX_RUNS = 100_000
MAX_FILE_BYTES = 2**28
