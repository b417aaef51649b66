"""The stages' commands, under each shell that DVC may start them in."""

import json
import os
import re
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest
import yaml
from dvc.stage.run import _make_cmd
from experiments.support import PIPELINES, ROOT

PROBE = "import json, sys; print(json.dumps([__file__, sys.prefix, *sys.argv[1:]])); sys.exit(3)"


def commands(pipeline):
    values = yaml.safe_load(pipeline.read_text("utf-8"))
    python = values["vars"][-1]["python"]
    stages = (stage.get("do", stage) for stage in values["stages"].values())
    return [re.sub(r"\$\{([\w.]+)\}", r"\1", stage["cmd"].replace("${python}", python)) for stage in stages]


@pytest.mark.parametrize("study", PIPELINES)
def test_a_command_is_plain_words_which_every_shell_reads_alike(study):
    for command in commands(PIPELINES[study]):
        assert re.fullmatch(r"python stage\.py( [\w./=,-]+)+", command)


@pytest.mark.parametrize("place", [".venv", "activated"])
@pytest.mark.parametrize("shell", ["sh", "bash", "zsh", "tcsh", "fish"])
def test_a_stage_runs_the_projects_sources_in_its_environment(shell, place, tmp_path):
    """Although `python` is another one, and PYTHONPATH names another lsdop."""
    executable = shutil.which(shell) or pytest.skip(f"needs {shell}")
    project, other = tmp_path / "Ann's $HOME folder", tmp_path / "other"
    for folder in (project / "src", other):
        (folder / "lsdop").mkdir(parents=True)
        (folder / "lsdop/__init__.py").touch()
        (folder / "lsdop/__main__.py").write_text(PROBE)
    shutil.copy(ROOT / "stage.py", project)
    venv.create(project / place, symlinks=True)
    (other / "python").symlink_to(os.path.realpath(sys.executable))
    (tmp_path / ".tcshrc").write_text(f"setenv PATH '{other}'\n")
    environment = os.environ | {"HOME": tmp_path, "PATH": other, "PYTHONPATH": other}
    environment["VIRTUAL_ENV"] = project / "activated"

    command = _make_cmd(executable, next(each for each in commands(PIPELINES["paper"]) if " key" in each))
    done = subprocess.run(command, cwd=project, env=environment, capture_output=True, text=True)
    assert done.returncode == 3, done.stderr
    file, prefix, *arguments = json.loads(done.stdout)
    assert Path(file).is_relative_to(project / "src")
    assert (Path(prefix), arguments) == (project / place, ["study", "run", "key", "--verify"])
