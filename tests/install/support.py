"""Commands as a newcomer runs them: in a shell that knows nothing of this checkout."""

import os
import subprocess
import sys

INHERITED = ("PYTHON", "PYTEST", "JUPYTER", "TRANSPORT", "VIRTUAL_ENV", "MAKE", "MPL", "GIT_DIR")


def environment(**settings):
    kept = {name: value for name, value in os.environ.items() if not name.startswith(INHERITED)}
    return kept | {"PIP_COMPILE": "0"} | settings  # most modules are never imported


def run(*command, cwd, **settings):
    """What a command that must succeed prints."""
    done = subprocess.run(
        command,
        cwd=cwd,
        env=environment(**settings),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=2400,
    )
    assert done.returncode == 0, f"{command} failed:\n{done.stdout[-6000:]}"
    return done.stdout


def make_venv(folder, python=sys.executable):
    """A clean virtual environment; returns the folder of its programs."""
    run(python, "-m", "venv", folder, cwd=folder.parent)
    return folder / "bin"
