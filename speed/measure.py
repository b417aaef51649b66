"""Measures lsdop beside its peers, and writes the figures into docs/speed.md. Takes about ten minutes."""

import os

# One core, for the peers too. BLAS reads this when NumPy is imported.
os.environ.update(dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1"))

import platform
import re
import statistics
import time
from importlib.metadata import version
from pathlib import Path

import baselines
import commands
import lsgo
import matplotlib.pyplot as plt
import ours
import own_code
import peers
import solver
from pages import DOCS, fill, table

PAGE = "speed.md"
ROUNDS = 5
FRAMEWORKS = ("ctr", "ct", "c", "t")
CELLS = ("f6", "f9", "f10", "f16", "f20")


def nanoseconds(job):
    """Processor time per evaluation."""
    began = time.process_time()
    evaluations = job()
    return (time.process_time() - began) / evaluations * 1e9


def side_by_side(*jobs):
    """Each job's times over several rounds. They take turns, so that a slow spell hits them alike."""
    return list(zip(*([nanoseconds(job) for job in jobs] for _ in range(ROUNDS)), strict=True))


def warm_up():
    for optimizer in ("pso", "jde", "dynde", "cmaes"):
        ours.whole_run("f1", "ctr", optimizer, environments=2)()
    ours.whole_run("f1", "race", environments=2)()
    ours.evaluation_alone("f1", partial=True)()


def against_peers():
    numpy_f6, run = peers.numpy_cmpb("f6"), ours.whole_run
    packages = {
        "`cmaes`, whole algorithm": peers.cmaes_package(),
        "`cma`, whole algorithm": peers.cma_package(),
    }
    contests = [
        ("PSO-CTR on f6", run("f6", "ctr", "pso", runs=4), {"NumPy, evaluation alone": numpy_f6}),
        ("PSO-T on f6", run("f6", "t", "pso"), {"NumPy, evaluation alone": numpy_f6}),
        (
            "PSO-CTR on f10",
            run("f10", "ctr", "pso", runs=2),
            {"DEAP, evaluation alone": peers.deap_moving_peaks()},
        ),
        ("CMA-ES-CTR on f10 (d = 50, λ = 5)", run("f10", "ctr", "cmaes", environments=30), packages),
    ]
    return compared(contests, "lsdop, whole algorithm")


def users_code():
    return compared(own_code.contests(), "On lsdop")


def cooperative_example():
    rows = []
    for dimension, *jobs in own_code.cooperative_contests():
        own, built_in = side_by_side(*jobs)
        ratios = sorted(a / b for a, b in zip(own, built_in, strict=True))
        times = (f"{statistics.median(each):.0f} ns" for each in (own, built_in))
        spread = f"{ratios[0]:.1f}–{ratios[-1]:.1f}"
        rows.append([f"{dimension:,}", *times, f"**{statistics.median(ratios):.1f}×**", spread])
    return table(["D", "The example", "PSO-CTR", "Ratio", "Range"], rows)


def the_solver():
    return table(solver.HEADER, solver.rows())


def the_baselines():
    ratios = compared(baselines.contests(), "lsdop, whole algorithm")
    seconds = [f"{baselines.entry_seconds(name):.0f} s" for name in baselines.NAMES]
    return f"{ratios}\n\n" + table(["", *(f"`{name}`" for name in baselines.NAMES)], [["An entry", *seconds]])


def compared(contests, title):
    rows = []
    for name, job, rivals in contests:
        job()  # it may have to be compiled
        own_times, *theirs = side_by_side(job, *rivals.values())
        for rival, times in zip(rivals, theirs, strict=True):
            ratios = sorted(peer / own for peer, own in zip(times, own_times, strict=True))
            own, peer, ratio = map(statistics.median, (own_times, times, ratios))
            spread = f"{ratios[0]:,.1f}–{ratios[-1]:,.1f}"
            rows.append(
                [name, f"{own:,.0f} ns", rival, f"{peer / 1000:.1f} µs", f"**{ratio:,.1f}×**", spread]
            )
    return table([title, "Time", "Peer", "Time", "Ratio", "Range"], rows)


def by_cell():
    def cost(*cell, **size):
        return f"{nanoseconds(ours.whole_run(*cell, **size)):,.0f}"

    rows = [[f"PSO-{name.upper()}", *(cost(cell, name, "pso") for cell in CELLS)] for name in FRAMEWORKS]
    for optimizer, label in [("jde", "jDE"), ("dynde", "DynDE"), ("cmaes", "CMA-ES")]:
        rows.append([f"{label}-CTR", *(cost(cell, "ctr", optimizer, environments=10) for cell in CELLS)])
    rows.append(["race", *(cost(cell, "race", environments=10) for cell in CELLS)])
    for label, partial in [
        ("evaluation alone, one component varied", True),
        ("evaluation alone, in full", False),
    ]:
        rows.append([label, *(f"{nanoseconds(ours.evaluation_alone(cell, partial)):,.0f}" for cell in CELLS)])
    rows.append(
        ["NumPy, evaluation alone", *(f"{nanoseconds(peers.numpy_cmpb(cell)):,.0f}" for cell in CELLS)]
    )
    return table(["ns per evaluation", *CELLS], rows)


def scaling():
    copies, rows = (1, 10), []
    times = side_by_side(*(ours.tiled_run(count, 20) for count in copies))
    for count, own in zip(copies, times, strict=True):
        memory = (f"{ours.peak_megabytes(ours.tiled_run(count, length)):.1f} MB" for length in (5, 50))
        rows.append([f"{200 * count:,}", f"{statistics.median(own):.0f} ns", *memory])
    return table(["D", "Per evaluation", "Memory, 5 environments", "Memory, 50 environments"], rows)


def plot_against_dimension():
    partly, whole = (
        {25: "f1", 50: "f6", 100: "f11", 200: "f16"},
        {25: "f5", 50: "f10", 100: "f15", 200: "f20"},
    )
    lines = [
        ("NumPy evaluation alone, partly separable", partly, peers.numpy_cmpb, "#000000", "s"),
        (
            "PSO-T, partly separable",
            partly,
            lambda f: ours.whole_run(f, "t", environments=20),
            "#D55E00",
            "^",
        ),
        (
            "PSO-CTR, nonseparable",
            whole,
            lambda f: ours.whole_run(f, "ctr", environments=20),
            "#009E73",
            "D",
        ),
        ("PSO-CTR, partly separable", partly, lambda f: ours.whole_run(f, "ctr"), "#0072B2", "o"),
    ]
    figure, axes = plt.subplots(figsize=(7.5, 3.6), layout="constrained")
    for label, cells, make, color, marker in lines:
        axes.loglog(
            list(cells),
            [nanoseconds(make(f)) for f in cells.values()],
            marker=marker,
            color=color,
            label=label,
        )
    axes.set(xlabel="dimension D", ylabel="ns per evaluation")
    axes.set_xticks(list(partly), map(str, partly))
    axes.set_xticks([], minor=True)
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right center", frameon=False, fontsize="small")
    figure.savefig(DOCS / "speed.png", dpi=130, metadata={"Software": None})


def waiting_times():
    race_seconds = nanoseconds(ours.whole_run("f26", "race")) * 500 * 1000 * 100 / 1e9
    warm = statistics.median(commands.smallest_run() for _ in range(3))
    cmaes, race = (commands.first_compilation(word) for word in ("optimizer=cmaes", "framework=race"))
    rows = [
        ["`lsdop --help`", f"{commands.seconds('--help'):.2f} s"],
        ["A warm `lsdop run`, start to exit", f"{warm:.1f} s"],
        ["The same with a first compilation, CMA-ES", f"{cmaes:.0f} s"],
        ["The same with a first compilation, race", f"{race:.0f} s"],
        ["Two workers against one, 155 runs of PSO-T on f6", f"{commands.speedup_of_two_workers():.2f}×"],
        ["race on f26 (1,000-D, 100 environments), one core", f"{race_seconds:.1f} s"],
    ]
    return table(["", "Measured"], rows)


def machine():
    cpu_info = Path("/proc/cpuinfo")
    text = cpu_info.read_text() if cpu_info.exists() else ""
    model = found[1] if (found := re.search(r"model name\s*: (.*)", text)) else platform.processor()
    packages = ", ".join(f"{name} {version(name)}" for name in ("numba", "numpy", "deap", "cmaes", "cma"))
    vectors = " with AVX-512" if "avx512f" in text else ""
    return f"{model}{vectors}, {os.cpu_count()} cores; Python {platform.python_version()}, {packages}."


if __name__ == "__main__":
    warm_up()
    for measure in (
        machine,
        against_peers,
        lsgo.against_cec2013lsgo,
        users_code,
        cooperative_example,
        the_solver,
        the_baselines,
        by_cell,
        scaling,
        waiting_times,
    ):
        fill(PAGE, measure.__name__, measure())
    plot_against_dimension()
