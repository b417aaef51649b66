"""The lines above EDOLAB's table of runs, which name the algorithm and the problem."""

import re

from lsdop.reporting.reading.columns import letters

_BASE = {"Dimension": 5, "PeakNumber": 10, "ChangeFrequency": 5000, "ShiftSeverity": 1, "HeightSeverity": 7}
_BASE_GMPB = {"WidthSeverity": 1, "AngleSeverity": 0.34907, "TauSeverity": 0.2, "EtaSeverity": 10}
_IDLE = {"Lambda", "SpaceChange", "FunctionChange"}  # printed for Free Peaks, whose code overrides them
_GMPB = [
    *("PeakNumber=5", "", "PeakNumber=25", "PeakNumber=50", "PeakNumber=100"),
    *("ChangeFrequency=2500", "ChangeFrequency=1000", "ChangeFrequency=500"),
    *("Dimension=10", "Dimension=20", "ShiftSeverity=2", "ShiftSeverity=5"),
]
# By generator and by what differs from its base.
_OURS = {("gmpb", change): f"gmpb{number}" for number, change in enumerate(_GMPB, 1)}
_OURS |= {("fps", ""): "free_peaks", ("gdbg", ""): "gdbg"}
# The first version of EDOLAB gave each setting a line.
_LINES = {letters(key): key for key in (*_BASE, "EnvironmentNumber")} | {
    "numberofpromisingregions": "PeakNumber"
}


def settings_in(text: str) -> dict[str, str]:
    """The settings in a cell such as "c1=2.05, w=0.7"."""
    return {key: value.strip() for key, value in re.findall(r"([\w.]+) ?=([^,]*)", text)}


def edolab_labels(above: list[list[str]]) -> dict[str, str]:
    """The labels that the lines above the table give. Empty unless they name an algorithm and a benchmark."""
    facts = {}
    for (key, *rest), below in zip(above, [*above[1:], [""]], strict=False):
        named_below = letters(key) == "algorithm" and len(below) == 1
        facts[letters(key)] = ", ".join(rest) or (below[0] if named_below else "")
    algorithm, generator = facts.get("algorithm"), facts.get("benchmark") or facts.get("benchmarkname")
    if not (algorithm and generator):
        return {}
    settings = {_LINES[key]: text for key, text in facts.items() if key in _LINES}
    settings |= settings_in(facts.get("benchmarkparameters", ""))
    return {
        "algorithm": algorithm,
        "parameters": facts.get("algorithmparameters", ""),
        "environments": settings.pop("EnvironmentNumber", ""),
        "benchmark": _benchmark(generator, settings),
    }


def _benchmark(generator: str, settings: dict[str, str]) -> str:
    """The name of our benchmark with these settings, or else EDOLAB's name with its non-default settings."""
    if not settings:
        return generator
    base, idle = _BASE | _BASE_GMPB, _IDLE if generator.lower() == "fps" else set()
    changes = ", ".join(
        f"{key}={text}"
        for key, text in sorted(settings.items())
        if key not in idle and not (key in base and text == str(base[key]))
    )
    return _OURS.get((generator.lower(), changes)) or (f"{generator} ({changes})" if changes else generator)
