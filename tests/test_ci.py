"""The installation of outside programs, on a path that holds only stand-ins."""

import shutil
import subprocess
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[1] / ".ci/install-programs"
MISSING = "chromium g++ tcsh texlive-latex-recommended"


@pytest.mark.parametrize(
    ("stand_ins", "said"),
    [
        ({"apt-get": "exit 0"}, f"Installed {MISSING}"),
        ({}, f"Cannot install {MISSING}: there is no apt-get"),
        ({"apt-get": "exit 0", "id": "echo 1000", "sudo": "exit 1"}, "it takes root"),
        ({"apt-get": "exit 100"}, "the download failed"),
        ({"apt-get": 'case "$*" in *recommended) exit 100; esac'}, "apt-get failed"),
    ],
)
def test_ci_installs_what_is_missing_or_says_why_not_and_goes_on(stand_ins, said, tmp_path):
    for name in ("bash", "env", "sh", "timeout", "true"):
        (tmp_path / name).symlink_to(shutil.which(name) or pytest.skip(f"needs {name}"))
    for name, body in ({"id": "echo 0", "fish": "", "zsh": ""} | stand_ins).items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    assert said in subprocess.check_output([tmp_path / "bash", SCRIPT], env={"PATH": tmp_path}, text=True)
