"""`lsdop animate`: one run of a config, in this process and without a result folder."""

from argparse import Namespace
from collections.abc import Callable

from lsdop.errors import InputError
from lsdop.experiments.config.composer import Composer
from lsdop.experiments.config.in_force import idle_warnings
from lsdop.experiments.config.overrides import parsed
from lsdop.experiments.config.schema import checked_job
from lsdop.experiments.execution.runner import Task
from lsdop.experiments.failures import say
from lsdop.experiments.results.record import problem_of
from lsdop.experiments.terminal import show

_FLAT_BENCHMARK = ["benchmark=gmpb2", "benchmark.components=[2]"]


def film(options: Namespace, animate: Callable[..., object]) -> None:
    composer = Composer(options.folders, options.config_name, options.words)
    typed = parsed(options.words, composer.loader)
    for override in typed.values():
        if override.is_sweep_override() or override.is_hydra_override():
            raise InputError(
                f"An animation shows one run, and is not a Hydra job: leave {override.input_line} out."
            )
    has_benchmark = options.config_name != "config" or typed.keys() & {"benchmark", "benchmark._target_"}
    words = [
        "environments=5",
        *([] if has_benchmark else _FLAT_BENCHMARK),
        *options.words,
    ]
    given, stated = composer.values(words), composer.stated(words)
    experiment = checked_job(given, composer.import_paths, stated).experiment
    path = options.out or str(given["out"] or "animation.html")
    for warning in [*idle_warnings(experiment, given, stated), *composer.warnings(words)]:
        say(f"warning: {warning}")
    with Task(experiment, options.run, composer.import_paths).naming_users_faults():
        animate(
            problem_of(experiment, options.run),
            experiment.framework,
            path,
            optimizer=experiment.optimizer,
            seed=experiment.seed,
            environments=experiment.environments,
            frames=options.frames,
        )
    show(f"Wrote {path}")
