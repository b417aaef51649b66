"""Algorithm 2 of Yazdani et al. (IEEE TEVC 24(1), 2020) with PSO. Line and equation numbers are the paper's.

Each group of variables has a list of swarms: first the free one, which looks for new peaks, and then the
trackers, which each follow a peak. Without the decorators this is plain NumPy, and gives the same result.
"""

import numba
import numpy as np

import lsdop

CHI, PULL = 0.729843788, 2.05  # PSO's constriction factor, and c1 = c2
LARGEST_SWARM = 10
# Lengths, as shares of the search range. As in the paper, all variables are taken to have the same range.
EXCLUSION, DEACTIVATION, FIRST_SHIFT = 0.5, 0.001, 0.01


def solve(problem, rng, decomposition="dg2", allocation=True):
    groups = lsdop.decompose(problem, problem.lower, problem.upper, decomposition, vectorized=True).groups
    rng = np.random.Generator(np.random.SFC64(rng.integers(2**63)))  # the fastest of NumPy's generators
    search(problem, rng, numba.typed.List(map(np.array, sorted(groups, key=len))), allocation)


@numba.njit
def search(problem, rng, groups, allocation):
    context = problem.lower + (problem.upper - problem.lower) * rng.random(problem.dimension)  # line 4
    components = [[restart(problem, rng, Swarm(variables, context))] for variables in groups]  # lines 2–3
    while not problem.finished:
        while has_time(problem):
            progress = [explore(problem, rng, swarms, allocation) for swarms in components]
            if allocation:
                allocate(problem, rng, components, np.array(progress))
        for swarms in components:  # lines 31 and 39
            best = best_of(swarms, 0)
            for j, variable in enumerate(best.variables):
                context[variable] = best.memory[best.leader, j]
        problem.deploy(context)
        problem.log("trackers", sum([len(swarms) - 1 for swarms in components]))
        for _ in range(problem.evaluations_to_change):  # too few are left for a swarm
            problem(context)
        for swarms in components:
            follow_change(problem, rng, swarms)


@numba.njit
def allocate(problem, rng, components, progress):
    """Lines 24–29, the resource allocation: which trackers get an extra iteration."""
    for tracker in components[progress.argmax()][1:]:
        if tracker.active:
            iterate(problem, rng, tracker)
    for swarms in components:
        if len(swarms) > 1 and best_of(swarms, 1).active:
            iterate(problem, rng, best_of(swarms, 1))


@numba.njit
def explore(problem, rng, swarms, allocation):
    """Lines 7–23: an iteration of each active swarm of one component. Returns the gain in its best value."""
    free, before, extent = swarms[0], best_of(swarms, 0).value, problem.upper[0] - problem.lower[0]
    radius = EXCLUSION * extent / max(len(swarms) - 1, 1) ** (1 / len(free.variables))  # Eq. 21
    iterate(problem, rng, free)
    if has_converged(free.x, radius):
        swarms.append(free)
        swarms[0] = restart(problem, rng, Swarm(free.variables, free.context))
    elif loser_near(swarms, 0, radius) == 0:
        restart(problem, rng, free)
    for index in range(len(swarms) - 1, 0, -1):
        if swarms[index].active:
            iterate(problem, rng, swarms[index])
            swarms[index].active = not (allocation and has_settled(swarms[index].x, DEACTIVATION * extent))
            loser = loser_near(swarms, index, radius)
            if loser > 0:
                swarms[loser] = swarms[-1]  # numba 0.68 may crash after `pop(loser)`
                swarms.pop()
    return best_of(swarms, 0).value - before


@numba.njit
def follow_change(problem, rng, swarms):
    """Lines 33–37: spread each tracker as far as its peak usually moves, and evaluate all swarms again."""
    for tracker in swarms[1:]:
        best = tracker.memory[tracker.leader].copy()
        shift = FIRST_SHIFT * (problem.upper[0] - problem.lower[0])
        if tracker.changes:
            tracker.travel += np.sqrt(sum(np.square(best - tracker.previous_best)))
            shift = tracker.travel / tracker.changes  # Eq. 23
        tracker.previous_best, tracker.changes, tracker.active = best, tracker.changes + 1, True
        for j, variable in enumerate(tracker.variables):
            for p in range(len(tracker.x)):
                x = best[j] + rng.uniform(-shift, shift) if p else best[j]  # Eq. 22
                tracker.memory[p, j] = min(max(x, problem.lower[variable]), problem.upper[variable])
    for swarm in swarms:
        swarm.x, swarm.fitness[:], swarm.value = swarm.memory.copy(), -np.inf, -np.inf
        evaluate(problem, swarm)


