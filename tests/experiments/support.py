"""What the tests of the command line share."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil

ROOT = Path(__file__).parents[2]
PIPELINES = {"paper": ROOT / "dvc.yaml"} | {
    path.parent.name: path for path in sorted(ROOT.glob("*/dvc.yaml"))
}
TINY = ["benchmark=f1", "dynamics.frequency=500", "environments=2", "runs=2"]


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def contents(folder):
    """Every file of a result folder or a sweep, with checkpoints, apart from times and launchers' logs."""
    files = [path for path in Path(folder).rglob("*") if path.is_file() and ".launcher" not in path.parts]
    assert files
    kept = (path for path in files if path.name not in ("lock", "times.csv"))
    return {str(path.relative_to(folder)): path.read_bytes() for path in kept}


def calls():
    """The runs that `probe.search` began since the last look."""
    log = Path("calls.log")
    runs = sorted(map(int, log.read_text().split())) if log.exists() else []
    log.unlink(missing_ok=True)
    return runs


def held():
    """The processes that wait in `probe.search`."""
    return [int(path.name.removeprefix("held-")) for path in Path().glob("held-*")]


def is_alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def dvc(*words, **variables):
    """What DVC prints, as a user of this Python's environment would start it."""
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "VIRTUAL_ENV": sys.prefix,
        "SHELL": shutil.which("zsh") or "/bin/sh",
        "DVC_SITE_CACHE_DIR": str(Path("site-cache").resolve()),
    }
    command = [sys.executable, "-m", "dvc", *words]
    done = subprocess.run(command, env=environment | variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def stages_run(printed):
    return re.findall(r"Running stage '(.*)'", printed)


def start_cluster(start, workers, **options):
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    file = Path("scheduler.json")
    start("-m", "dask", "scheduler", *loopback, "--port", "0", "--scheduler-file", file, **options)
    wait_until(lambda: file.exists() and file.read_text().endswith("}"))
    address = json.loads(file.read_text())["address"]
    for _ in range(workers):
        start("-m", "dask", "worker", address, *loopback, "--no-nanny", "--nthreads", "1", **options)
    return address


def wait_until(condition):
    """The limit only turns a hang into a failure."""
    deadline = time.monotonic() + 100
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
