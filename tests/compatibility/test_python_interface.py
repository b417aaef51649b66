"""The imports, arguments and members of 97cf386."""

import inspect
import pkgutil

import pytest

import lsdop

IMPORTS = {
    "lsdop": "BudgetExhausted Decomposition InputError Problem Result Solver decompose make_problem run",
    "lsdop.engine.arrays": "lanes_at lanes_over",
    "lsdop.engine.elementary": "exp log scalar_exp scalar_log sine_of_turns",
    "lsdop.engine.jit": "compiled entry inlined",
    "lsdop.engine.lanes": "WIDTH broadcast greatest sqrt total where",
    "lsdop.engine.random": "Random Stream",
    "lsdop.engine.structs": "Floats Ints Matrix Struct Table zeros",
    "lsdop.engine.vectors": "WORST argmax in_use",
    "lsdop.optimizers.population": "OptimizerSettings Population",
    "lsdop.settings": "BenchmarkSettings Chance DynamicsSettings FrameworkSettings GmpbSettings NonNegative "
    "Positive Range Whole",
    "lsdop.reporting.document.markdown": "markdown_table",
    "lsdop.reporting.__main__": "main",
    "lsdop.reporting.beyond.published": "best_of_table_v",
    "lsdop.reporting.paper.published": "published_medians",
    "lsdop.reporting.study.evidence": "Study",
    "lsdop.reporting.supplement.evidence": "Supplement",
    "lsdop.reporting.reading.results": "load_results",
    "lsdop.reporting.sections.comparison": "compare_results",
    "lsdop.reporting.sections.findings": "findings",
    "lsdop.reporting.sections.plots": "",
    "lsdop.reporting.sections.tables": "",
}
MOVED = {
    "lsdop.benchmarks.indicators:Result": lsdop.Result,
    "lsdop.benchmarks.problem:Problem": lsdop.Problem,
    "lsdop.benchmarks.problem:make_problem": lsdop.make_problem,
    "lsdop.frameworks.solver:Solver": lsdop.Solver,
    "lsdop.running:run": lsdop.run,
}
# Those that may be given by position, then the rest, each with its default.
ARGUMENTS = {
    lsdop.make_problem: "benchmark=None; components=None separable=None dynamics='default' seed=0 run=0 "
    "environments=None",  # which is 100 for every benchmark of that release
    lsdop.run: "problem framework='ctr' optimizer=None seed=0; groups=None curve_environments=0 "
    "curve_samples=50",
    lsdop.decompose: "f lower upper method='dg2'; threshold='rdg2' vectorized=False",
    lsdop.Problem: "benchmark dynamics seed run environments;",
    lsdop.Solver: "lower upper framework=None optimizer=None seed=0 maximize=True; groups=None "
    "detect_changes=False beacons=3 check_interval=100 noise=0.0",
    lsdop.Solver.advance: "self f evaluations; vectorized=False",
    lsdop.Solver.tell: "self values;",
    lsdop.Problem.deploy: "self x;",
    lsdop.Problem.peek: "self x;",
    lsdop.Problem.__call__: "self x;",
}


def lacking(thing, names):
    return [name for name in names.split() if not hasattr(thing, name)]


@pytest.mark.parametrize("module", IMPORTS)
def test_documented_imports_work(module):
    assert not lacking(pkgutil.resolve_name(f"{module}:"), IMPORTS[module])


@pytest.mark.parametrize("path", MOVED)
def test_a_moved_name_is_found_at_its_old_path(path):
    assert pkgutil.resolve_name(path) is MOVED[path]


@pytest.mark.parametrize("function", ARGUMENTS, ids=lambda each: each.__qualname__)
def test_arguments_keep_their_names_places_and_defaults(function):
    by_position, by_name = (part.split() for part in ARGUMENTS[function].split(";"))
    now = [
        each.name if each.default is each.empty else f"{each.name}={each.default!r}"
        for each in inspect.signature(function).parameters.values()
    ]
    assert now[: len(by_position)] == by_position
    assert set(by_name) <= set(now)


def test_documented_members_are_there():
    problem = lsdop.make_problem("gmpb1", seed=1000, environments=1, frequency=50)
    result, solver = lsdop.run(problem, "t"), lsdop.Solver([0], [1], "ctr")
    members = [
        (problem, "deploy dimension lower upper frequency environments evaluations environment finished"),
        (
            problem,
            "evaluations_to_change result peek optimum components instance dynamics benchmark",
        ),
        (problem.components[0], "variables weight centers heights widths rotations angles taus etas"),
        (problem.instance(), "parameters optima checksum"),
        (result, "error offline_error errors offline_errors optima evaluations groups"),
        (result, "decomposition_evaluations curve_evaluations curve_errors"),
        (solver, "ask tell advance notify_change solution deploy groups populations evaluations changes"),
        (solver.populations[0], "variables is_tracker active positions best value"),
        (lsdop.decompose(sum, [0, 0], [1, 1]), "groups evaluations"),
    ]
    assert not [name for thing, names in members for name in lacking(thing, names)]


def test_settings_objects_are_taken_as_made_by_hand():
    from lsdop.settings import BenchmarkSettings, DynamicsSettings, GmpbSettings

    for benchmark in (BenchmarkSettings(components=(2,), separable=1), GmpbSettings.of("gmpb1")):
        direct = lsdop.Problem(benchmark, DynamicsSettings.of("default"), 1000, 0, 2)
        made = lsdop.make_problem(benchmark, seed=1000, environments=2)
        assert direct.instance().checksum == made.instance().checksum
