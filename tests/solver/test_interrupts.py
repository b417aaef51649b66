"""After Ctrl-C at any line of lsdop, going on gives the uninterrupted result."""

import contextlib
import copy
import sys
from pathlib import Path

import numpy as np
import pytest

import lsdop

SOURCE = str(Path(lsdop.__file__).parent)


class Interrupter:
    """Raises KeyboardInterrupt at each line, once for each line that calls its function.

    A call that is repeated gets a line further each time, so one run meets every line that it runs.
    """

    def __init__(self):
        self.raised = set()

    def __call__(self, frame, event, _):
        if not frame.f_code.co_filename.startswith(SOURCE):
            return None
        place = frame.f_code, frame.f_lineno, frame.f_back.f_lineno
        if event == "line" and place not in self.raised:
            self.raised.add(place)
            raise KeyboardInterrupt
        return self

    def until(self, done, act):
        while not done():
            before = sys.gettrace()
            with contextlib.suppress(KeyboardInterrupt):
                try:
                    sys.settrace(self)
                    act()
                finally:
                    sys.settrace(before)


def objective(x, environment):
    y = x - 0.1 * environment
    return np.float32(-abs(y[0] - y[2]) - abs(y[0] + y[2] - 1) - (y[1] - 1) ** 2 - abs(y[3]))


def history(solver, until, by_rows, new_upper):
    states = []
    for environment, end in enumerate([25, 260, 400]):

        def f(x, environment=environment):
            return objective(x, environment)

        def evaluate(end=end):
            if by_rows:
                solver.tell([f(x) for x in solver.ask()])
            else:
                solver.advance(f, end - solver.evaluations)

        until(lambda end=end: solver.evaluations >= end, evaluate)
        if environment == 1 and new_upper:
            changes = solver.changes
            until(
                lambda old=changes: solver.changes > old, lambda: solver.set_bounds(-2, [2, 2, 2, new_upper])
            )
        changes = solver.changes
        until(lambda old=changes: solver.changes > old, solver.notify_change)
        states.append(
            (solver.evaluations, solver.groups, solver.solution.tolist(), copy.copy(solver).ask().tolist())
        )
    return states


def plainly(done, act):
    while not done():
        act()


# A new upper bound of -2 fixes the last variable.
@pytest.mark.parametrize(
    ("options", "by_rows", "new_upper"),
    [
        ({}, False, 1),
        ({"framework": "ctr", "detect_changes": True, "check_interval": 30}, True, 1),
        ({"groups": [[0, 1], [2, 3]], "x0": [1, 1, 1, 1]}, True, -2),
        ({"batch": 7, "detect_changes": True, "check_interval": 30}, False, 1),
        ({"batch": 5, "max_step": 0.5, "noise": "auto"}, True, None),
        ({"framework": "t", "drift": True, "noise": "auto"}, False, None),
        ({"framework": "t", "batch": 6}, False, None),
    ],
    ids=str,
)
def test_an_interrupt_at_any_line_leaves_the_result_as_it_was(options, by_rows, new_upper):
    interrupter, solvers = Interrupter(), [lsdop.Solver([-3] * 4, 3, seed=1000, **options) for _ in range(2)]
    expected = history(solvers[0], plainly, by_rows, new_upper)
    assert history(solvers[1], interrupter.until, by_rows, new_upper) == expected
    assert len(interrupter.raised) > 100
