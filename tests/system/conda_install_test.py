"""Installs into the active conda environment, runs the main job with nothing else set, and uninstalls."""
import os
import sys
from pathlib import Path

import pytest

from system.programs import ROOT, SAMPLES, output, without_plugin

PREFIX = Path(sys.prefix)


@pytest.fixture(scope="module", autouse=True)
def installed():
    output(ROOT / "run", "install")
    files = (Path(os.environ["METCODES_BUILD"]) / "install_manifest.txt").read_text().splitlines()
    yield list(map(Path, files))
    for file in files:
        os.remove(file)


@pytest.fixture(params=[str(PREFIX / "lib/gdalplugins"), None], ids=["activated", "not activated"])
def env(request):
    return without_plugin(GDAL_DRIVER_PATH=request.param)


def test_everything_goes_into_the_environment(installed):
    assert PREFIX / "lib/gdalplugins/gdal_metcodes.so" in installed
    assert [file for file in installed if PREFIX not in file.parents] == []


def test_gdal_keeps_its_own_grib_driver_and_gives_us_the_cloud_mask(env):
    assert "Driver: GRIB2/" in output("gdalinfo", SAMPLES / "cloud_mask.grib2", env=env)
    assert "  GRIB -" in output("gdalinfo", "--formats", env=env)


def test_observations_convert_load_and_open_in_geopandas(env, tmp_path):
    output("gdal", "vector", "convert", SAMPLES / "ascat.bufr", tmp_path / "converted.gpkg", env=env)
    output(PREFIX / "bin/metcodes", "load", tmp_path / "archive.gpkg", SAMPLES / "ascat.bufr", env=env)
    script = "import geopandas, sys; print(*(len(geopandas.read_file(path, layer='ascat')) for path in sys.argv[1:]))"
    assert output(sys.executable, "-c", script, SAMPLES / "ascat.bufr", *tmp_path.glob("*.gpkg"),
                  env=env).split() == [str(44 * 22)] * 3
