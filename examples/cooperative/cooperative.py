"""Algorithm 2 of Yazdani et al. (IEEE TEVC 24(1), 2020) with PSO. Line and equation numbers are the paper's.

Each group of variables has a list of swarms: first the free one, which looks for new peaks, and then the
trackers, which each follow a peak. Without the decorators this is plain NumPy, and gives the same result.
"""

import numba
import numpy as np

import lsdop

CHI, PULL = 0.729843788, 2.05  # PSO's constriction factor, and c1 = c2
EXCLUSION, DEACTIVATION, FIRST_SHIFT = 0.5, 0.001, 0.01  # as shares of the search range
LARGEST_SWARM = 10  # the search pauses this many evaluations before a change, to deploy its solution
Vector, Matrix = numba.float64[::1], numba.float64[:, ::1]


def solve(problem, rng, decomposition="dg2", allocation=True):
    groups = lsdop.decompose(problem, problem.lower, problem.upper, decomposition, vectorized=True).groups
    rng = np.random.Generator(np.random.SFC64(rng.integers(2**63)))  # the fastest of NumPy's generators
    search(problem, rng, numba.typed.List(map(np.array, sorted(groups, key=len))), allocation)


@numba.njit
def search(problem, rng, groups, allocation):
    context = problem.lower + (problem.upper - problem.lower) * rng.random(problem.dimension)  # line 4
    components = [[Swarm(problem, rng, variables, context)] for variables in groups]  # lines 2–3
    while not problem.finished:
        while problem.evaluations_to_change > LARGEST_SWARM:
            progress = [explore(problem, rng, swarms, allocation) for swarms in components]
            if allocation:
                allocate(problem, rng, components, np.array(progress))
        for swarms in components:  # lines 31 and 38–39
            context[swarms[0].variables] = best_of(swarms, 0).best
        problem.deploy(context)
        problem.log("trackers", sum([len(swarms) - 1 for swarms in components]))
        for _ in range(problem.evaluations_to_change):  # wait for the change
            problem(context)
        for swarms in components:  # lines 33–37
            for tracker in swarms[1:]:
                tracker.follow_peak(problem, rng)
            for swarm in swarms:
                swarm.reevaluate(problem)


@numba.njit
def explore(problem, rng, swarms, allocation):
    """Lines 7–23: an iteration of each active swarm of one component. Returns the gain in its best value."""
    free, before, extent = swarms[0], best_of(swarms, 0).value, problem.upper[0] - problem.lower[0]
    radius = EXCLUSION * extent / max(len(swarms) - 1, 1) ** (1 / len(free.variables))  # Eq. 21
    free.iterate(problem, rng)
    if has_converged(free.x, radius):
        swarms.append(free)
        swarms[0] = Swarm(problem, rng, free.variables, free.context)
    elif loser_near(swarms, 0, radius) == 0:
        free.restart(problem, rng)
    for index in range(len(swarms) - 1, 0, -1):
        tracker = swarms[index]  # numba 0.68 may fail to compile `:=` here
        if tracker.active:
            tracker.iterate(problem, rng)
            tracker.active = not (allocation and has_converged(tracker.x, DEACTIVATION * extent))
            loser = loser_near(swarms, index, radius)
            if loser > 0:
                swarms[loser] = swarms[-1]  # numba 0.68 may crash after `pop(loser)`
                swarms.pop()
    return best_of(swarms, 0).value - before


@numba.njit
def allocate(problem, rng, components, progress):
    """Lines 24–29, the resource allocation: which trackers get an extra iteration."""
    for tracker in components[progress.argmax()][1:]:
        if tracker.active:
            tracker.iterate(problem, rng)
    for swarms in components:
        if len(swarms) > 1:
            leader = best_of(swarms, 1)
            if leader.active:
                leader.iterate(problem, rng)


