"""The runs of a competition entry: a sweep over the competition's instances."""

from argparse import Namespace
from collections.abc import Iterable, Iterator

from omegaconf import OmegaConf

from lsdop.errors import InputError
from lsdop.experiments.command import run_jobs
from lsdop.experiments.config.composer import Composer
from lsdop.experiments.config.overrides import first_job, parsed
from lsdop.experiments.execution.runner import scenario_of
from lsdop.experiments.results.experiment import Experiment
from lsdop.experiments.sweeps import Ending
from lsdop.settings import BenchmarkSettings, DynamicsSettings

_RULES = {"runs": 31, "environments": 100}
_OF_ALGORITHMS = ("framework", "optimizer")


def run_instances(options: Namespace, benchmarks: Iterable[str]) -> Ending:
    composer = Composer(options.folders, options.config_name, options.words)
    config = composer.compose(first_job(options.words, composer.loader))
    if not config.hydra.sweeper._target_.endswith("BasicSweeper") or config.hydra.sweeper.params:
        raise InputError("An entry has one setting: leave hydra/sweeper and its params out.")
    for key, override in parsed(options.words, composer.loader).items():
        if key in ("benchmark", "benchmark.name", "benchmark._target_"):
            raise InputError(f"The competition chooses the benchmarks: leave {key} out, or use `lsdop run`.")
        if override.is_sweep_override() and not key.startswith(_OF_ALGORITHMS):
            raise InputError(f"An entry has one {key}: only algorithms and their keys can be listed.")
    names_folder = "dir" in config.hydra.sweep or OmegaConf.is_interpolation(config, "out") or config.out
    words = [*["out=competition"] * (not names_folder), *options.words, f"benchmark={','.join(benchmarks)}"]
    sweep = {"words": words, "multirun": True, "show": False, "cfg": None, "info": None}
    ending = run_jobs(Namespace(**vars(options) | sweep))
    assert ending is not None
    if ending.failure:
        raise ending.failure
    return ending


def departures(experiments: Iterable[Experiment]) -> list[str]:
    """A note that lists the departures from the competition's rules, if there are any."""
    found = "; ".join(dict.fromkeys(each for one in experiments for each in _departures(one)))
    return [f"This is a trial, not a valid entry: {found}."] * bool(found)


def _departures(experiment: Experiment) -> Iterator[str]:
    for key, value in _RULES.items():
        if (actual := getattr(experiment, key)) != value:
            yield f"{key} is {actual}, not {value}"
    official = BenchmarkSettings.of(experiment.labels["benchmark"])
    if scenario_of(experiment) != (official, official.under(DynamicsSettings.of("default"))):
        yield "the instances or their dynamics are changed"
