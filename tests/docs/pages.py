"""Runs the ```sh blocks of a page in order, in a scratch folder that holds the samples."""
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def blocks(page, language="sh"):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def run_script(script, folder, **env):
    """The standard output of a script, none of whose commands may fail."""
    shutil.copytree(ROOT / "tests/samples", folder, dirs_exist_ok=True)
    # This Python's folder comes early because it has GDAL's binding.
    path = os.pathsep.join([os.environ["METCODES_BUILD"], os.path.dirname(sys.executable), os.environ["PATH"]])
    result = subprocess.run(["bash", "-euxc", script], cwd=folder, env={**os.environ, "PATH": path, **env},
                            stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
    assert result.returncode == 0, result.stderr
    # ogrinfo exits with 0 after a failed query. gdalinfo complains of any geostationary image's corners, in space.
    assert not re.search(r"^ERROR \d+: (?!Point outside of projection domain)", result.stderr, re.M), result.stderr
    return result.stdout
