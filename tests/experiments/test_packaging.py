import os
import subprocess
import sys
import tomllib

from experiments.support import ROOT, TINY, contents
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import lsdop


def test_a_wheel_built_from_the_sdist_runs_outside_the_checkout(run, installed):
    code = "import sys, lsdop.cli, lsdop.presets; print(lsdop.presets.CONF); sys.exit(lsdop.cli.main())"
    output = subprocess.check_output(
        [sys.executable, "-c", code, "run", *TINY, "framework=probe", "out=a"],
        env=os.environ | {"PYTHONPATH": str(installed)},
        text=True,
    )
    assert output.startswith(str(installed / "lsdop/conf"))
    run("framework=probe", "out=b")
    assert contents("a") == contents("b")
    data = {path.name for path in (ROOT / "src/lsdop").rglob("*.*") if path.suffix != ".pyc"}
    assert data <= {path.name for path in (installed / "lsdop").rglob("*")}


def test_the_pins_satisfy_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert project["version"] == lsdop.__version__
    base, dev = (
        (ROOT / name).read_text().splitlines() for name in ("requirements.txt", "requirements-dev.txt")
    )
    assert set(base) <= set(dev)
    for lines, needed in [(base, project["dependencies"]), (dev, project["optional-dependencies"]["dev"])]:
        pins = dict(line.split(" ;")[0].split("==") for line in lines)
        for requirement in map(Requirement, needed):
            assert pins[canonicalize_name(requirement.name)] in requirement.specifier
