"""A grouping "method" that is told the answer, to show what finding the groups costs an algorithm."""

from lsdop.errors import InputError
from lsdop.problems.problem import Problem


def true_groups(problem: Problem) -> list[list[int]]:
    """The benchmark's components, at no cost. A shared variable goes to the first component that holds it."""
    if not (components := problem.components):
        raise InputError("This benchmark does not tell its true groups: choose another decomposition.")
    groups, taken = [], set[int]()
    for component in components:
        groups.append([variable for variable in component.variables.tolist() if variable not in taken])
        taken.update(groups[-1])
    return [group for group in groups if group]
