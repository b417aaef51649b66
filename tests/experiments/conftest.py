import importlib
import os
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import pytest
from experiments.support import ROOT, TINY

from lsdop.cli import main
from lsdop.experiments import users_code


@pytest.fixture(autouse=True)
def _users_folder(tmp_path, monkeypatch):
    """An otherwise empty working folder, with `framework=probe`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LSDOP_WORKERS", "1")  # a worker takes a second to start
    monkeypatch.setattr(sys, "path", list(sys.path))
    shutil.copy(Path(__file__).with_name("probe.py"), tmp_path)
    (tmp_path / "conf/framework").mkdir(parents=True)
    (tmp_path / "conf/framework/probe.yaml").write_text("_target_: probe.search\n")
    yield
    forget_probe()


def forget_probe():
    for module in (
        "probe",
        "landscapes",
        "climber",
        "helpers",
        "helpers.steps",
        "algorithms",
        "algorithms.climber",
    ):
        sys.modules.pop(module, None)
    importlib.invalidate_caches()
    users_code.source_of.cache_clear()


@pytest.fixture
def run(capfd):
    """`lsdop run` on a tiny problem, in this process."""

    def call(*words, status=0, base=TINY):
        forget_probe()
        actual = main(["run", *base, *words])
        out, err = capfd.readouterr()
        assert actual == status, err
        assert "Traceback" not in err
        return SimpleNamespace(out=out, err=err)

    return call


@pytest.fixture
def study(capfd):
    """`lsdop study`, in this process."""

    def call(*words, status=0):
        forget_probe()
        actual = main(["study", *words])
        out, err = capfd.readouterr()
        assert actual == status, err
        return SimpleNamespace(out=out, err=err)

    return call


@pytest.fixture(scope="session")
def installed(tmp_path_factory):
    """A folder with the unpacked wheel, built from the sdist."""
    folder = tmp_path_factory.mktemp("package").resolve()

    def build(target, source):
        command = [sys.executable, "-m", "hatchling", "build", "-t", target, "-d", folder / target]
        subprocess.run(command, cwd=source, check=True, capture_output=True)
        return next((folder / target).iterdir())

    shutil.unpack_archive(build("sdist", ROOT), folder / "source", filter="data")
    shutil.unpack_archive(build("wheel", next((folder / "source").iterdir())), folder / "site", "zip")
    return folder / "site"


@pytest.fixture
def start():
    """Start Python in a process group of its own, which ends with the test."""
    started = []

    def call(*arguments, **options):
        log = Path(f"process-{len(started)}.log")
        with log.open("w") as file:
            process = subprocess.Popen(
                [sys.executable, *arguments],
                stdout=file,
                stderr=file,
                start_new_session=True,
                # A shell ignores Ctrl-C for its background jobs, and children inherit that.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
                **options,
            )
        process.log = log.resolve().read_text
        started.append(process)
        return process

    yield call
    for process in started:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
