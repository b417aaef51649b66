import os
import signal
import time
from pathlib import Path

import pytest
from experiments.support import TINY, calls, contents, held, is_alive, rows, wait_until

from lsdop.experiments.execution.local import call_locally
from lsdop.experiments.stopping import stop_workers

PROBE = ["framework=probe", "runs=4", "workers=2"]
COMMAND = ["-m", "lsdop", "run", *TINY]


def start_and_hold(start):
    """A command that has stored runs 0 and 1, and whose workers wait in runs 2 and 3."""
    Path("hold").touch()
    process = start(*COMMAND, *PROBE, "out=a")
    wait_until(lambda: len(held()) == 2 and len(list(Path("a").glob(".checkpoints/*/*.json"))) == 2)
    wait_until(
        lambda: all(path.read_text().endswith("}") for path in Path("a").glob(".checkpoints/*/*.json"))
    )
    return process


@pytest.mark.parametrize("how", ["Ctrl-C", "kill"])
def test_a_stopped_command_leaves_no_worker_and_goes_on(run, start, how):
    process = start_and_hold(start)
    if how == "kill":
        process.kill()
        process.wait()
    else:
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(100) == 130
        assert "Traceback" not in process.log()
    wait_until(lambda: not any(map(is_alive, held())))
    Path("hold").unlink()
    calls()
    run(*PROBE, "workers=1", "out=a")
    assert calls() == [2, 3]
    run(*PROBE, "workers=1", "out=b")
    assert contents("a") == contents("b")


def test_ctrl_c_stops_an_algorithm_that_ignores_it(start):
    process = start(*COMMAND, "framework._target_=probe.deaf", "workers=1")
    wait_until(held)
    process.send_signal(signal.SIGINT)
    assert process.wait(100) == 130


def test_a_second_command_waits_for_the_folder(start):
    first = start_and_hold(start)
    second = start(*COMMAND, *PROBE, "runs=5", "out=a")
    wait_until(lambda: "waiting for another command" in second.log())
    Path("hold").unlink()
    assert (first.wait(100), second.wait(100)) == (0, 0)
    assert calls() == [int(row["run"]) for row in rows("a/runs.csv")] == [0, 1, 2, 3, 4]


def test_a_crashed_worker_is_reported(run):
    assert "A worker process died" in run("framework._target_=probe.crash", "workers=2", status=1).err


def test_workers_survive_a_module_that_has_run_numbas_threads(start):
    Path("threaded.py").write_text(
        "import numba, probe\n"
        "@numba.njit(parallel=True)\n"
        "def total(n):\n"
        "    result = 0\n"
        "    for i in numba.prange(n):\n"
        "        result += i\n"
        "    return result\n"
        "total(3)\n"
        "def search(problem, rng):\n"
        "    probe.search(problem, rng, total(4))\n"
    )
    process = start(*COMMAND, "framework._target_=threaded.search", "runs=1", "workers=2")
    assert process.wait(100) == 0, process.log()


def test_a_worker_follows_a_process_that_getppid_does_not_name(start):
    leader = start("-c", "import time; time.sleep(100)")
    code = f"from lsdop.experiments.stopping import *; follow_parent({leader.pid}); print('up', flush=True)"
    worker = start("-c", f"{code}; time.sleep(100)")
    wait_until(lambda: "up" in worker.log())
    assert worker.poll() is None
    leader.kill()
    assert worker.wait(50) == 1


def test_this_process_and_a_fresh_one_share_the_calls():
    def meet():
        Path(f"held-{os.getpid()}").touch()
        while len(os.listdir()) < before + 2:
            time.sleep(0.02)
        return os.getpid()

    before = len(os.listdir())
    try:
        assert len({os.getpid()} & set(pids := list(call_locally([meet, meet], 2, here=True)))) == 1
    finally:
        stop_workers()
    assert [pid for pid in pids if is_alive(pid)] == [os.getpid()]


def test_a_worker_that_grows_is_replaced_without_a_warning_or_a_lost_call(recwarn):
    def grow():
        os.ballast = b"x" * 350_000_000
        time.sleep(1.1)  # loky looks once a second
        return os.getpid()

    try:
        pids = list(call_locally([os.getpid, grow, os.getpid], 1))
    finally:
        stop_workers()
    assert pids[0] == pids[1] != pids[2]
    assert not recwarn
