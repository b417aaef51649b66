"""The presets, and how settings are combined and checked."""

import pytest

import lsdop
from lsdop.presets import preset_names
from lsdop.settings import BenchmarkSettings, DynamicsSettings


def in_force(benchmark, dynamics="default", **changes):
    return BenchmarkSettings.of(benchmark).under(DynamicsSettings.of(dynamics, **changes))


@pytest.mark.parametrize(
    ("group", "kind"), [("benchmark", BenchmarkSettings), ("dynamics", DynamicsSettings)]
)
def test_every_preset_bears_its_name_and_survives_storage(group, kind):
    for name in preset_names(group):
        settings = kind.of(name.upper())
        assert settings.name == name
        assert kind.checked(settings.model_dump(mode="json")) == settings


@pytest.mark.parametrize(("row", "dimension"), list(enumerate([25, 50, 100, 200, 500, 1000])))
def test_each_dimension_has_the_five_kinds_of_structure(row, dimension):
    kinds = [BenchmarkSettings.of(f"f{5 * row + kind}") for kind in range(1, 6)]
    assert {each.dimension for each in kinds} == {dimension}
    assert 0 == kinds[2].separable < kinds[0].separable < dimension / 2 < kinds[1].separable
    assert (kinds[3].components, kinds[4].components) == ((), (dimension,))
    assert max(max(each.components) for each in kinds[:3]) <= 100


def test_modular_gmpb_has_the_papers_structures_peaks_shifts_and_frequency():
    for number in range(6, 21):
        assert BenchmarkSettings.of(f"gmpb_f{number}").sizes == BenchmarkSettings.of(f"f{number}").sizes
    dynamics = in_force("gmpb_f6")
    assert (dynamics.peaks, dynamics.shift_severity, dynamics.frequency_at(50)) == ((1, 10), (0.5, 3), 25_000)


def test_the_competition_instances_each_vary_one_value():
    varied = [{"peaks": peaks} for peaks in (5, 10, 25, 50, 100)]
    varied += [{"frequency": frequency} for frequency in (2500, 1000, 500)]
    varied += [{"d": 10}, {"d": 20}, {"shift": 2}, {"shift": 5}]
    for number, own in enumerate(varied, 1):
        problem = lsdop.make_problem(f"gmpb{number}", environments=1)
        (drawn,) = problem.instance().parameters["components"]
        shifts = drawn["shift_severities"]
        found = {"d": problem.dimension, "peaks": len(shifts), "frequency": problem.frequency}
        assert found | {"shift": max(shifts)} == {"d": 5, "peaks": 10, "frequency": 5000, "shift": 1} | own
        assert (drawn["weight"], problem.dynamics.bounds) == (1, (-50, 50))


def test_what_the_dynamics_change_wins_over_a_benchmarks_own_values():
    assert in_force("gmpb5", "freq200").frequency_at(5) == 1000
    assert in_force("gmpb5", "freq200").peaks == (100, 100)
    assert in_force("gmpb5", "shift5").shift_severity == (0.5, 5)
    assert in_force("mpb2", frequency=70).frequency_at(5) == 70
    assert in_force({"name": "mpb2", "dynamics": {"peaks": [1, 10]}}).bounds == (0, 100)


def test_a_keyword_wins_even_if_it_repeats_the_default():
    problem = lsdop.make_problem("mpb2", bounds=[-50, 50], evaluations_per_dimension=500)
    assert (problem.lower[0], problem.frequency) == (-50, 2500)
    assert problem.benchmark.under(problem.dynamics) == problem.dynamics


def test_numbers_may_be_text_and_a_range_may_be_one_number():
    dynamics = DynamicsSettings.of("default", frequency="5e3", peaks=3)
    assert (dynamics.frequency, dynamics.peaks) == (5000, (3, 3))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"peeks": 3}, "Did you mean 'peaks'"),
        ({"peaks": [5, 1]}, r"dynamics.peaks should be \[least, greatest\]"),
        ({"peaks": True}, "dynamics.peaks"),
        ({"frequency": 0}, "dynamics.frequency"),
        ({"frequency": 2.5}, "dynamics.frequency"),
        ({"width": [0, 12]}, "dynamics.width"),
        ({"height": [0, float("inf")]}, "dynamics.height"),
        ({"bounds": 1}, "bounds are equal"),
        ({"correlation": 1.5}, "dynamics.correlation"),
    ],
)
def test_bad_dynamics_are_named(changes, words):
    with pytest.raises(lsdop.InputError, match=words):
        DynamicsSettings.of("default", **changes)


def test_a_start_outside_its_range_is_named_once_the_benchmark_is_known():
    with pytest.raises(lsdop.InputError, match=r"outside dynamics\.height"):
        lsdop.make_problem("f1", initial_height=80)


@pytest.mark.parametrize(
    ("benchmark", "words"),
    [
        ("gmbp5", "Did you mean 'gmpb5'"),
        (6, "a name or a mapping"),
        ({"name": "gmpb1", "v2024": {"tau": [-1, 1]}}, "benchmark.v2024.tau"),
        ({"name": "gmpb1", "v2024": {"taus": 1}}, "Did you mean 'tau'"),
        ({"name": "gmpb1", "dynamics": {"peeks": 1}}, "Did you mean 'peaks'"),
    ],
)
def test_bad_benchmarks_are_named(benchmark, words):
    with pytest.raises(lsdop.InputError, match=words):
        in_force(benchmark)


def test_an_optional_key_is_stored_only_while_it_is_in_use():
    plain = BenchmarkSettings.of("f1").model_dump()
    assert list(plain) == ["name", "components", "separable", "dynamics"]
    problem = lsdop.make_problem("f1", noise=0.5, monotone="sqrt", environments=1)
    assert problem.benchmark.model_dump() == plain | {"noise": 0.5, "monotone": "sqrt"}
    with pytest.raises(lsdop.InputError, match="Did you mean 'sqrt'"):
        lsdop.make_problem("f1", monotone="sqr")


def test_a_benchmarks_own_number_of_environments_holds_unless_one_is_given():
    benchmark = {"name": "f1", "environments": 3}
    assert [lsdop.make_problem(benchmark, environments=n).environments for n in (None, 100)] == [3, 100]
    assert lsdop.make_problem("f1").environments == 100
