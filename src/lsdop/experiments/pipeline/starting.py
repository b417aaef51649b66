"""`lsdop init`: a new study, as a git and DVC repository."""

import os
import shutil
import subprocess
from pathlib import Path

from lsdop.errors import InputError
from lsdop.experiments.failures import RunError, say
from lsdop.experiments.terminal import command_line, show

_TEMPLATE = Path(__file__).with_name("template")
_IDENTITY = {"name": "anonymous", "email": "anonymous@localhost"}
_IDENTITY_FILE = "anonymous-user"


def start_study(folder: Path) -> None:
    """The folder may hold other files, or be a git repository already. Only the new files are committed."""
    files = _template_files()
    _check_free(folder, files)
    if not shutil.which("git"):
        raise RunError("A study needs git, which is not installed or not on the PATH.")
    folder.mkdir(parents=True, exist_ok=True)
    if not (folder / ".git").exists():
        _git(folder, "init", "--quiet")
    for name, source in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        # A repository that has a .gitignore keeps its lines.
        with (folder / name).open("ab") as file:
            file.write(b"\n" * bool(file.tell()) + source.read_bytes())
    _provide_identity(folder)
    _commit(folder, list(files))
    steps = [command_line("cd", str(folder.absolute() if str(folder).startswith("-") else folder))]
    steps = [*steps * (folder.resolve() != Path.cwd().resolve()), "dvc repro"]
    show(f"Made a study in {folder}, which its README.md explains. Next:", *(f"  {each}" for each in steps))


def _template_files() -> dict[str, Path]:
    """The template's files, by their names in a study.

    In the package they are named so that git and DVC ignore them.
    """
    paths = [path.relative_to(_TEMPLATE) for path in sorted(_TEMPLATE.rglob("[!.]*")) if path.is_file()]
    return {
        path.as_posix().replace("dot-", ".").removesuffix(".in"): _TEMPLATE / path
        for path in paths
        if "__pycache__" not in path.parts
    }


def _check_free(folder: Path, files: dict[str, Path]) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file: give a folder for the study.")
    # DVC deletes a stage's outputs before it runs the stage.
    for name in [*files, "results", "reports"]:
        if name != ".gitignore" and os.path.lexists(folder / name):
            raise InputError(
                f"{folder / name} exists, and a study needs that name: move it, or give a new folder."
            )


def _provide_identity(folder: Path) -> None:
    """Set a default git identity, which `dvc exp run` needs to commit.

    One that the user sets later overrides it.
    """
    known = _git(folder, "config", "--list", "--name-only").split()
    missing = [f"\t{key} = {value}" for key, value in _IDENTITY.items() if f"user.{key}" not in known]
    if not missing:
        return
    # A repository's settings override the user's, so the user's files are included again after ours.
    lines = ["[user]", *missing, "[include]", "\tpath = ~/.config/git/config", "\tpath = ~/.gitconfig"]
    config = folder / _git(folder, "rev-parse", "--git-path", "config").strip()
    config.with_name(_IDENTITY_FILE).write_text("\n".join(lines) + "\n")
    config.write_bytes(f"[include]\n\tpath = {_IDENTITY_FILE}\n".encode() + config.read_bytes())
    say(
        "git lacks your name or address, so this study's commits are anonymous until you set them, "
        "with `git config --global user.name NAME` and `git config --global user.email ADDRESS`."
    )


def _commit(folder: Path, names: list[str]) -> None:
    """DVC's experiments start from a commit."""
    try:
        _git(folder, "add", "--force", "--", *names)
        _git(folder, "commit", "--quiet", "--message", "Start the study", "--", *names)
    except RunError as error:
        say(f"warning: {error}\nCommit the study's files yourself before `dvc exp run`.")


def _git(folder: Path, *words: str) -> str:
    done = subprocess.run(["git", *words], cwd=folder, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise RunError(f"git failed in {folder}: {(done.stderr or done.stdout).strip()}")
    return done.stdout
