"""Runs programs as a user would."""
import contextlib
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "tests/samples"


def output(*command, **options):
    """The standard output of a command that must succeed."""
    result = subprocess.run([str(word) for word in command], capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def load(archive, *files):
    output(Path(os.environ["METCODES_BUILD"]) / "metcodes", "load", archive, *files)


def without_plugin(**changes):
    """The environment with no plugin, built or installed. None removes a variable."""
    env = {**os.environ, "GDAL_DRIVER_PATH": "disable", **changes}
    return {name: value for name, value in env.items() if value is not None}


@contextlib.contextmanager
def open_folder(parent=None):
    """A scratch folder that belongs to someone who is not root, and the options that run a program as them."""
    with tempfile.TemporaryDirectory(prefix="metcodes-", dir=parent) as folder:
        user = {"user": "nobody", "group": "nogroup", "extra_groups": []} if os.geteuid() == 0 else {}
        if user:
            shutil.chown(folder, user["user"])
        yield Path(folder), user
