import pytest
from experiments.support import ROOT

import lsdop
from lsdop.errors import InputError
from lsdop.experiments.pipeline.layout import Layout
from lsdop.experiments.pipeline.study import Study
from lsdop.experiments.results.record import problem_of
from lsdop.generators.lsgo.data import read_data
from lsdop.problems.true_groups import true_groups

CELLS = ROOT / "conf/study/structure.yaml"


def test_every_cell_is_valid_and_cec_2013_has_the_competitions_budget(study):
    try:
        read_data(1, None)
    except InputError:
        pytest.skip("needs the data of CEC 2013")
    assert study("plan", str(ROOT / "structure/params.yaml"), str(CELLS)).err == ""
    for stage, transform in [("lsgo", None), ("lsgo-sqrt", "sqrt")]:
        cells = list(Layout().stage_cells(stage).values())
        assert [(cell.benchmark["function"], cell.benchmark.get("monotone")) for cell in cells] == [
            (number, transform) for number in range(1, 16)
        ]
        problem = problem_of(cells[-1], 0)
        assert (problem.frequency, problem.environments) == (3_000_000, 1)
    for cell in Layout().stage_cells("ablation-band").values():
        assert problem_of(cell, 0).frequency == 1_500_000


def test_the_quick_size_shortens_cec_2013_alone():
    grids = Study.read([ROOT / "structure/quick.yaml", CELLS]).grids()
    for grid in grids.values():
        assert grid.dynamics == ["trial" if grid.benchmark[0].startswith("lsgo") else "default"]


def test_true_groups_give_each_shared_variable_to_its_first_component_at_no_cost():
    problem = lsdop.make_problem("overlap2", seed=1000, environments=1)
    groups = true_groups(problem)
    assert list(map(len, groups)) == [6, *[5] * 18, 4]  # a ring of 20 components of 6
    assert sorted(variable for group in groups for variable in group) == list(range(100))
    for group, component in zip(groups, problem.components, strict=True):
        assert set(group) <= set(component.variables)
    result = lsdop.run(problem, "ctr", decomposition="lsdop.problems.true_groups.true_groups")
    assert (sorted(map(sorted, result.groups)), result.decomposition_evaluations) == (
        sorted(map(sorted, groups)),
        0,
    )