@numba.experimental.jitclass
class Swarm:
    variables: numba.int64[::1]
    context: numba.float64[::1]  # one array, which all swarms share
    x: numba.float64[:, ::1]  # a row per particle
    velocity: numba.float64[:, ::1]
    memory: numba.float64[:, ::1]  # the personal bests
    fitness: numba.float64[::1]  # their values
    leader: int  # the particle whose personal best is g*
    value: float  # of g*
    active: bool
    changes: int  # how many it has seen as a tracker
    previous_best: numba.float64[::1]  # g* at the last of them
    travel: float  # of g*, since the first of them

    def __init__(self, variables, context):
        size = 5 if len(variables) <= 5 else 7 if len(variables) <= 7 else LARGEST_SWARM  # Table III
        matrices = np.zeros((3, size, len(variables)))
        self.x, self.velocity, self.memory = matrices[0], matrices[1], matrices[2]
        self.variables, self.context = variables, context
        self.fitness, self.previous_best = np.zeros(size), self.memory[0]
        self.leader, self.value, self.active, self.changes, self.travel = 0, -np.inf, True, 0, 0.0


@numba.njit
def restart(problem, rng, swarm):
    x, memory = swarm.x, swarm.memory
    for j, variable in enumerate(swarm.variables):
        for p in range(len(x)):
            x[p, j] = memory[p, j] = rng.uniform(problem.lower[variable], problem.upper[variable])
    swarm.velocity[:], swarm.fitness[:], swarm.value = 0.0, -np.inf, -np.inf
    evaluate(problem, swarm)
    return swarm


@numba.njit
def iterate(problem, rng, swarm):
    """One iteration of PSO. A particle stops at the edge of the box."""
    x, velocity, memory = swarm.x, swarm.velocity, swarm.memory
    for j in range(x.shape[1]):
        lower, upper = problem.lower[swarm.variables[j]], problem.upper[swarm.variables[j]]
        best = memory[swarm.leader, j]
        for p in range(len(x)):
            r1, r2 = two_uniforms(rng)
            step = CHI * (velocity[p, j] + PULL * (r1 * (memory[p, j] - x[p, j]) + r2 * (best - x[p, j])))
            target = x[p, j] + step
            if lower <= target <= upper:
                x[p, j], velocity[p, j] = target, step
            else:
                x[p, j], velocity[p, j] = min(max(target, lower), upper), 0.0
    evaluate(problem, swarm)


@numba.njit
def evaluate(problem, swarm):
    if not has_time(problem):
        return
    values = problem.evaluate_group(swarm.x, swarm.variables, swarm.context)
    x, memory, fitness = swarm.x, swarm.memory, swarm.fitness
    for p in range(len(x)):
        value = values[p] if problem.maximize else -values[p]
        if value > fitness[p]:
            fitness[p] = value
            for j in range(x.shape[1]):
                memory[p, j] = x[p, j]
        if value > swarm.value:
            swarm.leader, swarm.value = p, value


@numba.njit
def has_time(problem):
    """The search pauses just before each change, to deploy its solution (line 38)."""
    return problem.evaluations_to_change > LARGEST_SWARM


@numba.njit
def best_of(swarms, first):
    best = first
    for index in range(first + 1, len(swarms)):
        best = index if swarms[index].value > swarms[best].value else best
    return swarms[best]


@numba.njit
def loser_near(swarms, index, radius):
    """Lines 12 and 19: the worse of this swarm and a tracker within the radius, or -1 if there is none."""
    memory, leader = swarms[index].memory, swarms[index].leader
    for rival in range(1, len(swarms)):
        if rival != index and are_near(memory, leader, swarms[rival].memory, swarms[rival].leader, radius):
            return index if swarms[index].value <= swarms[rival].value else rival
    return -1


@numba.njit
def has_converged(x, radius):
    for p in range(len(x)):
        for q in range(p):
            if not are_near(x, p, x, q, radius):
                return False
    return True


@numba.njit
def has_settled(x, radius):
    for j in range(x.shape[1]):
        low = high = x[0, j]
        for p in range(len(x)):
            low, high = min(low, x[p, j]), max(high, x[p, j])
        if high - low >= radius:
            return False
    return True


@numba.njit
def are_near(a, p, b, q, radius):
    """Whether row p of a lies within the radius of row q of b."""
    squares = 0.0
    for j in range(a.shape[1]):
        squares += np.square(a[p, j] - b[q, j])
        if squares >= radius * radius:
            return False
    return True


@numba.njit
def two_uniforms(rng):
    """The two halves of the bits of one draw, since drawing is the slowest part of PSO."""
    scaled = rng.random() * 2**26
    return np.floor(scaled) / 2**26, scaled - np.floor(scaled)