@numba.experimental.jitclass
class Swarm:
    variables: numba.int64[::1]
    context: Vector  # one array, which all swarms share
    x: Matrix  # a row per particle
    velocity: Matrix
    memory: Matrix  # the personal bests
    fitness: Vector  # their values
    best: Vector  # g*, a row of `memory`
    value: float  # of g*
    active: bool
    changes: int  # how many changes it has seen as a tracker
    previous_best: Vector  # g* at the last change
    travel: float  # the distance that g* has moved since the first change

    def __init__(self, problem, rng, variables, context):
        size = 5 if len(variables) <= 5 else 7 if len(variables) <= 7 else LARGEST_SWARM  # Table III
        self.variables, self.context, self.changes, self.travel = variables, context, 0, 0.0
        self.x, self.fitness = np.zeros((size, len(variables))), np.zeros(size)
        self.velocity, self.memory = self.x.copy(), self.x.copy()
        self.best = self.memory[0]
        self.restart(problem, rng)

    def restart(self, problem, rng):
        for j, variable in enumerate(self.variables):
            for p in range(len(self.x)):
                self.memory[p, j] = rng.uniform(problem.lower[variable], problem.upper[variable])
        self.velocity[:] = 0.0
        self.reevaluate(problem)

    def follow_peak(self, problem, rng):
        """After a change, spread a tracker as far as its peak usually moves."""
        shift = FIRST_SHIFT * (problem.upper[0] - problem.lower[0])
        if self.changes:
            self.travel += np.sqrt(sum(np.square(self.best - self.previous_best)))
            shift = self.travel / self.changes  # Eq. 23
        self.previous_best, self.changes = self.best.copy(), self.changes + 1
        for j, variable in enumerate(self.variables):
            for p in range(len(self.x)):
                x = self.previous_best[j] + (rng.uniform(-shift, shift) if p else 0.0)  # Eq. 22
                self.memory[p, j] = min(max(x, problem.lower[variable]), problem.upper[variable])

    def reevaluate(self, problem):
        """Go to the personal bests, and forget their old values."""
        self.x, self.fitness[:], self.value, self.active = self.memory.copy(), -np.inf, -np.inf, True
        self.evaluate(problem)

    def iterate(self, problem, rng):
        """One iteration of PSO. A particle stops at the edge of the box."""
        x, velocity, memory = self.x, self.velocity, self.memory
        for j, variable in enumerate(self.variables):
            lower, upper, best = problem.lower[variable], problem.upper[variable], self.best[j]
            for p in range(len(x)):
                pull = rng.random() * (memory[p, j] - x[p, j]) + rng.random() * (best - x[p, j])
                velocity[p, j] = CHI * (velocity[p, j] + PULL * pull)
                x[p, j] += velocity[p, j]
                if not lower <= x[p, j] <= upper:
                    x[p, j], velocity[p, j] = min(max(x[p, j], lower), upper), 0.0
        self.evaluate(problem)

    def evaluate(self, problem):
        x, memory, fitness = self.x, self.memory, self.fitness
        if problem.evaluations_to_change > LARGEST_SWARM:
            values = problem.evaluate_group(x, self.variables, self.context)
            for p, value in enumerate(values if problem.maximize else -values):
                if value > fitness[p]:
                    fitness[p] = value
                    for j in range(x.shape[1]):
                        memory[p, j] = x[p, j]
                if value > self.value:
                    self.best, self.value = memory[p], value


@numba.njit
def best_of(swarms, first):
    best, value = first, -np.inf
    for index in range(first, len(swarms)):
        its_value = swarms[index].value
        if its_value > value:
            best, value = index, its_value
    return swarms[best]


@numba.njit
def loser_near(swarms, index, radius):
    """Lines 12 and 19: the worse of this swarm and a tracker within the radius, or -1 if there is none."""
    best, value = swarms[index].best, swarms[index].value
    for rival in range(1, len(swarms)):
        if rival != index and are_near(best, swarms[rival].best, radius):
            return index if value <= swarms[rival].value else rival
    return -1


@numba.njit
def has_converged(x, radius):
    for p in range(len(x)):
        for q in range(p):
            if not are_near(x[p], x[q], radius):
                return False
    return True


@numba.njit
def are_near(a, b, radius):
    squares = 0.0
    for j in range(len(a)):
        squares += (a[j] - b[j]) * (a[j] - b[j])
    return squares < radius * radius
