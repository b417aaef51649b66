"""`lsdop run`, once its arguments are parsed."""

import io
import logging
import sys
from argparse import Namespace
from contextlib import suppress
from dataclasses import replace

from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from lsdop.errors import InputError
from lsdop.experiments.config.composer import Composer
from lsdop.experiments.config.hydra_adapter import Callbacks
from lsdop.experiments.config.hydra_keys import callbacks_of, check_hydra_keys, placed_job
from lsdop.experiments.config.in_force import text_in_force
from lsdop.experiments.config.overrides import first_job, for_hydra
from lsdop.experiments.config.primary import PRIMARY
from lsdop.experiments.config.schema import Job, check_data, check_optimizer_is_used
from lsdop.experiments.execution.cluster import connect
from lsdop.experiments.failures import say
from lsdop.experiments.folder import ResultFolder
from lsdop.experiments.jobs import perform
from lsdop.experiments.summary import print_summary
from lsdop.experiments.sweeps import Ending, sweep


def run(options: Namespace) -> None:
    if ending := run_jobs(options):
        print_summary(ending.finished, ending.out)
        if ending.failure:
            raise ending.failure


def run_jobs(options: Namespace) -> Ending | None:
    """Run the jobs. Return None if the options ask only to print the config."""
    handlers, level = list(logging.root.handlers), logging.root.level
    try:
        return _run_jobs(options)
    finally:  # Hydra configures logging, and the calling program may continue after this command
        logging.root.handlers[:] = handlers
        logging.root.setLevel(level)


def _run_jobs(options: Namespace) -> Ending | None:
    composer = Composer(options.folders, options.config_name, options.words)
    words = first_job(options.words, composer.loader)
    config = composer.compose(words)
    is_sweep = options.multirun or config.hydra.mode == RunMode.MULTIRUN
    config.hydra.mode = RunMode.MULTIRUN if is_sweep else RunMode.RUN
    if (options.cfg or options.show) and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # the output may be saved as a config file
    if options.cfg or options.info:
        _describe(composer, words, config, options)
        return None
    check_hydra_keys(composer, options.words, config, will_run=not options.show)
    if is_sweep and not options.show:
        return sweep(composer, options.words, config, options.replace, options.update)
    job = placed_job(composer, words, config, 0 if is_sweep else None)
    if not is_sweep:
        check_optimizer_is_used([job], composer.stated(words))
    for warning in job.warnings:
        say(f"warning: {warning}")
    if options.show:
        print(text_in_force(job.experiment), end="")
        return None
    check_data([job])
    _run_one(replace(job, updating=options.update), callbacks_of(composer, config), config, options)
    return Ending([job], job.folder)


def _run_one(job: Job, callbacks: Callbacks, config: DictConfig, options: Namespace) -> None:
    folder = ResultFolder(job.folder, job.experiment)
    folder.check(options.replace or options.update)
    if options.replace:
        if job.resources.scheduler:  # before anything is deleted
            connect(job.resources.scheduler).close()
        folder.clear()
    callbacks.on_run_start(config, config_name=options.config_name)
    outcome = perform(job, callbacks)
    callbacks.on_run_end(config, config_name=options.config_name, job_return=outcome)
    if isinstance(outcome._return_value, Exception):
        raise outcome._return_value


def _describe(composer: Composer, words: list[str], config: DictConfig, options: Namespace) -> None:
    """Hydra's own --cfg and --info, which also show a config that could not run."""
    if options.resolve or options.cfg in ("hydra", "all"):
        with suppress(InputError):
            placed_job(composer, words, config, 0 if config.hydra.mode == RunMode.MULTIRUN else None)
    with composer.explaining():
        if options.info:
            composer.loader.show_info(options.info, PRIMARY, for_hydra(words, composer.loader))
            return
        if options.package not in (None, "_global_") and OmegaConf.select(config, options.package) is None:
            raise InputError(f"The config has no package {options.package!r}: name a key such as optimizer.")
        if options.resolve and options.cfg == "hydra":  # while the keys that it may refer to are there
            OmegaConf.resolve(config.hydra)
        composer.loader.show_config(config, options.cfg, options.package, options.resolve)
