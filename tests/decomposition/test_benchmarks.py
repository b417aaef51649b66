"""Both methods against the true structure of the built-in benchmarks."""

import pytest

import lsdop


def decompose(problem, method, **options):
    return lsdop.decompose(problem.peek, problem.lower, problem.upper, method, vectorized=True, **options)


def true_groups(problem):
    return sorted(each.variables.tolist() for each in problem.components)


@pytest.mark.parametrize("number", range(1, 21))
def test_dg2_finds_the_true_grouping_in_every_instance_of_the_study(number):
    for run in range(31):
        problem = lsdop.make_problem(f"f{number}", run=run)
        found = decompose(problem, "dg2")
        assert found.groups == true_groups(problem)
        assert found.evaluations == problem.dimension * (problem.dimension + 1) // 2 + 1


@pytest.mark.parametrize("threshold", ["rdg2", "published"])
@pytest.mark.parametrize("peaks", [10, 1], ids=["proposition 1", "proposition 2"])
def test_mpb_is_not_additively_separable_in_any_environment(peaks, threshold):
    problem = lsdop.make_problem(components=[8], peaks=peaks, frequency=1, environments=10, seed=1006)
    while not problem.finished:
        assert decompose(problem, "dg2", threshold=threshold).groups == [list(range(8))]
        problem(problem.lower)


@pytest.mark.parametrize("benchmark", [f"f{n}" for n in range(1, 31)] + [f"gmpb_f{n}" for n in range(6, 21)])
def test_erdg_finds_the_true_grouping(benchmark):
    problem = lsdop.make_problem(benchmark, seed=1006)
    found = decompose(problem, "erdg")
    assert found.groups == true_groups(problem)
    assert found.evaluations <= 12 * problem.dimension  # DG2 takes 500 per variable at 1,000


@pytest.mark.parametrize("seed", [1004, 1006])
def test_erdg_is_not_misled_where_the_components_values_cancel(seed):
    problem = lsdop.make_problem("gmpb_f19", seed=seed)
    assert decompose(problem, "erdg").groups == true_groups(problem)


@pytest.mark.parametrize(("method", "number"), [("erdg", 11), ("rdg3", 7)])
def test_the_steep_terms_of_cec_2013_keep_their_groups(method, number):
    pytest.importorskip("cec2013lsgo")
    problem = lsdop.make_problem(f"lsgo{number}")
    assert decompose(problem, method).groups == sorted(map(sorted, true_groups(problem)))


def test_irrg_finds_the_ideal_groups_under_a_square_root():
    pytest.importorskip("cec2013lsgo")
    problem = lsdop.make_problem("lsgo6", monotone="sqrt")
    found = lsdop.decompose(lambda x: problem(x), problem.lower, problem.upper, "irrg", vectorized=True)
    assert found.groups == sorted(map(sorted, true_groups(problem)))
    assert 30_000 < found.evaluations < 100_000
